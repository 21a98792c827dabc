"""The schedule: which row comes next, with how many latches, and lit for how long."""

import math
from collections.abc import Iterator

from .turns import Turn
from .typed import NamedTuple

# Bit planes differ by a factor of two, less their overhead. Software timing wanders by far less.
_ALIKE = 0.25
# A turn that is this many times too long or too short was interrupted.
_INTERRUPTED = 2
# This many turns in a row, all too long or all too short, are another bit plane and not jitter.
_STREAK = 4
# Light that is cut short by less than this share moves no LED by one step in 256.
_EXACT = 0.003

SHORTER, SAME, LONGER = -1, 0, 1

# The turns from `start` to `end` repeat every `period`, and their times scatter by `jitter`.
Run = NamedTuple("Run", [("start", int), ("end", int), ("period", int), ("jitter", float)])


def alike(a: int, b: int) -> bool:
    return abs(a - b) <= min(a, b) * _ALIKE + 1


def _sampling_error(turn: Turn) -> float:
    """Each pulse is measured up to a sample long or short, and the errors partly cancel."""
    return 2 * math.sqrt(turn.pulses)


def is_interrupted(lit: int, usual: int) -> bool:
    return max(lit, usual) > _INTERRUPTED * (min(lit, usual) + 1)


def compare(turn: Turn, model: Turn) -> "int | None":
    """How long the turn is beside its model; None if it is no repeat of it."""
    if turn.row != model.row or turn.latches != model.latches or turn.bits != model.bits:
        return None
    if alike(turn.lit, model.lit):
        return SAME
    if is_interrupted(turn.lit, model.lit):
        return None
    return LONGER if turn.lit > model.lit else SHORTER


def is_exact(turn: Turn, model: Turn, jitter: float) -> bool:
    """Whether nothing of the turn is missing or added, be it light or clocks."""
    if turn.cut or model.cut or (turn.latches, turn.clocks) != (model.latches, model.clocks):
        return False
    return abs(turn.lit - model.lit) <= (_EXACT + jitter) * model.lit + _sampling_error(model)


class Streak:
    """Tells a change of the schedule from the jitter of single turns."""

    def __init__(self, rows: int) -> None:
        self._longest = min(rows, _STREAK)
        self._length = 0  # negative for turns that are too short
        self.broken = False

    def add(self, verdict: "int | None") -> None:
        if not verdict:
            self._length = 0
        elif verdict * self._length > 0:
            self._length += verdict
        else:
            self._length = verdict
        self.broken = verdict is None or abs(self._length) >= self._longest


def runs_through(turns: "list[Turn]", anchor: int, rows: int) -> "Iterator[Run]":
    """The runs in which the turn at `anchor` has a repeat, the shortest period first."""
    row = turns[anchor].row
    longest = None  # type: Run | None
    for period in range(1, max(anchor + 1, len(turns) - anchor)):
        for other in (anchor + period, anchor - period):
            if not 0 <= other < len(turns) or turns[other].row != row:
                continue
            if longest and _adds_nothing(turns, longest, period):
                break
            run = _run_around(turns, min(anchor, other), period, rows)
            if run:
                yield run
                if not longest or run.end - run.start > longest.end - longest.start:
                    longest = run
                break


def _adds_nothing(turns: "list[Turn]", run: Run, period: int) -> bool:
    """Whether a multiple of the run's period would end where the run does."""
    if period % run.period:
        return False
    pairs = [(run.start - 1, run.start - 1 + period), (run.end - period, run.end)]
    return not any(
        turns[a].row == turns[b].row and is_exact(turns[a], turns[b], run.jitter)
        for a, b in pairs
        if a >= 0 and b < len(turns)
    )


def _run_around(turns: "list[Turn]", first: int, period: int, rows: int) -> "Run | None":
    if compare(turns[first], turns[first + period]) != SAME:
        return None
    low = _reach(turns, range(first, -1, -1), period, rows)
    high = _reach(turns, range(first, len(turns) - period), period, rows)
    scatter = sorted(abs(turns[i].lit / turns[i + period].lit - 1) for i in range(low, high + 1))
    jitter = min(4 * scatter[(len(scatter) - 1) // 2], _ALIKE)
    # The turns at a break are often damaged by it.
    while low <= high and not is_exact(turns[low], turns[low + period], jitter):
        low += 1
    while low <= high and not is_exact(turns[high + period], turns[high], jitter):
        high -= 1
    return Run(low, high + period + 1, period, jitter) if low <= high else None


def _reach(turns: "list[Turn]", indices: range, period: int, rows: int) -> int:
    """The last of these turns up to which each is repeated one period later."""
    streak = Streak(rows)
    reached = indices[0]
    for index in indices:
        streak.add(compare(turns[index], turns[index + period]))
        if streak.broken:
            break
        reached = index
    return reached
