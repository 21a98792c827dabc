"""Merges channels that are stored apart, each as the samples at which it flips."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..capture import Chunk
from ..changes import BLOCK_SAMPLES, ChangeFinder, Integers, Levels

# Blocks of samples that never fall. A channel is low before its first flip; all flips up to
# sample 0 together make its first level, and two at one sample cancel.
Flips = Iterator[Integers]


def block_size() -> int:
    """Flips in a block: few enough for the processor's cache, and for 64 channels at once."""
    return max(1, BLOCK_SAMPLES // 4)


def _within(flips: Flips, length: int) -> Flips:
    """Reads to the end, because a damaged channel may only show there."""
    for block in flips:
        if len(block) and (block[0] < 0 or block[-1] >= length):
            block = np.maximum(block[: np.searchsorted(block, length)], 0)
        yield block


class _Window:
    """The next flips of one channel. A quiet channel waits here while a busy one is read."""

    def __init__(self, flips: Flips, length: int, size: int) -> None:
        self._flips, self._length, self._size = _within(flips, length), length, size
        self._held: Integers = np.empty(0, np.int64)

    def reach(self) -> int:
        """Refills. Returns a sample up to which all flips are held, and not too many."""
        while True:
            self._load()
            if len(self._held) <= self._size:
                return self._length
            if self._held[0] < self._held[self._size]:
                return int(self._held[self._size])
            self._cancel_pairs()  # or a crowd of flips at one sample would never be passed

    def _load(self) -> None:
        blocks, count = [self._held], len(self._held)
        while count <= self._size and (block := next(self._flips, None)) is not None:
            if len(block):
                blocks.append(block)
                count += len(block)
        if len(blocks) > 1:
            self._held = np.concatenate(blocks)

    def _cancel_pairs(self) -> None:
        samples, counts = np.unique(self._held, return_counts=True)
        self._held = samples[counts % 2 == 1]

    def take_before(self, end: int) -> Integers:
        count = np.searchsorted(self._held, end)
        taken, self._held = self._held[:count], self._held[count:]
        return taken


def merged(
    channels: Mapping[int, Flips], length: int, output: np.dtype[np.unsignedinteger]
) -> Iterator[Chunk]:
    """The keys of `channels` are the bits of the levels that show them."""
    size = max(1, min(block_size(), BLOCK_SAMPLES // max(1, len(channels))))
    windows = [_Window(flips, length, size) for flips in channels.values()]
    finder, level, done = ChangeFinder(), 0, 0
    while done < length:
        end = min((window.reach() for window in windows), default=length)
        parts = [np.array([done], np.int64), *(window.take_before(end) for window in windows)]
        masks = zip(parts, [level, *channels], strict=True)
        toggles = np.concatenate([np.full(len(part), mask, output) for part, mask in masks])
        samples, levels = _in_order(np.concatenate(parts), toggles)
        level, done = int(levels[-1]), end
        yield finder.chunk(samples, levels, end, end / length)


def _in_order(samples: Integers, toggles: Levels) -> tuple[Integers, Levels]:
    """Each sample once, with the levels after all of its toggles."""
    order = np.argsort(samples, kind="stable")  # It merges the parts, which are sorted already.
    samples, levels = samples.take(order), np.bitwise_xor.accumulate(toggles.take(order))
    is_last = np.ones(len(samples), np.bool_)
    np.not_equal(samples[:-1], samples[1:], out=is_last[:-1])
    kept = np.flatnonzero(is_last)
    return samples.take(kept), levels.take(kept)
