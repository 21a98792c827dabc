"""Frames of an on/off panel, from the time that each LED was lit."""

import math
from functools import partial

from . import pictures
from .checks import Checks
from .frames import Framer
from .layouts import Layout, is_straight
from .light import Light
from .output import Output, duration
from .publisher import Publisher
from .rhythm import alike
from .row_select import ROW_SELECTS, names
from .scans import Hold, Scan, Scanner, median

_LEVELS = {"active-low": 0, "active-high": 1}
_GRAY_SCALE_PREAMBLES = (14, 15)
_MOST_BINARY_ROWS = 32


class OnOffPanel:
    def __init__(
        self, out: Output, publisher: Publisher, layout: Layout, options: dict, start: dict
    ) -> None:
        self._out = out
        self._publisher = publisher
        self._samplerate = start["samplerate"]
        self._rows = options["rows"] or layout.rows
        lines = 0 if self._rows == 1 else start["row_lines"]
        self._selector = ROW_SELECTS[options["row_select"]](lines, self._rows)
        self._binary = options["row_select"] == "binary"
        self._straight = is_straight(layout)
        self._invert = not _LEVELS.get(options["data_polarity"], layout.data_level)
        lit_level = start["lit_level"] if layout.oe_level is None else layout.oe_level
        self._checks = Checks(out, self._samplerate, options["blanking"])
        self._framer = Framer(self._samplerate, options["scans"], self._bits_of, self._frame)
        expected = self._rows or self._selector.most_rows
        self._scanner = Scanner(out, self._samplerate, expected, self._scan)
        self.light = Light(
            self._scanner, self._selector, _LEVELS.get(options["oe_polarity"], lit_level), start
        )
        self._lanes = []  # type: list[str]
        self._width = start["width"]
        self._latches = 0

    def transfer(self, ss: int, es: int, packet: dict) -> None:
        if not self._latches:
            self._check_probes(ss, es)
        self._latches += 1
        if packet["le_clocks"] in _GRAY_SCALE_PREAMBLES:
            text = "LE %d is a command of gray-scale chips: put hx5042, or le_command with the "
            text += "chip's name, below this decoder. No picture is drawn"
            self._publisher.once(ss, es, "needs-chip", "warning", text % packet["le_clocks"], True)
        if len(packet["registers"]) != len(self._lanes):
            self._lanes = sorted(packet["registers"])
        self.light.latch(es, packet, packet["chips"] * self._width)

    def idle(self, now: int) -> None:
        if self._selector.lines == 0 or not self.light.lit:
            self.light.stop(now)
            self._framer.flush()

    def finish(self, now: int) -> None:
        self.light.stop(now)
        self._framer.flush()
        if self._selector.lines and self._scanner.turns_seen == 1 and self._latches > 32:
            others = list(range(1, self._rows or self._selector.most_rows))
            self._checks.selection(0, now, self._selector, others, self.light.lit_levels)

    def _check_probes(self, ss: int, es: int) -> None:
        selector = self._selector
        if selector.needed & ~selector.lines:
            self._too_few_lines(ss, es, "the rows need " + names(selector.needed))
        elif not self.light.oe_probed:
            text = "OE is not probed: each latch counts as lit until the next, so shades may be off"
            self._publisher.once(ss, es, "oe-not-probed", "note", text, False)

    def _too_few_lines(self, ss: int, es: int, reason: str) -> None:
        text = "Too few row lines are probed (%s) to place the rows: %s. No picture is drawn"
        text %= (names(self._selector.lines), reason)
        self._publisher.once(ss, es, "too-few-row-lines", "warning", text, True)

    def _bits_of(self, scan: Scan) -> "tuple[int, ...]":
        bits = self.light.bits
        packed = []
        for turn in sorted(scan.turns, key=lambda turn: turn.row):
            for hold in turn.holds[-max(turn.latches, 1) :]:
                packed.append(pictures.pack(hold.data, self._lanes, bits, self._invert))
        return tuple(packed)

    def _scan(self, scan: Scan) -> None:
        rows = len(scan.turns)
        if scan.whole and self._binary and not self._rows:
            counts_up = not rows & rows - 1 and max(turn.row for turn in scan.turns) == rows - 1
            self._framer.most_hidden = _MOST_BINARY_ROWS // rows if counts_up else 1
        self._framer.add(scan)

    def _frame(self, scans: "list[Scan]", complete: bool, hidden: int) -> None:
        ss, es = scans[0].ss, scans[-1].es
        holds = {}  # type: dict[int, list[Hold]]
        for scan in scans:
            for turn in scan.turns:
                for hold in turn.holds:
                    holds.setdefault(hold.row, []).append(hold)
        selected = self._scanner.rows or set(holds)
        rows = self._rows or max(selected) + 1
        if not self._rows and len(selected) < rows and self._binary:
            rows = 1 << (rows - 1).bit_length()
        self._check_hidden_rows(scans, complete, hidden, rows)
        if self._publisher.stopped:
            return
        lit = {row: sum([hold.lit for hold in holds[row]]) for row in holds}
        if complete and rows > 1:
            self._judge(scans, {row: lit[row] for row in selected}, rows)
        holds = {row: holds[row] for row in holds if row < rows}
        facts = self._facts(scans, holds, lit) if complete else {}
        lines = partial(self._integrate, holds, self._lanes, self.light.bits, max(lit.values()))
        shape = (self.light.bits, rows, self._lanes, pictures.FULL_LIGHT)
        self._publisher.frame(ss, es, scans[-1].until, shape, lines, complete, facts)

    def _check_hidden_rows(
        self, scans: "list[Scan]", complete: bool, hidden: int, rows: int
    ) -> None:
        ss, es, selector = scans[0].ss, scans[-1].es, self._selector
        advice = "if the panel really has %d, set rows=%d" % (rows, rows)
        if hidden > 1 and selector.most_rows >= rows * hidden:
            self._checks.selection(ss, es, selector, list(range(rows, rows * hidden)), set())
        elif hidden > 1:
            self._too_few_lines(ss, es, "each address shows different lines in turn; " + advice)
        elif self._binary and self._straight and selector.most_rows == 2 and not self._rows:
            self._too_few_lines(ss, es, "one line tells only two rows apart; " + advice)

    def _judge(self, scans: "list[Scan]", lit: "dict[int, int]", rows: int) -> None:
        ss, es = scans[0].ss, scans[-1].es
        missing = sorted(set(range(rows)) - set(lit))
        self._checks.selection(ss, es, self._selector, missing, self.light.lit_levels)
        turns = [turn for scan in scans for turn in scan.turns]
        if self.light.oe_probed and self._checks.blanking(ss, es, turns):
            self._checks.brightness(ss, es, lit, sum(scan.planes for scan in scans))

    def _integrate(self, holds: dict, lanes: "list[str]", bits: int, full: int) -> dict:
        return {r: pictures.integrate(holds[r], lanes, bits, self._invert, full) for r in holds}

    def _facts(self, scans: "list[Scan]", holds: "dict[int, list[Hold]]", lit: dict) -> dict:
        planes = max(sum(scan.planes for scan in scans), 1)
        # Stray light is no bit plane, so each row counts with its longest holds.
        ranked = [sorted(h, key=lambda hold: hold.lit)[-planes:] for h in holds.values()]
        shortest = median([row[0].lit for row in ranked] or [1])
        if self._out.annotating and planes > 1:
            for row in ranked:
                self._annotate_planes(row)
        depth = round(math.log2(median(list(lit.values())) / shortest + 1))
        known = self.light.oe_probed and not scans[-1].open_ended
        return {"planes": planes, "depth": depth, "lit": sum(lit.values()) if known else None}

    def _annotate_planes(self, holds: "list[Hold]") -> None:
        """`holds` goes from the shortest to the longest."""
        is_pwm = alike(holds[0].lit, holds[-1].lit)
        if is_pwm:
            holds = sorted(holds, key=lambda hold: hold.ss)
        number, previous = -1, 0
        for hold in holds:
            number += is_pwm or not previous or not alike(hold.lit, previous)
            previous = hold.lit
            name = "%s %d" % ("PWM step" if is_pwm else "Bit plane", number)
            long = name + ", lit " + duration(hold.lit, self._samplerate)
            self._out.annotate(hold.ss, hold.es, "plane", long, name, str(number))
