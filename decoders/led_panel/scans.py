"""Cuts light into scans. In a scan each row has one turn; on a static board it is one latch."""

from collections.abc import Callable

from .output import Output, duration

_MOST_HOLDS = 4096
# After this many scans of the same smaller set of rows, that is the panel.
_SHRINK_AFTER = 4


class Hold:
    """The light of one latch on one row."""

    __slots__ = ("data", "es", "lit", "row", "ss")

    def __init__(self, row: int, data: dict, ss: int, es: int) -> None:
        self.row, self.data, self.ss, self.es, self.lit = row, data, ss, es, es - ss


class Turn:
    """The time that one row is selected, and the faults seen in it."""

    def __init__(self, row: int, ss: int) -> None:
        self.row, self.ss, self.es = row, ss, ss
        self.holds = []  # type: list[Hold]  # stray light on other rows too
        self.latches = 0  # that were first lit in this turn
        self.faults = {}  # type: dict[str, int]


class Scan:
    def __init__(self, turns: "list[Turn]", whole: bool, until: "int | None") -> None:
        self.turns, self.whole = turns, whole
        self.ss, self.es = turns[0].ss, turns[-1].es
        self.until = until  # where the next one starts
        self.open_ended = False  # a static picture, still lit
        self.weight = median([sum([hold.lit for hold in turn.holds]) for turn in turns])
        self.planes = median([turn.latches for turn in turns])


def median(values: "list[int]") -> int:
    return sorted(values)[len(values) // 2]


class Scanner:
    def __init__(
        self, out: Output, samplerate: int, expected_rows: int, sink: "Callable[[Scan], None]"
    ) -> None:
        self._out = out
        self._samplerate = samplerate
        self._expected = expected_rows
        self._sink = sink
        self.rows = set()  # type: set[int]  # those of a whole scan
        self.turn = None  # type: Turn | None
        self.turns_seen = 0
        self._turns = []  # type: list[Turn]
        self._visited = set()  # type: set[int]
        self._data = None  # type: dict | None
        self._aligned = False
        self._after_cut = True
        self._smaller = (set(), 0)  # type: tuple[set[int], int]
        self._usual_holds = 0  # of the last row, if the previous scan was regular

    def light(self, row: int, data: dict, ss: int, es: int, stray: bool = False) -> None:
        turn, fresh = self.turn, data is not self._data
        if turn is None or (not stray and (row != turn.row or (fresh and self._expected == 1))):
            turn = self._next_turn(row, ss)
        elif not self._turns:  # More light for a scan that seemed to be over.
            self._usual_holds = 0
            return
        last = turn.holds[-1] if turn.holds else None
        if last and last.data is data and last.row == row:
            last.es, last.lit = es, last.lit + es - ss
        else:
            turn.holds.append(Hold(row, data, ss, es))
        turn.es, turn.latches, self._data = es, turn.latches + fresh, data
        if len(turn.holds) > _MOST_HOLDS:
            self.stop(True)

    def dark(self) -> None:
        """Close a scan that is as long as the last: PulseView would not show it otherwise."""
        turn = self.turn
        if turn and len(self._turns) == len(self.rows) and len(turn.holds) == self._usual_holds:
            self._close(self._turns, None)

    def stop(self, cut: bool) -> None:
        """Nothing follows. `cut` tells that the light had not ended."""
        if self._turns:
            if not self._aligned:
                self._align(None)
            self._close(self._turns, None, cut, True)
        self.turn, self._aligned, self._after_cut = None, False, True

    def _next_turn(self, row: int, ss: int) -> Turn:
        if row in self._visited:
            cyclic = row == self._turns[0].row
            if cyclic or len(self._visited) == self._expected:
                self._learn_rows()
            if cyclic and not self._aligned:
                self._align(ss)
            if row in self._visited:
                self._close(self._turns, ss)
        elif self._turns:
            self._annotate(self._turns[-1])
        self.turn = Turn(row, ss)
        self.turns_seen += 1
        self._turns.append(self.turn)
        self._visited.add(row)
        return self.turn

    def _learn_rows(self) -> None:
        rows = set(self._visited)
        repeats = self._smaller[1] + 1 if rows == self._smaller[0] else 1
        self._smaller = (rows, repeats)
        if len(rows) >= len(self.rows) or repeats >= _SHRINK_AFTER:
            self.rows = rows

    def _align(self, now: "int | None") -> None:
        """A scan starts at the top row, or at the bottom one if it runs upwards."""
        rows = [turn.row for turn in self._turns]
        upwards = sum(a - 1 == b for a, b in zip(rows, rows[1:])) > len(rows) // 2
        first = rows.index(max(rows) if upwards else min(rows))
        if first and (now is not None or len(rows) < self._expected):
            turns = self._turns
            if now is not None:
                self._annotate(turns[-1])
            self._close(turns[:first], turns[first].ss, True)
            self._turns, self._visited = turns[first:], set(rows[first:])
        self._aligned = True

    def _close(
        self, turns: "list[Turn]", until: "int | None", cut: bool = False, last: bool = False
    ) -> None:
        if turns is self._turns:
            self._annotate(turns[-1])
        rows = {turn.row for turn in turns}
        scan = Scan(turns, rows == self.rows if self.rows else len(rows) == self._expected, until)
        if self._expected == 1:
            scan.open_ended = cut
        elif (
            cut
            or (self._after_cut and turns[0].latches < scan.planes)
            or (last and turns[-1].latches < scan.planes)
        ):
            scan.whole = False
        self._aligned = rows == self.rows or cut
        regular = scan.whole and self._expected != 1 and turns[-1].latches == scan.planes
        # With several OE pulses to a latch, its first pulse would seem to end the scan.
        single = all(hold.lit == hold.es - hold.ss for hold in turns[-1].holds)
        self._usual_holds = len(turns[-1].holds) if regular and single else 0
        self._turns, self._visited, self._after_cut = [], set(), False
        self._sink(scan)

    def _annotate(self, turn: Turn) -> None:
        if self._out.annotating and self._expected != 1:
            lit = duration(sum(hold.lit for hold in turn.holds), self._samplerate)
            name = "Row %d" % turn.row
            self._out.annotate(turn.ss, turn.es, "row", name + ", lit " + lit, name, str(turn.row))
