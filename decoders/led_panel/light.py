"""When the LEDs were lit, on which row and with which data."""

from collections import Counter

from .row_select import Binary
from .scans import Scanner

# From this LE length on, a transfer is a command and latches nothing.
_SHORTEST_COMMAND = 4
# A row that is lit for less than this share of a turn, between two changes, is only passed through.
_STRAY = 16


class Light:
    def __init__(self, scanner: Scanner, selector: Binary, lit_level: int, start: dict) -> None:
        self._scanner = scanner
        self._select = selector.select
        self._lit_level = lit_level
        self.oe_probed = start["oe"] is not None
        self.lit = start["oe"] in (None, lit_level)
        self._lines = selector.lines
        self._levels = start["row"] & self._lines
        self._rows = selector.select(self._levels)
        self._data = None  # type: dict | None
        self._since = 0
        self._row_changed = -1  # when, unless light has fallen on the new row since
        self._changed_while_lit = self._latched_while_lit = False
        self._dwell = Counter()  # type: Counter[tuple[int, ...]]
        self._latched = 0
        self.bits = 0
        self.lit_levels = set()  # type: set[int]  # of the row lines, while lit

    def control(self, now: int, packet: dict) -> None:
        lit = packet["oe"] is None or packet["oe"] == self._lit_level
        levels = packet["row"] & self._lines
        rows = self._rows if levels == self._levels else self._select(levels)
        moved = rows != self._rows
        if self.lit and (moved or not lit):
            self._expose(now, moved)
            if not lit:
                self._fault("oe pulses", 1)
                self._scanner.dark()
        elif not self.lit:
            self._since = now
        if moved:
            self._rows, self._row_changed = rows, now
            self._changed_while_lit = self.lit and lit
        self.lit, self._levels = lit, levels

    def latch(self, now: int, packet: dict, bits: int) -> None:
        if packet["le_clocks"] >= _SHORTEST_COMMAND:
            return
        if self.lit:
            # The latch is transparent, so new data shows from the rise of LE.
            self._expose(now if packet["le_clocks"] else max(packet["le_rise"], self._since), False)
        if self._dwell:
            self._expose_without_oe()
        self._latched_while_lit, self._latched = self.lit, self._since
        self._data = packet["registers"] if packet["known"] >= bits else None
        self.bits = bits

    def stop(self, now: int) -> None:
        if self.lit:
            self._expose(max(now, self._since + 1), False)
        if self._dwell:
            self._expose_without_oe()
        self._scanner.stop(self.lit)
        self._data = None

    def _fault(self, name: str, value: int) -> None:
        if self._scanner.turn:
            self._scanner.turn.faults[name] = value

    def _expose(self, es: int, row_ends: bool) -> None:
        ss, self._since = self._since, es
        data, rows, scanner = self._data, self._rows, self._scanner
        if es <= ss or data is None or not rows:
            return
        if not self.oe_probed:
            self._dwell[rows] += es - ss
            return
        self.lit_levels.add(self._levels)
        turn = scanner.turn
        passing = row_ends and ss == self._row_changed
        stray = bool(passing and turn and (es - ss) * _STRAY < turn.es - turn.ss)
        carried_over = turn and turn.row != rows[0] and turn.holds[-1].data is data
        scanner.light(rows[0], data, ss, es, stray)
        for row in rows[1:]:
            scanner.light(row, data, ss, es, True)
        if self._row_changed >= 0:
            if self._changed_while_lit:
                self._fault("row while lit", 1)
            else:
                self._fault("settling", ss - self._row_changed)
            self._row_changed = -1
        if self._latched_while_lit:
            self._fault("latch while lit", 1)
            if carried_over:
                self._fault("data on two rows", 1)

    def _expose_without_oe(self) -> None:
        """Give the latch to the row that was selected longest, as if blanking were perfect."""
        rows = max(sorted(self._dwell), key=self._dwell.__getitem__)
        self._dwell.clear()
        if self._data:
            self._scanner.light(rows[0], self._data, self._latched, self._since)
