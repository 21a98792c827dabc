"""Distances between the edges of a burst, in samples."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import chain
from operator import sub

from .records import FAR, Burst

MET, UNDECIDED, VIOLATED = "met", "undecided", "violated"


def verdict(samples: int, samplerate: int, ticks: float, ticks_per_second: int) -> str:
    """Judge an interval against a minimum of `ticks`.

    An interval of n samples was really between n-1 and n+1 samples long, so it breaks a minimum
    for certain only if n+1 samples do not exceed it, and meets it for certain only if n-1 do.
    """
    if (samples + 1) * ticks_per_second <= ticks * samplerate:
        return VIOLATED
    return MET if (samples - 1) * ticks_per_second >= ticks * samplerate else UNDECIDED


def periods(edges: "Sequence[int]") -> "list[int]":
    return list(map(sub, edges[1:], edges))


def pulse_widths(burst: Burst) -> "dict[int, int]":
    """Length of each high and low of CLK, by the sample where it ends."""
    starts = chain([burst.toggle_before], burst.toggles)
    return {end: end - start for start, end in zip(starts, burst.toggles)}


def setups(burst: Burst) -> "dict[int, int]":
    """How long the data had stood, by the sample of the clock edge."""
    changes = [burst.change_before] + list(burst.changes)
    return {edge: edge - changes[bisect_left(changes, edge + 1) - 1] for edge in burst.edges}


def holds(burst: Burst) -> "dict[int, int]":
    """How long the data stayed, by the sample of the clock edge."""
    changes = list(burst.changes) + [FAR]
    edges = chain([burst.edge_before], burst.edges)
    return {edge: changes[bisect_left(changes, edge + 1)] - edge for edge in edges}


def shortest(
    edges: "list[int]",
    toggles: "list[int]",
    changes: "list[int]",
    edge_before: int,
    toggle_before: int,
    change_before: int,
) -> "tuple[int, int, int, int]":
    """The minimum of each of the above. It runs for every burst, so it lists none of them."""
    pulse = min(shortest_gap(toggles), toggles[0] - toggle_before) if toggles else FAR
    setup = edges[0] - change_before if edges and change_before > edge_before else FAR
    hold = FAR
    later_edges = iter(edges)
    preceding, following = edge_before, next(later_edges, FAR)
    for change in changes:
        while following < change:
            preceding, following = following, next(later_edges, FAR)
        if following - change < setup:
            setup = following - change
        if change - preceding < hold:
            hold = change - preceding
    return shortest_gap(edges), pulse, setup, hold


def shortest_gap(samples: "list[int]") -> int:
    """The least distance between neighbours. A plain loop is cheaper than `min` over `map`."""
    least, previous = FAR, -FAR
    for sample in samples:
        if sample - previous < least:
            least = sample - previous
        previous = sample
    return least


def fastest_run(edges: "Sequence[int]") -> "tuple[int, int]":
    """(periods, samples) of the run of clocks that proves the highest rate.

    Seven periods is one byte from an SPI port, which may pause between bytes.
    """
    most = len(edges) - 1
    lengths = sorted({min(length, most) for length in (7, 15, 63, most)})
    runs = [(length, min(map(sub, edges[length:], edges))) for length in lengths]
    return max(runs, key=lambda run: run[0] / (run[1] + 1))
