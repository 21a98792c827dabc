"""Works out how many scans make a frame, from their lit times and their data."""

import math
from collections import namedtuple
from collections.abc import Callable, Sequence

from .scans import Scan

# Frames are `period` scans, and one starts at index `offset`. `sure` is False if the capture may
# have cut the only one. `hidden` > 1 says that so many different rows seem to share each address.
Rhythm = namedtuple("Rhythm", "period offset sure hidden")


def alike(a: int, b: int) -> bool:
    return abs(a - b) <= min(a, b) // 4 + 1


def _cycle(items: Sequence, same: "Callable[..., bool]", overlap: int) -> int:
    """The shortest period that repeats whole, or for at least `overlap` items; else 0."""
    for period in range(1, len(items)):
        repeats = len(items) - period
        if repeats >= min(period, overlap) and all(map(same, items, items[period:])):
            return period
    return 0


def _sharpest(levels: "Sequence[float]") -> int:
    """Where a cyclic sequence jumps most; the start, unless another place clearly wins."""
    jumps = [abs(level - levels[i - 1]) for i, level in enumerate(levels)]
    return jumps.index(max(jumps)) if max(jumps) > 1.2 * jumps[0] else 0


def _longest_run(items: Sequence, continues: "Callable[..., bool]") -> "tuple[int, int]":
    """(length, start)"""
    starts = [0] + [i for i in range(1, len(items)) if not continues(items[i - 1], items[i])]
    runs = [(end - start, start) for start, end in zip(starts, starts[1:] + [len(items)])]
    return max(runs, key=lambda run: run[0])


def _only_goes_out(before: "tuple[int, ...]", after: "tuple[int, ...]") -> bool:
    """In PWM, LEDs go out one after another and come back with the next frame."""
    return len(before) == len(after) and not any(b & ~a for a, b in zip(before, after))


def _shades(data: "Sequence[tuple[int, ...]]") -> int:
    """The most different patterns that any one row shows."""
    return max(len(set(row)) for row in zip(*data))


def _is_power_of_two(number: int) -> bool:
    return number > 1 and not number & number - 1


def _bit_planes(weights: "list[int]", final: bool, clean: bool) -> "Rhythm | None":
    period = _cycle(weights, alike, len(weights))
    if period > 1:
        return Rhythm(period, _sharpest([math.log(w) for w in weights[:period]]), True, 1)
    if not final:
        return None
    length, start = max(
        _longest_run(weights, lambda a, b: alike(2 * a, b)),
        _longest_run(weights, lambda a, b: alike(a, 2 * b)),
    )
    run = weights[start : start + length]
    if length < 3 and not (length == 2 and clean and len(weights) == 2):
        return Rhythm(1, 0, True, 1)
    spans_all = alike(min(run), min(weights)) and alike(max(run), max(weights))
    return Rhythm(length, start % length, spans_all and (clean or length < len(weights)), 1)


def _is_pwm(cycle: "list[tuple[int, ...]]") -> bool:
    """Whether LEDs come on, or go out, at only one place of the cycle."""
    steps = list(zip(cycle, cycle[1:] + cycle[:1]))
    rises = sum(not _only_goes_out(a, b) for a, b in steps)
    return min(rises, sum(not _only_goes_out(b, a) for a, b in steps)) <= 1


def _rows_in_turn(cycle: "list[tuple[int, ...]]", most: int) -> int:
    """How many rows share an address, if that explains a cycle of data as well as PWM does."""
    if _is_pwm(cycle) and _shades(cycle) > 2:
        return 1
    for times in (2, 4, 8, 16, 32):
        parts = [cycle[i::times] for i in range(times)]
        divides = len(cycle) == times or (len(cycle) % times == 0 and not _is_pwm(cycle))
        if times <= most and divides and all(map(_is_pwm, parts)):
            return times
    return 1


def _repeated_planes(weights: "list[int]", data: "list[tuple[int, ...]]", most: int) -> int:
    """With row lines missing, every bit plane comes several times with other data."""
    for times in (32, 16, 8, 4, 2):
        if times <= most and len(weights) % times == 0:
            groups = [range(i, i + times) for i in range(0, len(weights), times)]
            even = all(alike(weights[g[0]], weights[i]) for g in groups for i in g)
            if even and any(data[g[0]] != data[i] for g in groups for i in g):
                return times
    return 1


def find(
    scans: "list[Scan]", data: "list[tuple[int, ...]]", most_hidden: int, final: bool, clean: bool
) -> "Rhythm | None":
    """None if more scans are needed. `clean` tells that no scan beside these was cut.

    `data` has for each scan the lit LEDs of each of its latches, in the order of rows.
    """
    weights = [scan.weight for scan in scans if not scan.open_ended] or [1]
    rhythm = Rhythm(1, 0, True, 1)
    if scans[0].planes <= 1 and not alike(min(weights), max(weights)):
        planes = _bit_planes(weights, final, clean)
        if planes is None:
            return None
        rhythm = planes
    period, offset = rhythm.period, rhythm.offset
    first = slice(offset, offset + period)
    hidden = _repeated_planes(weights[first], data[first], most_hidden)
    if hidden > 1:
        return rhythm._replace(hidden=hidden)
    starts = range(offset, len(scans) - period + 1, period)
    passes = [sum(data[start : start + period], ()) for start in starts]
    if period == 1 and scans[0].planes <= 1:
        even = alike(min(weights), max(weights))
        return _pwm(passes, most_hidden, final, clean) if even else rhythm
    cycle = _cycle(passes, tuple.__eq__, 2)
    if _is_power_of_two(cycle) and cycle <= most_hidden:
        if final or len(passes) >= 2 * cycle:
            return rhythm._replace(hidden=cycle)
    elif final or most_hidden == 1 or len(passes) >= 2 * most_hidden:
        return rhythm
    elif cycle == 1 and len(set(passes[0])) > period * scans[0].planes:
        return rhythm  # Rows that differ, and come again just so, hide no others.
    return None


def _pwm(
    data: "list[tuple[int, ...]]", most_hidden: int, final: bool, clean: bool
) -> "Rhythm | None":
    """Scans of equal weight: PWM, a 1-bit picture, or rows whose lines were not probed."""
    period = _cycle(data, tuple.__eq__, len(data))
    if period > 1:
        lit = [sum(bin(bits).count("1") for bits in scan) for scan in data[:period]]
        return Rhythm(period, _sharpest(lit), True, _rows_in_turn(data[:period], most_hidden))
    if not final:
        return None
    length, start = _longest_run(data, _only_goes_out)
    if _shades(data[start : start + length]) <= 2:
        return Rhythm(1, 0, True, 1)
    return Rhythm(length, start % length, clean or length < len(data), 1)
