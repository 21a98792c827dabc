"""Gathers turns into frames.

A frame is one period of the schedule. It is complete if the schedule holds from the turn before
it to the turn after it, or the capture or the driver starts or stops there.

SEARCHING  Turns wait until `rhythm` finds a schedule in them. Those before it are incomplete.
FOLLOWING  Each turn is compared with the one a period earlier. If the schedule breaks, the frame
           in hand is incomplete, and the search starts again.
"""

from collections import deque
from collections.abc import Callable

from . import pwm, rhythm, schedule
from .board import Board
from .evidence import rows_of
from .rhythm import BREAK, CUT, REST, Rhythm
from .turns import Turn
from .typed import NamedTuple

# A search ends here, to bound its memory. It is over two frames of 8-bit PWM on 64 rows.
_MOST_HOLDS = 40000
# The same for a static board, where a scan is one latch.
_MOST_STATIC_HOLDS = 600
# The search is run after each of this many scans, and then only as the stretch grows by an eighth.
_EAGER_SCANS = 32

Frame = NamedTuple(
    "Frame",
    [
        ("turns", "list[Turn]"),
        ("complete", bool),
        ("until", "int | None"),  # the sample at which the next frame starts, if known
        ("first_of_run", bool),  # whether the turn before it belongs to no complete frame
        ("hidden", int),  # rows that seem to share each address
    ],
)


class _Search:
    """The state SEARCHING: the turns that wait, and when to look at them again."""

    def __init__(self, before: str) -> None:
        self.before = before
        self.turns = []  # type: list[Turn]
        self.holds = 0
        self._rows = set()  # type: set[int]
        self.looked_at = 0

    def add(self, turn: Turn) -> None:
        self.turns.append(turn)
        self.holds += len(turn.holds)
        self._rows.add(turn.row)

    def is_due(self) -> bool:
        count, rows = len(self.turns), len(self._rows)
        if count <= _EAGER_SCANS * rows:
            return (count + 1) % rows == 0  # The last turn of a scan is open until the next.
        return 8 * count >= 9 * self.looked_at


class _Follower:
    """The state FOLLOWING: the frame in hand, and the last period to compare it with."""

    def __init__(self, found: Rhythm, period: "list[Turn]") -> None:
        self.rhythm = found
        self.rows = len(rows_of(period))
        # The turns that confirm a frame. In PWM only a whole scan shows that the ramp restarts.
        self.beyond = self.rows if found.steps else 1
        self.turns = []  # type: list[Turn]
        self.frames = 0
        self.picture = None  # type: list[tuple[int, ...]] | None  # the last, if it is one-bit
        self.in_step = True  # whether the newest turn is as long as its model
        self.broken = False
        self._models = deque(period)
        self._streak = schedule.Streak(self.rows)
        self._last_model = period[-1]  # of the last turn of the frame in hand
        self._newest_model = period[0]

    def add(self, turn: Turn) -> None:
        model = self._newest_model = self._models.popleft()
        self._models.append(turn)
        self.turns.append(turn)
        if len(self.turns) == self.rhythm.length:
            self._last_model = model
        if self.rhythm.jitter is None:  # The frame's length was given.
            self.broken = turn.row != model.row
            return
        verdict = schedule.compare(turn, model)
        self._streak.add(verdict)
        self.in_step, self.broken = verdict == schedule.SAME, self._streak.broken

    def take_frame(self) -> "list[Turn]":
        frame, self.turns = self.turns[: self.rhythm.length], self.turns[self.rhythm.length :]
        self.frames += 1
        return frame

    def ends_whole(self) -> bool:
        """With nothing more to come: whether the frame in hand is all there."""
        length, jitter = self.rhythm.length, self.rhythm.jitter
        if not length <= len(self.turns) <= length + self.beyond:
            return False
        if len(self.turns) > length and self.turns[-1].row != self._newest_model.row:
            return False
        last = self.turns[length - 1]
        if jitter is None:
            return length == 1 or (not last.cut and last.latches >= self.turns[length - 2].latches)
        return length == 1 or schedule.is_exact(last, self._last_model, jitter)


class Framer:
    """Takes every turn, and hands each on as part of exactly one Frame."""

    def __init__(self, board: Board, sink: "Callable[[Frame], None]") -> None:
        self._board = board
        self._sink = sink
        self._most_holds = _MOST_STATIC_HOLDS if board.static else _MOST_HOLDS
        self._state = _Search(REST)  # type: _Search | _Follower
        self._unread = deque()  # type: deque[Turn]  # A search puts back what it has looked at.
        self._searched = 0  # how many of those it has seen

    def missed_light(self) -> None:
        """Light fell on unknown rows or data, so the driver was at work before the first turn."""
        if isinstance(self._state, _Search) and not self._state.turns:
            self._state.before = CUT

    def add(self, turn: Turn) -> None:
        self._unread.append(turn)
        self._read()

    def flush(self, last: "Turn | None", *, cut: bool) -> None:
        """Nothing follows for now. `last` is the turn that was still open."""
        self._read()
        if last:
            self._unread.append(last)
        while True:
            self._read(ending=True)
            state = self._state
            if isinstance(state, _Follower):
                if state.ends_whole() and not self._close_frame(state, None):
                    continue
                self._give_up(state.turns)
                break
            if not state.turns or not self._decide(state, CUT if cut else REST):
                break
        self._state = _Search(REST)

    def _read(self, *, ending: bool = False) -> None:
        while self._unread:
            state = self._state
            if isinstance(state, _Follower):
                state.add(self._unread.popleft())
                self._follow(state, is_last=ending and not self._unread)
            else:
                state.add(self._unread.popleft())
                if not ending and not self._unread:
                    self._search(state)

    def _search(self, search: _Search) -> None:
        if search.holds >= self._most_holds:
            self._decide(search, BREAK)
        elif search.is_due():
            search.looked_at = len(search.turns)
            if rhythm.is_ripe(self._board, search.turns):
                self._decide(search, BREAK)

    def _decide(self, search: _Search, after: str) -> bool:
        """Leave the search. Return whether a rhythm was found."""
        turns = search.turns
        found = rhythm.find(self._board, turns, search.before, after)
        if found is None:
            if rhythm.shows_each_latch(self._board, turns):
                for turn, following in zip(turns, turns[1:]):
                    self._sink(
                        Frame(
                            [turn], complete=True, until=following.ss, first_of_run=False, hidden=1
                        )
                    )
                self._sink(
                    Frame(turns[-1:], complete=True, until=None, first_of_run=False, hidden=1)
                )
            else:
                self._give_up(turns)
            self._state = _Search(BREAK)
            return False
        if found.hidden > 1 and found.first + found.length > len(turns):
            self._sink(
                Frame(turns, complete=False, until=None, first_of_run=True, hidden=found.hidden)
            )
            self._state = _Search(BREAK)
            return False
        self._lead_in(turns[: found.first], found)
        self._state = _Follower(found, turns[found.first : found.first + found.period])
        self._unread.extendleft(reversed(turns[found.first :]))
        self._searched = (found.still_from or 0) - found.first
        return True

    def _lead_in(self, turns: "list[Turn]", found: Rhythm) -> None:
        if found.length == 1 and found.hidden == 1 and rhythm.shows_each_latch(self._board, turns):
            for turn in turns:
                self._sink(Frame([turn], complete=True, until=None, first_of_run=False, hidden=1))
        elif turns:
            self._sink(
                Frame(turns, complete=False, until=None, first_of_run=True, hidden=found.hidden)
            )

    def _follow(self, follower: _Follower, *, is_last: bool) -> None:
        if follower.broken:
            if is_last:
                return  # The end cuts this turn short; `ends_whole` judges what that costs.
            self._lose_schedule(follower)
        elif follower.in_step and len(follower.turns) >= follower.rhythm.length + follower.beyond:
            self._close_frame(follower, follower.turns[follower.rhythm.length].ss)

    def _lose_schedule(self, follower: _Follower) -> None:
        *turns, offender = follower.turns
        if follower.rhythm.length == 1:
            self._lead_in(turns, follower.rhythm)
        else:
            self._give_up(turns)
        self._state = _Search(BREAK)
        self._unread.appendleft(offender)

    def _close_frame(self, follower: _Follower, until: "int | None") -> bool:
        """Return False if its data sends the turns back to the search."""
        found = follower.rhythm
        turns = follower.take_frame()
        if found.steps:
            scans = self._board.scans(turns + follower.turns[: follower.rows], follower.rows)
            if not pwm.is_one_ramp(scans, found.length // follower.rows, found.steps):
                self._give_up(turns[: follower.rows])
                self._search_again(turns[follower.rows :] + follower.turns, BREAK)
                return False
        elif found.still_from is not None:
            previous, follower.picture = follower.picture, self._board.scans(turns, follower.rows)
            if follower.picture != previous and follower.frames * found.length > self._searched:
                self._search_again(turns + follower.turns, REST)  # It may be the start of PWM.
                return False
        self._sink(
            Frame(
                turns,
                complete=True,
                until=until,
                first_of_run=follower.frames == 1,
                hidden=found.hidden,
            )
        )
        return True

    def _search_again(self, turns: "list[Turn]", before: str) -> None:
        self._state = _Search(before)
        self._unread.extendleft(reversed(turns))

    def _give_up(self, turns: "list[Turn]") -> None:
        if turns:
            self._sink(Frame(turns, complete=False, until=None, first_of_run=True, hidden=1))
