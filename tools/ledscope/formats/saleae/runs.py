"""Decodes the run lengths of a .sal, a block at a time.

A number is a run's length minus one, highest bits first. Its first byte has six bits, and bit 6
says that more follow. Later bytes have seven, and bit 7 says so.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base import Unreadable
from ..changes import Integers
from ..table import SALEAE_ADVICE

_FIRST_CONTINUES = 0x40
_LATER_CONTINUES = 0x80
_MAX_LEADING_BYTES = 8  # With the last byte they hold 62 bits, more than any capture's length.


@dataclass(frozen=True)
class Runs:
    """A decoded block."""

    bounds: Integers  # where each run starts, and then where the last one ends
    rest: bytes  # of an unfinished last number
    continued: Integers  # the positions of the bytes that end no number

    def index_at(self, position: int) -> int | None:
        """Of the run whose number starts at this byte; None if none can."""
        before = int(self.continued.searchsorted(position))
        return None if before and self.continued[before - 1] == position - 1 else position - before


def _starts_a_group(positions: Integers) -> NDArray[np.bool_]:
    """A group is bytes in a row."""
    starts = np.ones(len(positions), np.bool_)
    np.not_equal(positions[1:], positions[:-1] + 1, out=starts[1:])
    return starts


def _continued(data: NDArray[np.uint8]) -> Integers:
    """The positions of the bytes that are not the last of their number."""
    high = np.flatnonzero(data >= _FIRST_CONTINUES)
    later = data.take(high) >= _LATER_CONTINUES
    # A byte with bit 7 continues, and so does one with bit 6 that follows a byte with neither.
    # From there on, bytes with bit 6 alone take turns at ending a number and starting one.
    certain = later | _starts_a_group(high)
    latest_certain = np.maximum.accumulate(high * certain)
    return high.compress((high - latest_certain) & 1 == 0)


def _high_bits(data: NDArray[np.uint8], starts: Integers, leading: Integers, name: str) -> Integers:
    """What the `leading` bytes from each start add to their number."""
    if data.take(starts).max() >= _LATER_CONTINUES:
        raise Unreadable(f"{name} is damaged, or uses Saleae's raw mode; {SALEAE_ADVICE}")
    if leading.max() > _MAX_LEADING_BYTES:
        raise Unreadable(f"{name} is damaged: a run is longer than any capture")
    values = (data.take(starts) & (_FIRST_CONTINUES - 1)).astype(np.int64)
    for place in range(1, leading.max()):
        longer = np.flatnonzero(leading > place)
        bits = data.take(starts.take(longer) + place) & (_LATER_CONTINUES - 1)
        values[longer] = values.take(longer) << 7 | bits
    return values << 7


def decode_runs(block: bytes, first: int, name: str) -> Runs:
    """The block starts with a number, whose run starts at sample `first`."""
    data = np.frombuffer(block, np.uint8)
    continued = _continued(data)
    lengths = np.empty(1 + len(data) - len(continued), np.int64)
    lengths[0] = first
    lengths[1:] = np.delete(data, continued) + np.uint8(1)
    rest = b""
    if len(continued):
        groups = np.flatnonzero(_starts_a_group(continued))
        starts = continued.take(groups)
        values = _high_bits(data, starts, np.append(groups[1:], len(continued)) - groups, name)
        numbers = starts - groups
        if continued[-1] == len(data) - 1:
            numbers, values, rest = numbers[:-1], values[:-1], block[starts[-1] :]
        lengths[numbers + 1] += values
    return Runs(np.cumsum(lengths, out=lengths), rest, continued)
