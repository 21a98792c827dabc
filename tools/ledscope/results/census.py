"""Counts a whole capture's edges and LE lengths, in one pass."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..formats.capture import Capture
from ..surveying.excerpt import Samples


class LeLength(NamedTuple):
    """The transfers that have this many clocks under LE."""

    le_clocks: int
    transfers: int
    usual_clocks: int


class Census(NamedTuple):
    samples: int
    edges: dict[int, int]  # by channel
    le_lengths: list[LeLength]


class _Shapes:
    """Counts transfers by their LE length and their clocks, across chunks."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[int, int]] = Counter()
        self._clocks = 0
        # The clocks before LE's last rise and fall. A pulse that the start cuts has no rise.
        self._at_rise, self._at_fall = -1, 0

    def feed(self, clocks: Samples, rises: Samples, falls: Samples) -> None:
        at_rises = np.append(self._at_rise, self._clocks + np.searchsorted(clocks, rises))
        at_falls = np.append(self._at_fall, self._clocks + np.searchsorted(clocks, falls))
        starts = at_rises[np.searchsorted(rises, falls)]
        whole = starts >= 0
        lengths, counts = (at_falls[1:] - starts)[whole], np.diff(at_falls)[whole]
        self._counts.update(zip(lengths.tolist(), counts.tolist(), strict=True))
        self._at_rise, self._at_fall = int(at_rises[-1]), int(at_falls[-1])
        self._clocks += len(clocks)

    def le_lengths(self) -> list[LeLength]:
        transfers: Counter[int] = Counter()
        usual: dict[int, int] = {}
        for (length, clocks), count in self._counts.most_common():
            transfers[length] += count
            usual.setdefault(length, clocks)
        return [LeLength(length, transfers[length], usual[length]) for length in sorted(usual)]


def take(
    capture: Capture,
    indices: Sequence[int],
    mapping: Mapping[str, int],
    on_progress: Callable[[float], None],
    *,
    falling: bool = False,
) -> Census:
    """Of these channels, which include the mapped ones. `falling` is the edge of the clock."""
    edges = dict.fromkeys(indices, 0)
    shapes = _Shapes()
    previous, length = None, 0
    for chunk in capture.chunks(indices):
        length = chunk.end
        on_progress(chunk.progress)
        levels = chunk.levels
        if not len(levels):
            continue
        changed = (
            levels ^ np.concatenate((levels[:1] if previous is None else previous, levels))[:-1]
        )
        previous = levels[-1:]
        masks = {index: levels.dtype.type(1 << bit) for bit, index in enumerate(indices)}
        for index, mask in masks.items():
            edges[index] += int(np.count_nonzero(changed & mask))
        if "clk" in mapping and "le" in mapping:
            clock, latch = masks[mapping["clk"]], masks[mapping["le"]]
            rose, fell = changed & levels, changed & ~levels
            shapes.feed(
                chunk.samples[(fell if falling else rose) & clock != 0],
                chunk.samples[rose & latch != 0],
                chunk.samples[fell & latch != 0],
            )
    return Census(length, edges, shapes.le_lengths())
