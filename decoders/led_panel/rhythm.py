"""Looks at turns that are not yet part of a frame, and works out where frames start and end."""

import math
from collections.abc import Callable  # noqa: F401

from . import evidence, hidden_rows, pwm, schedule
from .board import Board
from .evidence import ODD_TURNS, rows_of
from .schedule import Run
from .turns import Turn
from .typed import NamedTuple

# PWM slower than 20 Hz is blinking, so two of its frames fit in this many seconds.
PATIENCE = 0.1
# Places at which a long stretch is searched for a schedule.
_ANCHORS = 32

Rhythm = NamedTuple(
    "Rhythm",
    [
        ("first", int),  # the turn with which the first frame starts
        ("period", int),  # turns after which the schedule repeats
        ("length", int),  # turns in a frame
        ("jitter", "float | None"),  # the share by which lit times scatter
        (
            "steps",
            "Callable[..., bool] | None",
        ),  # for PWM, the test that each scan of a frame must pass against the one before
        (
            "still_from",
            "int | None",
        ),  # for a one-bit picture, the turn after which a change may be PWM; else None
        ("hidden", int),  # rows that seem to share each address
    ],
)

# What lies before and after a stretch of turns.
BREAK = "break"  # other traffic, or nothing yet
CUT = "cut"  # an end of the capture, with the driver at work
REST = "rest"  # darkness, or the end of a complete frame


def is_ripe(board: Board, turns: "list[Turn]") -> bool:
    """Whether the newest turns have shown enough, so that waiting would not change the answer."""
    if board.given_scans:
        return _given(board, turns) is not None
    if board.static and _seconds(board, turns) > PATIENCE:
        return True
    run = _best_run(board, turns, len(turns) - 1, more_to_come=True)
    if run is None:
        return False
    turns = turns[run.start : run.end]
    if evidence.is_flat(turns[: run.period]):
        return _seconds(board, turns) > PATIENCE
    return hidden_rows.in_frames(board, turns, run.period) is not None


def find(board: Board, turns: "list[Turn]", before: str, after: str) -> "Rhythm | None":
    """The earliest rhythm in these turns."""
    if board.given_scans:
        return _given(board, turns)
    stride = max(len(rows_of(turns)) // 2, len(turns) // (4 if board.static else _ANCHORS), 1)
    searched = 0
    for anchor in range(stride // 2, len(turns), stride):
        run = _best_run(board, turns, anchor, more_to_come=False) if anchor >= searched else None
        if run:
            rhythm = _of_run(board, turns, run, before, after)
            if rhythm:
                return rhythm
            searched = run.end
    return None if searched else _lone_frame(board, turns, before, after)


def shows_each_latch(board: Board, turns: "list[Turn]") -> bool:
    """Whether turns with no rhythm are a static board's pictures, and not a part of one."""
    if not board.static:
        return False
    whole = [turn for turn in turns if not turn.cut]
    times = [turn.lit for turn in whole]
    if len(times) < 2:
        return True
    if schedule.alike(min(times), max(times)):
        return pwm.shades(board.scans(whole, 1)) <= 2 or len(times) > 2 * ODD_TURNS
    doubled = [evidence.are_bit_planes(times[i - 1 : i + 1]) for i in range(1, len(times))]
    return 2 * sum(doubled) < len(doubled)


def _seconds(board: Board, turns: "list[Turn]") -> float:
    return (turns[-1].es - turns[0].ss) / board.samplerate if board.samplerate else 0


def _best_run(
    board: Board, turns: "list[Turn]", anchor: int, *, more_to_come: bool
) -> "Run | None":
    """The one that explains most turns. A longer period must explain over a scan more."""
    rows = len(rows_of(turns))
    best, needed = None, 0
    for run in schedule.runs_through(turns, anchor, rows):
        explained = run.end - run.start
        if explained > needed and evidence.is_believed(
            board, turns, run, more_to_come=more_to_come
        ):
            best, needed = run, explained + rows
            if needed >= len(turns):
                break
    return best


def _top_row(cycle: "list[Turn]") -> int:
    """A scan starts at the top row, or at the bottom one if it runs upwards."""
    rows = [turn.row for turn in cycle]
    upwards = sum(a - 1 == b for a, b in zip(rows, rows[1:])) > len(rows) // 2
    return max(rows) if upwards else min(rows)


def _first_scan(turns: "list[Turn]", start: int, period: int) -> int:
    top = _top_row(turns[start : start + period])
    return next(i for i in range(start, start + period) if turns[i].row == top)


def _sharpest_step(weights: "list[int]") -> int:
    """Bit planes start again where their times jump most; the start, unless that clearly loses."""
    jumps = [abs(math.log(weight / weights[i - 1])) for i, weight in enumerate(weights)]
    return jumps.index(max(jumps)) if max(jumps) > 1.2 * jumps[0] + 0.1 else 0


def _of_run(
    board: Board, turns: "list[Turn]", run: Run, before: str, after: str
) -> "Rhythm | None":
    first = _first_scan(turns, run.start, run.period)
    if evidence.is_flat(turns[run.start : run.start + run.period]):
        from_start = before == REST and first == 0
        to_end = after == REST and run.end == len(turns) and (run.end - first) % run.period == 0
        rhythm = _of_equal_scans(board, turns, run, first, from_start=from_start, to_end=to_end)
    else:
        rhythm = _of_planes(board, turns, run, first)
    if rhythm is None:
        return None
    if rhythm.first == run.start and (before == BREAK or run.start > ODD_TURNS):
        # With no turn of its own schedule before it, it may be the tail of something else.
        rhythm = rhythm._replace(first=rhythm.first + rhythm.length)
    return rhythm if rhythm.first + rhythm.length <= run.end or rhythm.hidden > 1 else None


def _of_planes(board: Board, turns: "list[Turn]", run: Run, first: int) -> Rhythm:
    """The lit times make the shades, so a frame is one period of the schedule."""
    cycle = turns[first : run.start + run.period] + turns[run.start : first]
    rows = rows_of(cycle)
    weights = evidence.weights(cycle, len(rows))
    shift = _sharpest_step(weights) * len(rows)
    cycle = cycle[shift:] + cycle[:shift]
    first = run.start + (first + shift - run.start) % run.period
    hidden = hidden_rows.in_frames(board, turns[run.start : run.end], run.period) or 1
    if hidden == 1 and cycle[0].latches == 1:
        weights, scans = evidence.weights(cycle, len(rows)), board.scans(cycle, len(rows))
        if not schedule.alike(min(weights), max(weights)):
            hidden = hidden_rows.in_planes(hidden_rows.possible(board, rows), weights, scans)
    return Rhythm(
        first=first,
        period=run.period,
        length=run.period,
        jitter=run.jitter,
        steps=None,
        still_from=None,
        hidden=hidden,
    )


def _of_equal_scans(
    board: Board, turns: "list[Turn]", run: Run, first: int, *, from_start: bool, to_end: bool
) -> "Rhythm | None":
    """The data makes the shades, so a frame is one period of the data."""
    rows, turns = run.period, turns[first : run.end]
    scans = board.scans(turns, rows)
    if not scans:
        return None
    candidates = hidden_rows.possible(board, rows_of(turns))
    hidden = hidden_rows.in_equal_scans(candidates, scans, _seconds(board, turns))
    steps = pwm.find(scans, from_start=from_start, to_end=to_end)
    if steps is None:
        return None
    still_from = run.end if steps.scans == 1 else None
    first += steps.offset * rows
    return Rhythm(
        first=first,
        period=rows,
        length=steps.scans * rows,
        jitter=run.jitter,
        steps=steps.steps,
        still_from=still_from,
        hidden=hidden,
    )


def _lone_frame(board: Board, turns: "list[Turn]", before: str, after: str) -> "Rhythm | None":
    """One frame with no repeat, which is all that there is."""
    if BREAK in (before, after):
        return None
    if before == after == REST and _is_lone_frame(board, turns):
        return _only_frame(0, len(turns))
    # A scan in which each turn holds all the planes is whole wherever the capture cuts.
    for first in range(ODD_TURNS + 1):
        scan = turns[first : first + board.rows]
        alone = len(scan) == board.rows > 1 and first + len(scan) >= len(turns) - 1
        if alone and scan[0].latches > 1 and _is_lone_frame(board, scan):
            return _only_frame(first, len(scan))
    return None


def _only_frame(first: int, length: int) -> Rhythm:
    return Rhythm(
        first=first, period=length, length=length, jitter=0, steps=None, still_from=None, hidden=1
    )


def _is_lone_frame(board: Board, turns: "list[Turn]") -> bool:
    rows = board.rows
    if len(rows_of(turns)) != rows or not evidence.is_whole_by_itself(turns):
        return False
    in_order = all(turn.row == turns[i % rows].row for i, turn in enumerate(turns))
    ends = [(turns[0], turns[min(1, rows - 1)]), (turns[-1], turns[-min(2, rows)])]
    whole = all(schedule.is_exact(end, neighbour, 0.01) for end, neighbour in ends)
    return in_order and whole and turns[0].row == _top_row(turns[:rows])


def _given(board: Board, turns: "list[Turn]") -> "Rhythm | None":
    """The user has said how many scans make a frame, so only the rows must repeat."""
    rows = [turn.row for turn in turns]
    period = len(set(rows[len(rows) // 2 :])) if len(rows) > 2 * board.rows else len(set(rows))
    start = next(i for i in range(len(rows) + 1) if rows[i:-period] == rows[i + period :])
    if len(rows) - start < (period if period == board.rows else 2 * period):
        return None
    if period == 1 and not board.static:
        return None
    if period > 1 and turns[start].latches < turns[start + 1].latches:
        start += 1
    if start + period > len(turns):
        return None
    first = _first_scan(turns, start, period)
    if first + period > len(turns):
        return None
    return Rhythm(
        first=first,
        period=period,
        length=period * board.given_scans,
        jitter=None,
        steps=None,
        still_from=None,
        hidden=1,
    )
