"""Decodes the run lengths of a .sal, a block at a time.

A number is a run's length minus one, highest bits first. Its first byte has six bits, and bit 6
says that more follow. Later bytes have seven, and bit 7 says so.
"""

import numpy as np
from numpy.typing import NDArray

from ..base import Unreadable
from ..changes import Integers
from ..table import SALEAE_ADVICE

_FIRST_CONTINUES = 0x40
_LATER_CONTINUES = 0x80
_MAX_LEADING_BYTES = 8  # With the last byte they hold 62 bits, more than any capture's length.


def _continued(data: NDArray[np.uint8]) -> Integers:
    """The positions of the bytes that are not the last of their number."""
    high = np.flatnonzero(data >= _FIRST_CONTINUES)
    later = data.take(high) >= _LATER_CONTINUES
    # A byte with bit 7 continues, and so does one with bit 6 that follows a byte with neither.
    # From there on, bytes with bit 6 alone take turns at ending a number and starting one.
    certain = later | (np.diff(high, prepend=-2) > 1)
    latest_certain = np.maximum.accumulate(high * certain)
    return high.compress((high - latest_certain) & 1 == 0)


def decode_runs(block: bytes, name: str) -> tuple[Integers, bytes]:
    """The lengths in a block that starts with a number, and the bytes of an unfinished last one."""
    data = np.frombuffer(block, np.uint8)
    continued = _continued(data)
    if not len(continued):
        return np.add(data, 1, dtype=np.int64), b""
    firsts = np.flatnonzero(np.diff(continued, prepend=-2) > 1)
    starts, leading = continued.take(firsts), np.diff(firsts, append=len(continued))
    if data.take(starts).max() >= _LATER_CONTINUES:
        raise Unreadable(f"{name} is damaged, or uses Saleae's raw mode; {SALEAE_ADVICE}")
    if leading.max() > _MAX_LEADING_BYTES:
        raise Unreadable(f"{name} is damaged: a run is longer than any capture")
    high_bits = (data.take(starts) & (_FIRST_CONTINUES - 1)).astype(np.int64)
    for place in range(1, leading.max()):
        longer = np.flatnonzero(leading > place)
        bits = data.take(starts.take(longer) + place) & (_LATER_CONTINUES - 1)
        high_bits[longer] = high_bits.take(longer) << 7 | bits
    runs = np.add(np.delete(data, continued), 1, dtype=np.int64)
    numbers, rest = starts - firsts, b""
    if continued[-1] == len(data) - 1:
        numbers, high_bits, rest = numbers[:-1], high_bits[:-1], block[starts[-1] :]
    runs[numbers] += high_bits << 7
    return runs, rest
