"""How much a run of turns must show before it is believed to be the driver's schedule."""

from collections import Counter

from . import schedule
from .board import Board
from .schedule import Run
from .turns import Turn, median

# A restart of the scan can fake two repeats of a shorter one. It cannot fake three.
_SURE_REPEATS = 3
# Some drivers show their top bit plane this many times over, where others light it for longer.
_REPEATS_OF_ONE_PLANE = 32
# A cut, or a driver's set-up, leaves up to this many odd turns. They are too few for a schedule.
ODD_TURNS = 3


def rows_of(turns: "list[Turn]") -> "set[int]":
    return {turn.row for turn in turns}


def weights(turns: "list[Turn]", rows: int) -> "list[int]":
    """The usual lit time in each whole scan of these turns."""
    ends = range(rows, len(turns) + 1, rows)
    return [median(turn.lit for turn in turns[end - rows : end]) for end in ends]


def is_flat(cycle: "list[Turn]") -> bool:
    """Whether the schedule is one scan of one latch a row, which tells nothing about shades."""
    return len(cycle) == len(rows_of(cycle)) and median(turn.latches for turn in cycle) <= 1


def are_bit_planes(times: "list[int]") -> bool:
    ranked = sorted(times)
    return all(schedule.alike(2 * short, long) for short, long in zip(ranked, ranked[1:]))


def is_whole_by_itself(cycle: "list[Turn]") -> bool:
    """For a frame with no repeat to check it by: every row gets every plane, undisturbed."""
    rows = len(rows_of(cycle))
    if len(cycle) % rows or len({(turn.latches, turn.bits) for turn in cycle}) > 1:
        return False
    usual = weights(cycle, rows)
    if any(schedule.is_interrupted(turn.lit, usual[i // rows]) for i, turn in enumerate(cycle)):
        return False
    return are_bit_planes(usual)


def _is_fair(cycle: "list[Turn]") -> bool:
    """Whether each row gets as many turns, or as many latches, as the others."""
    turns = Counter(turn.row for turn in cycle)
    latches = Counter(turn.row for turn in cycle for _ in range(turn.latches))
    return len(set(turns.values())) == 1 or len(set(latches.values())) == 1


def _is_one_scan_repeated(cycle: "list[Turn]", rows: int) -> bool:
    pairs = zip(cycle, cycle[rows:])
    return len(cycle) > rows and all(schedule.compare(a, b) == schedule.SAME for a, b in pairs)


def _place(turn: Turn) -> "tuple[int, int]":
    return turn.row, turn.bits


def _goes_on_otherwise(turns: "list[Turn]", run: Run) -> bool:
    """Whether the rows go on in order beside the run, with other planes: then it is only a part."""
    before = [(run.start - n, run.start - n + run.period) for n in (2, 3) if n <= run.start]
    after = [(run.end + n, run.end + n - run.period) for n in (1, 2) if run.end + n < len(turns)]
    return any(
        len(side) == 2
        and all(_place(turns[i]) == _place(turns[model]) for i, model in side)
        and all(schedule.compare(turns[i], turns[model]) != schedule.SAME for i, model in side)
        for side in (before, after)
    )


def is_believed(board: Board, turns: "list[Turn]", run: Run, *, more_to_come: bool) -> bool:
    cycle = turns[run.start : run.start + run.period]
    rows = rows_of(cycle)
    # The newest turn is still open, so it is taken on trust. One that broke the run is not.
    on_trust = int(run.end >= len(turns) - 1)
    repeats = (run.end - run.start + on_trust) // run.period
    if (len(rows) == 1 and not board.static) or not _is_fair(cycle):
        return False
    if _is_one_scan_repeated(cycle, len(rows)):
        return False
    if _goes_on_otherwise(turns, run):
        return bool(repeats >= (_REPEATS_OF_ONE_PLANE if is_flat(cycle) else _SURE_REPEATS))
    if repeats >= _SURE_REPEATS:
        return True
    if more_to_come:
        return bool(repeats == 2 and run.start <= 1 and len(rows) == board.rows)
    alone = run.start <= ODD_TURNS and run.end >= len(turns) - ODD_TURNS
    if not alone:
        return bool(repeats == 2 and not board.static and rows == rows_of(turns))
    return bool(repeats == 2 or is_whole_by_itself(cycle))
