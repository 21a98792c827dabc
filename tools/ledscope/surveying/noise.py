"""Tells a driver's slow lines from a probe that floats, or that is on another device."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .excerpt import Samples, Wire
from .transfers import Transfers

# The edges of each channel that are looked at, and the even moments that they are compared with.
_MOST_EDGES = 512
_MOMENTS = 509  # a prime, so that they do not keep step with a scan
# A line is the driver's if this share of its edges lies in that share of the time.
_MOST = 0.75
_LITTLE = 0.2
# Fewer edges than this may lie together by chance, so they must lie close to the bus's own.
_ENOUGH_EDGES = 16
# A gap of so many usual ones ends a burst, as of a row register's clock.
_BURST_GAP = 4


def driven(wires: Sequence[Wire], transfers: Transfers, oe: Wire | None) -> list[Wire]:
    """Those that move at set places of the bus's cycle, or with another one that does."""
    if len(transfers) < 2 or not len(transfers.edges):
        return list(wires)
    first_clocks = transfers.edges[np.minimum(transfers.bounds, len(transfers.edges) - 1)]
    last_clocks = transfers.edges[np.maximum(transfers.bounds - 1, 0)]
    marks = [transfers.ends, first_clocks, last_clocks, *([oe.rises, oe.falls] if oe else [])]
    span = np.linspace(transfers.ends[0], transfers.ends[-1], _MOMENTS).astype(np.int64)
    sure = [wire for wire in wires if _follows(wire, marks, span)]
    marks = [wire.times for wire in sure]
    return [wire for wire in wires if wire in sure or _follows(wire, marks, span)]


def _follows(wire: Wire, marks: Sequence[Samples], span: Samples) -> bool:
    first, last = np.searchsorted(wire.times, span[[0, -1]])
    edges = wire.times[first:last][:_MOST_EDGES]
    if len(edges) < 2:
        return True  # Too few to tell.
    gaps = np.diff(edges)
    bursts = edges[1:][gaps > _BURST_GAP * np.median(gaps)]
    # A line may rise at one place, and fall at another.
    kinds = [edges, *(kind for kind in (edges[::2], edges[1::2], bursts) if len(kind) >= 8)]
    return any(
        _lie_together(ranks)
        for times in marks
        if len(times)
        for kind in kinds
        for ranks in _ranks(kind, times, span)
    )


def _ranks(edges: Samples, marks: Samples, span: Samples) -> list[NDArray[np.float64]]:
    """For each edge, the share of the time that is nearer to a mark: the last, the next, or any."""

    def distances(times: Samples) -> list[Samples]:
        following = np.searchsorted(marks, times)
        since = np.abs(times - marks[np.maximum(following - 1, 0)])
        until = np.abs(marks[np.minimum(following, len(marks) - 1)] - times)
        return [since, until, np.minimum(since, until)]

    return [
        np.sort(np.searchsorted(np.sort(usual), own)) / len(span)
        for own, usual in zip(distances(edges), distances(span), strict=True)
    ]


def _lie_together(ranks: NDArray[np.float64]) -> bool:
    most = int(np.ceil(_MOST * len(ranks)))
    if len(ranks) < _ENOUGH_EDGES:
        return bool(ranks[most - 1] <= _LITTLE / 2)
    return bool(np.min(ranks[most - 1 :] - ranks[: len(ranks) - most + 1]) <= _LITTLE)
