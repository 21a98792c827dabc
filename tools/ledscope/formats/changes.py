"""Finding the samples at which levels change, and putting channels into the wanted bits."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .base import Wanted
from .capture import Chunk

Levels = NDArray[np.unsignedinteger]
Integers = NDArray[np.int64]

# It bounds the changes in a chunk, and keeps a block's arrays in the processor's cache.
BLOCK_SAMPLES = 240_000


def level_type(wanted: Wanted) -> np.dtype[np.unsignedinteger]:
    return np.dtype(f"u{next(size for size in (1, 2, 4, 8) if len(wanted) <= 8 * size)}")


def output_masks(wanted: Wanted) -> dict[int, int]:
    """For each wanted channel, the bits of the levels that show it."""
    masks: dict[int, int] = {}
    for bit, channel in enumerate(wanted):
        if channel is not None:
            masks[channel] = masks.get(channel, 0) | 1 << bit
    return masks


class ChangeFinder:
    """Compares each value with the one before it, across blocks. The very first is a change."""

    def __init__(self) -> None:
        self._last: int | None = None

    def changed(self, values: Levels) -> NDArray[np.bool_]:
        changed = np.empty(len(values), np.bool_)
        if len(values):
            changed[0] = int(values[0]) != self._last
            np.not_equal(values[1:], values[:-1], out=changed[1:])
            self._last = int(values[-1])
        return changed

    def chunk(self, samples: Integers, levels: Levels, end: int, progress: float) -> Chunk:
        """From rising samples whose levels may repeat."""
        changed = self.changed(levels)
        if not changed.all():
            kept = np.flatnonzero(changed)
            samples, levels = samples.take(kept), levels.take(kept)
        return Chunk(samples, levels, end, progress)


def dense_chunks(blocks: Iterable[Levels], length: int) -> Iterator[Chunk]:
    """From the levels of every sample."""
    finder, done = ChangeFinder(), 0
    for levels in blocks:
        changes = np.flatnonzero(finder.changed(levels))
        start, done = done, done + len(levels)
        yield Chunk(changes + start, levels.take(changes), done, done / length)
