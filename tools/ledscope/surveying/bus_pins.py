"""Finds the clock and the latch by how they move."""

import math
from collections.abc import Sequence

import numpy as np

from .excerpt import Wire
from .transfers import Transfers

# The edges of the clock that are looked at. They hold hundreds of transfers.
_MOST_EDGES = 100_000
# A gray-scale clock and a system clock may be busier than the shift clock.
_CLOCK_CANDIDATES = 4
# Commands have other lengths, but a latch cuts at least this share of the clock alike.
_LEAST_STEADINESS = 0.25
# With this share alike, and a clock that rests for the latch, the two surely are a bus.
_STEADY = 0.9
# Scores that differ by less than this are a tie.
_TIE = 0.005


def best_pairs(
    clocks: Sequence[Wire], latches: Sequence[Wire], data: Sequence[Wire]
) -> list[tuple[Wire, Wire]]:
    """The (clock, latch) that fit best: one, or several that fit equally, or none."""
    scored: list[tuple[float, Wire, Wire]] = []
    steady: list[Transfers] = []
    for clock in _possible_clocks(clocks):
        if any(_is_slower_than_latch(clock, transfers) for transfers in steady):
            continue
        start = _start_of(clock, latches)
        for latch in latches:
            if latch is clock or not len(latch.falls):
                continue
            transfers = Transfers(start, _during(latch, start))
            score = _latch_score(transfers)
            if score:
                if transfers.steadiness > _STEADY and transfers.has_rests:
                    steady.append(transfers)
                lanes = [wire for wire in data if wire is not clock and wire is not latch]
                scored.append((score * _clock_score(clock, transfers, lanes), clock, latch))
    best = max(scored, key=lambda item: item[0], default=None)
    if best is None:
        return []
    pairs = [
        (clock, latch)
        for score, clock, latch in scored
        if score >= best[0] * (1 - _TIE) or _is_rival(best[1:], (clock, latch))
    ]
    return sorted(pairs, key=lambda pair: pair[1].highs.sum())  # Of twins, the briefer latches.


def _is_slower_than_latch(wire: Wire, transfers: Transfers) -> bool:
    """Row lines count like a clock and its data, but no faster than the true bus latches."""
    rises = np.diff(np.searchsorted(wire.rises, transfers.ends))
    return bool(rises.max() == 1)


def _is_rival(best: tuple[Wire, Wire], other: tuple[Wire, Wire]) -> bool:
    """The clock of a row register may pulse briefly after each transfer, just as the latch does."""
    latch, rival = best[1], other[1]
    if not len(latch.highs) or not len(rival.highs) or _overlap(latch, rival):
        return False
    if Transfers(*best).share_in_step(rival.rises) > 0.9:
        return False  # It is a lane.
    return bool(np.median(rival.highs) <= 2 * np.median(latch.highs)) and _cut_alike(best, other)


def _overlap(one: Wire, other: Wire) -> bool:
    return bool(max(one.at(other.rises).mean(), other.at(one.rises).mean()) > 0.5)


def _cut_alike(one: tuple[Wire, Wire], other: tuple[Wire, Wire]) -> bool:
    first, second = Transfers(*one), Transfers(*other)
    return one[0] is other[0] and bool(np.isin(first.bounds, second.bounds).mean() > 0.9)


def are_twins(pairs: Sequence[tuple[Wire, Wire]]) -> bool:
    """Whether their latches are all but one signal, as when OE blanks only during the latch."""
    first, *others = pairs
    return all(_overlap(first[1], other[1]) and _cut_alike(first, other) for other in others)


def _possible_clocks(clocks: Sequence[Wire]) -> list[Wire]:
    """Only another clock, or noise, can be busier than the shift clock."""
    possible: list[Wire] = []
    for wire in sorted(clocks, key=lambda wire: -len(wire.times))[:_CLOCK_CANDIDATES]:
        if possible and not (wire.is_periodic or _is_steady_in_stretches(wire)):
            break
        possible.append(wire)
    return [wire for wire in possible if len(wire.rises) > 1]


def _is_steady_in_stretches(wire: Wire) -> bool:
    """A program that writes the pins may clock at one speed under LE, and at another before."""
    periods = np.diff(wire.rises[:_MOST_EDGES])
    alike = np.abs(np.diff(periods)) <= 0.2 * periods[1:] + 1
    return bool(len(alike) > 16 and np.mean(alike) >= 0.7)


def _start_of(clock: Wire, latches: Sequence[Wire]) -> Wire:
    """Enough of the clock to judge it by, from where the other channels begin to move."""
    begins = [wire.times[0] for wire in latches if wire is not clock and len(wire.times) > 8]
    first = int(np.searchsorted(clock.times, np.median(begins) if begins else 0))
    first = max(first - _MOST_EDGES // 4, 0) & ~1
    return Wire(clock.index, clock.first_level, clock.times[first : first + _MOST_EDGES])


def _during(wire: Wire, clock: Wire) -> Wire:
    if len(clock.times) < _MOST_EDGES:
        return wire
    return Wire(wire.index, wire.first_level, wire.times[wire.times < clock.times[-1]])


def _clock_score(clock: Wire, transfers: Transfers, lanes: Sequence[Wire]) -> float:
    """By how much data is in step with it. Of two that explain the same, the slower shifts."""
    edges = transfers.edges
    explained = 0.0
    for lane in lanes:
        low, high = np.searchsorted(lane.rises, edges[[0, -1]])
        rises = lane.rises[low : min(high, low + 2000)]
        if len(rises) < 2 or len(lane.times) > 0.95 * len(clock.times):
            continue
        own_period = np.mean(np.diff(np.searchsorted(edges, rises)) > 0)
        weight = 0.01 if lane.is_periodic else 1  # Row lines keep step with GCLK.
        explained += (
            weight * len(lane.rises) * float(own_period * transfers.share_in_step(rises)) ** 8
        )
    return float((1 + explained) ** 0.25 / len(clock.times) ** 0.05)


def _latch_score(transfers: Transfers) -> float:
    """How well the latch cuts the clock into equal transfers of whole words."""
    usual = transfers.usual_clocks
    if not usual or len(transfers) < 2:
        return 0
    # An analyzer that loses edges makes them only nearly equal.
    steadiness = max(transfers.steadiness, float(np.mean(abs(transfers.clocks - usual) <= 2)) / 2)
    if steadiness < _LEAST_STEADINESS:
        return 0
    # A counter's bit, or audio's word select, is high for half of the clocks.
    if not transfers.has_rests and abs(np.median(transfers.le_clocks) / usual - 0.5) < 0.1:
        return 0
    # OE and the row lines cut the clock evenly too, but with wider pulses, or fewer.
    highs = transfers.latch.highs
    width = float(np.median(highs)) if len(highs) else transfers.period
    narrow = 1 / (1 + 0.1 * math.log2(1 + width / transfers.period))
    frequent = len(transfers) ** 0.1
    whole_words = 1.2 if usual % 8 == 0 else 1
    commands = 1.3 if transfers.has_gray_commands else 1
    # A lane that shows one upright line has such pulses too, but not where the clock rests.
    rests = transfers.pauses > 1.2 * transfers.period + 1
    restful = 1 + 0.3 * (float(rests.mean()) if len(rests) else 0)
    return float(steadiness**0.5 * narrow * frequent * whole_words * commands * restful)
