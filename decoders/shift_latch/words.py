"""Cuts the bits of a lane into the words of its chips. START hands these to stacked decoders."""

import struct
from functools import lru_cache

from .typed import MYPY

if MYPY:
    from packets import Transfer


@lru_cache(maxsize=64)
def _unpacker(count: int) -> tuple:
    return (1 << 16 * count) - 1, struct.Struct("<%dH" % count).unpack


def split(width: int, bits: int, count: int) -> "list[int]":
    """The last `count` words of `bits`, chip 0 first."""
    if width == 16:  # Nearly always, and `struct` is much faster.
        mask, unpack = _unpacker(count)
        return list(unpack((bits & mask).to_bytes(2 * count, "little")))
    return [bits >> i * width & (1 << width) - 1 for i in range(count)]


def held(width: int, bits: int, known_bits: int, chips: int) -> list:
    """The word in each chip, or None where the capture has not shown all its bits."""
    known = known_bits // width
    if known >= chips:
        return split(width, bits, chips)
    words = split(width, bits, known)  # type: list
    return words + [None] * (chips - known)


def held_after(width: int, transfer: "Transfer", lane: str, chips: int) -> list:
    """As `held`. A lane that is not probed holds zeros."""
    return held(width, transfer["registers"].get(lane, 0), transfer["known"], chips)
