"""Cuts several windows out of a capture, in one pass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...formats.capture import Capture, Chunk

Samples = NDArray[np.int64]

# The longest transfer that is decoded has 65,536 clocks, each with two edges and a data change.
MOST_CHANGES = 200_000


@dataclass(frozen=True)
class Window:
    """Which pins are wanted, from the sample `start` to `end`."""

    pins: tuple[str, ...]
    start: int
    end: int


@dataclass(frozen=True)
class Line:
    """One pin: its level at the start, and the later samples at which it changes."""

    initial: int
    edges: Samples

    def level(self, sample: int) -> int:
        return self.initial ^ int(np.searchsorted(self.edges, sample, "right")) & 1

    def between(self, first: int, last: int) -> Samples:
        return self.edges[(self.edges >= first) & (self.edges <= last)]

    def changes_to(self, level: int) -> Samples:
        return self.edges[int(self.initial == level) :: 2]

    def changes_at(self, sample: int) -> bool:
        return len(self.between(sample, sample)) > 0


@dataclass(frozen=True)
class Cut:
    """What a window holds. It ends early with the capture, or after MOST_CHANGES."""

    start: int
    end: int
    lines: dict[str, Line]

    def changing_at(self, pins: Sequence[str], sample: int) -> tuple[str, ...]:
        return tuple(p for p in pins if p in self.lines and self.lines[p].changes_at(sample))

    def edges(self, pins: Sequence[str]) -> Samples:
        found = [self.lines[pin].edges for pin in pins if pin in self.lines]
        return np.unique(np.concatenate([np.empty(0, np.int64), *found]))


class _Cutter:
    """Collects the changes of one window."""

    def __init__(self, window: Window, pins: Sequence[str]) -> None:
        self._bits = {pin: 1 << pins.index(pin) for pin in window.pins if pin in pins}
        self._start, self._end = max(window.start, 0), window.end
        self._initial = self._latest = self._reached = 0
        self._room = MOST_CHANGES
        self._edges: dict[str, list[Samples]] = {pin: [np.empty(0, np.int64)] for pin in self._bits}

    @property
    def is_done(self) -> bool:
        return self._reached > self._end

    def feed(self, chunk: Chunk) -> None:
        if self.is_done:
            return
        self._reached = chunk.end
        first, last = np.searchsorted(chunk.samples, (self._start, self._end), "right")
        if first:
            self._initial = self._latest = int(chunk.levels[first - 1])
        if last <= first:
            return
        levels = chunk.levels[first:last].astype(np.int64)
        changed = (levels ^ np.append(self._latest, levels[:-1])) & sum(self._bits.values())
        self._latest = int(levels[-1])
        samples, changed = chunk.samples[first:last][changed != 0], changed[changed != 0]
        if len(samples) > self._room:
            self._end = int(samples[self._room]) - 1
            samples, changed = samples[: self._room], changed[: self._room]
        self._room -= len(samples)
        if len(samples):
            for pin, bit in self._bits.items():
                self._edges[pin].append(samples[changed & bit != 0])

    def cut(self) -> Cut:
        lines = {
            pin: Line(int(self._initial & bit != 0), np.concatenate(self._edges[pin]))
            for pin, bit in self._bits.items()
        }
        return Cut(self._start, min(self._end, self._reached), lines)


def cut_out(capture: Capture, mapping: Mapping[str, int], windows: Sequence[Window]) -> list[Cut]:
    """Reads no further than the last window. Pins that are not probed are left out."""
    pins = [pin for pin in mapping if any(pin in window.pins for window in windows)]
    cutters = [_Cutter(window, pins) for window in windows]
    if pins:
        for chunk in capture.chunks([mapping[pin] for pin in pins]):
            for cutter in cutters:
                cutter.feed(chunk)
            if all(cutter.is_done for cutter in cutters):
                break
    return [cutter.cut() for cutter in cutters]
