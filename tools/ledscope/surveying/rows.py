"""How the row lines select rows, and which unnamed channel is which line."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np

from ..engine.decoders import ROW_SELECTS
from .excerpt import Samples, Wire

LINES = ("a", "b", "c", "d", "e")
# The moments and the changes that are looked at. They hold a few scans of any panel.
_MOST_MOMENTS = 4096
_MOST_CHANGES = 30_000
# A state of the lines that is rarer than this is start-up, or garbage.
_RARE = 0.02


@dataclass(frozen=True)
class Rows:
    """One reading of the row lines."""

    mode: str
    lines: dict[str, Wire]
    is_order_proven: bool = True  # False where the order of unnamed lines is that of the channels


def readings(lines: Mapping[str, Wire], moments: Samples, *, may_rest: bool) -> list[Rows]:
    """Those that fit best, for lines whose places are known. LEDs are lit at the `moments`.

    With `may_rest`, some of those may fall between two rows.
    """
    moments = moments[:_MOST_MOMENTS]
    if "a" in lines and _is_register_clock(lines["a"], moments):
        modes = ("shift", "shift-ab", "sm5266")
        return _best([Rows(mode, dict(lines)) for mode in modes], moments) or [_binary(lines)]
    moving = [wire for wire in lines.values() if len(wire.times)]
    modes_that_fit = _direct_modes(moving, moments, may_rest=may_rest)
    if modes_that_fit:
        last = max(line for line, wire in lines.items() if len(wire.times))
        kept = {line: wire for line, wire in lines.items() if line <= last}
        return [Rows(mode, kept) for mode in modes_that_fit]
    return [_binary(lines)]


def unnamed_readings(wires: Sequence[Wire], moments: Samples, *, may_rest: bool) -> list[Rows]:
    """Those that fit best, for lines in any order. None fits if they are no row lines."""
    moments = moments[:_MOST_MOMENTS]
    if not wires or len(moments) < 4:
        return []
    stepping = [wire for wire in wires if _steps(wire, moments)][: 2 * len(LINES)]
    modes = _direct_modes(stepping, moments, may_rest=may_rest)
    if modes:
        return [
            Rows(mode, _lettered(_in_turn(stepping, moments, mode)), is_order_proven=False)
            for mode in modes
        ]
    counting, is_proven = _in_binary_order(stepping, moments)
    # A blanking line may pulse around each clock.
    most = max(len(wire.times) for wire in wires)
    clock = min((wire for wire in wires if len(wire.times) >= most - 2), key=_high_time)
    if _is_register_clock(clock, moments):
        registers = _best(_register_wirings(clock, wires, moments), moments)
        # The banks of a register count in binary too, but it reaches more rows than they.
        if registers and _score(_selected(registers[0], moments)) > 1 << len(counting):
            return registers
    return [Rows("binary", _lettered(counting), is_proven)] if counting else []


def _binary(lines: Mapping[str, Wire]) -> Rows:
    return Rows("binary", dict(lines))


def _lettered(wires: Sequence[Wire]) -> dict[str, Wire]:
    return dict(zip(LINES, wires, strict=False))


def _high_time(wire: Wire) -> int:
    return int(wire.highs.sum())


def _steps(wire: Wire, moments: Samples) -> int:
    levels = wire.at(moments)
    return int(np.count_nonzero(levels[1:] != levels[:-1]))


def _is_register_clock(wire: Wire, moments: Samples) -> bool:
    """It pulses between the moments, and rests at one level in them."""
    if len(moments) < 2:
        return False
    edges = np.ptp(np.searchsorted(wire.times, moments[[0, -1]]))
    return bool(edges >= 4 and _steps(wire, moments) <= edges // 8)


def _direct_modes(wires: Sequence[Wire], moments: Samples, *, may_rest: bool) -> list[str]:
    """The modes with one line for each row that fit. With two lines, both may."""
    # The start of a binary count looks the same, but does not come round again.
    if len(wires) < 2 or not len(moments) or max(len(wire.times) for wire in wires) < 3:
        return []
    high = np.sum([wire.at(moments) for wire in wires], axis=0)
    shares = np.bincount(high, minlength=len(wires) + 1) / len(high)

    def one_at_a_time(none: float, one: float) -> bool:
        return bool(one > 5 * _RARE and one + (none if may_rest else 0) >= 1 - 5 * _RARE)

    fits = {
        "direct": one_at_a_time(shares[-1], shares[-2]),
        "direct-high": one_at_a_time(shares[0], shares[1]),
    }
    modes = [mode for mode in fits if fits[mode]]
    if len(modes) == 2:
        times = np.concatenate([wire.times[:_MOST_MOMENTS] for wire in wires])
        times = times[times >= moments[0]]
        between = set(np.sum([wire.at(times) for wire in wires], axis=0).tolist())
        off = {"direct": 2, "direct-high": 0}
        return [mode for mode in modes if off[mode] in between] or modes
    return modes


def _in_turn(wires: Sequence[Wire], moments: Samples, mode: str) -> list[Wire]:
    """In the order in which they select, from the lowest channel on."""
    start = moments[np.argmax(wires[0].at(moments) == (mode == "direct-high"))]
    later = moments[moments >= start]
    return sorted(wires, key=lambda wire: int(np.argmax(wire.at(later) == (mode == "direct-high"))))


def _in_binary_order(wires: Sequence[Wire], moments: Samples) -> tuple[list[Wire], bool]:
    """The order in which the lines count, and True. If they do not, that of the channels."""
    busiest = sorted(wires, key=lambda wire: -_steps(wire, moments))[: len(LINES)]
    in_order = sorted(busiest, key=lambda wire: wire.index)
    if not in_order or not _is_periodic(in_order, moments):
        return [], False
    levels = np.array([wire.at(moments) for wire in in_order], int)
    levels = levels[:, np.append(True, np.diff(levels).any(axis=0))]

    def counts(places: tuple[int, ...]) -> float:
        steps = np.diff((1 << np.array(places)) @ levels)
        return float(max(np.mean(steps == 1), np.mean(steps == -1)))

    places = max(permutations(range(len(in_order))), key=counts)
    counting = [in_order[places.index(place)] for place in range(len(places))]
    # Even rows and then odd rows look like a count with A on top. Neighbours are in order.
    adjacent = in_order[-1].index - in_order[0].index == len(in_order) - 1
    interlaced = adjacent and len(in_order) > 2 and counting == in_order[1:] + in_order[:1]
    return (counting, True) if counts(places) > 0.6 and not interlaced else (in_order, False)


def _is_periodic(wires: Sequence[Wire], moments: Samples) -> bool:
    """Whether the lines go through their states in one order, as a scan does."""
    states = sum(wire.at(moments).astype(int) << bit for bit, wire in enumerate(wires))
    order = np.asarray(states)[np.flatnonzero(np.diff(states, prepend=-1))].tolist()
    steps = Counter(pairwise(order))
    usual: dict[int, int] = {}
    for (state, _), count in steps.items():
        usual[state] = max(usual.get(state, 0), count)
    return len(order) > (4 if len(wires) > 1 else 6) and sum(usual.values()) >= 0.8 * steps.total()


def _register_wirings(clock: Wire, wires: Sequence[Wire], moments: Samples) -> list[Rows]:
    others = [wire for wire in wires if wire is not clock][: len(LINES) - 1]
    wirings = []
    for data in others:
        banks = [wire for wire in others if wire is not data and _steps(wire, moments)]
        banks.sort(key=lambda wire: -_steps(wire, moments))
        wirings += [
            Rows("shift", {"a": clock, "c": data}),
            Rows("shift-ab", {"a": clock, "b": data}),
            Rows("sm5266", {"a": clock, "b": data} | dict(zip("de", banks, strict=False))),
        ]
    return wirings


def _best(candidates: Sequence[Rows], moments: Samples) -> list[Rows]:
    """Those that reach the most rows, one at a time. Of those that select alike, the first."""
    by_rows: dict[tuple[int, ...], Rows] = {}
    for rows in candidates:
        by_rows.setdefault(_selected(rows, moments), rows)
    scores = {order: _score(order) for order in by_rows}
    best = max(scores.values(), default=0)
    return [by_rows[order] for order in by_rows if scores[order] == best > 2]


def _score(order: tuple[int, ...]) -> int:
    """The rows in a scan that starts at row 0 and leaves none out."""
    rows = set(order)
    return len(rows) if rows == set(range(len(rows))) else 0


def _selected(rows: Rows, moments: Samples) -> tuple[int, ...]:
    """The rows that are lit, in order, from the first visit of row 0."""
    times = np.unique(np.concatenate([wire.times[:_MOST_CHANGES] for wire in rows.lines.values()]))
    times = np.append(-1, times[:_MOST_CHANGES])
    bits = [wire.at(times).astype(int) << LINES.index(line) for line, wire in rows.lines.items()]
    selector = ROW_SELECTS[rows.mode](sum(1 << LINES.index(line) for line in rows.lines), 0)
    selected = [selector.select(levels) for levels in np.sum(bits, axis=0).tolist()]
    lit = np.unique(np.searchsorted(times, moments[moments < times[-1]], "right") - 1)
    order = [selected[i][0] for i in lit.tolist() if len(selected[i]) == 1]
    return tuple(order[order.index(0) :]) if 0 in order else ()
