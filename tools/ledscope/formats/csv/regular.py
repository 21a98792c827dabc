"""A fast path for CSV rows as analyzers print them: maybe a fixed-point time, then 0s and 1s."""

import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..changes import Integers

_MAX_TIME_LENGTH = 18  # Its digits must fit in 64 bits.


def _times(
    text: NDArray[np.uint8], starts: Integers, ends: Integers, decimals: int
) -> NDArray[np.float64] | None:
    lengths = ends - starts
    shortest, longest = int(lengths.min()), int(lengths.max())
    if shortest <= decimals or longest > _MAX_TIME_LENGTH:
        return None
    ticks = np.zeros(len(ends), np.int64)
    for back in range(longest, 0, -1):
        characters = text.take(ends - back, mode="clip")
        if decimals and back == decimals + 1:
            if (characters != ord(".")).any():
                return None
            continue
        digits = characters - np.uint8(ord("0"))
        if back > shortest:
            digits *= lengths >= back
        if digits.max() > 9:
            return None
        ticks *= 10
        ticks += digits
    return ticks / 10.0**decimals


def regular_values(data: bytes, separator: str) -> NDArray[np.float64] | None:
    """None unless every line has the shape of the first."""
    shape = rb"[0-9]+(?:\.([0-9]+))?((?:%s ?[01])*\n)" % re.escape(separator.encode())
    match = re.match(shape, data)
    if not match or not data.endswith(b"\n"):
        return None
    text = np.frombuffer(data, np.uint8)
    pattern = np.frombuffer(match[2], np.uint8)
    is_level = (pattern | 1) == ord("1")
    line_ends = np.flatnonzero(text == ord("\n")) + 1
    tail_starts = line_ends - len(pattern)
    times = _times(text, np.append(0, line_ends[:-1]), tail_starts, len(match[1] or b""))
    if times is None:
        return None
    tails = sliding_window_view(text, len(pattern))[tail_starts]
    if ((tails | is_level) != (pattern | is_level)).any():
        return None
    columns = np.empty((1 + int(is_level.sum()), len(times)))
    columns[0] = times
    columns[1:] = tails.T[is_level] & 1
    return columns.T
