"""Reads each transfer as a command of the chosen chip."""

from .chips import CHIPS, Command
from .frames import Frames
from .output import Output
from .registers import Registers
from .row_clock import RowClock
from .words import ChipCount


class Protocol:
    def __init__(self, out: Output, options: dict) -> None:
        self._out = out
        self._chip = CHIPS[options["chip"]]
        self._registers = Registers(out, self._chip)
        self._frames = Frames(out, self._chip, options["rows"], self._registers.fields)
        self._row_clock = None  # type: RowClock | None
        self._count = ChipCount(0)
        self._woken = False  # whether a full-length latch has been seen
        self._warned_dark = False

    def receive(self, ss: int, es: int, kind: str, packet: dict) -> None:
        if kind == "START" and self._chip.gray_bits:
            self._row_clock = RowClock(self._out, self._chip, packet, self._registers.fields)
        if kind == "TRANSFER":
            self._transfer(ss, es, packet)
            self._out.draw_findings()
        elif self._row_clock and kind == "CONTROL":
            self._row_clock.control(ss, packet)
            self._frames.scanned_rows = self._row_clock.certain_rows()
        else:
            if self._row_clock and kind in ("IDLE", "END"):
                self._row_clock.report()
                self._out.draw_findings()
            if self._row_clock and kind == "END":
                self._frames.finish(es, self._row_clock.rows)
            self._out.forward(ss, es, kind, packet)

    def _transfer(self, ss: int, es: int, packet: dict) -> None:
        out, length = self._out, packet["le_clocks"]
        if packet["le_rise"] < 0:
            out.annotate(ss, es, "command", "Command cut by the capture", "Cut", "?")
            return
        command = self._chip.commands.get(length) or Command("other", "unknown", None)
        if out.recording:
            out.event(
                {"type": "command", "ss": ss, "es": es, "name": command.name, "le_clocks": length}
            )
        if out.annotating:
            title = command.name.replace("-", " ").capitalize().replace("Vsync", "VSYNC")
            out.annotate(ss, es, "command", "%s (LE %d)" % (title, length), title, "LE%d" % length)
        if command.kind == "write":
            self._registers.write(ss, es, command, packet, self._count.update(packet, True))
        else:
            self._registers.note(command.kind)
        if command.kind == "data":
            self._frames.data(ss, es, packet, self._count.update(packet, True))
        elif command.kind in ("latch", "weak-latch"):
            self._latch(ss, es, command, packet)
        else:
            self._control_command(ss, es, command, length)

    def _control_command(self, ss: int, es: int, command: Command, length: int) -> None:
        if self._row_clock:
            self._row_clock.report()
            self._row_clock.disturb()
        if command.kind == "vsync":
            self._out.emit("vsync", ss, es)
            self._frames.vsync(ss, es)
        else:
            self._frames.command()
        if command.name == "unknown":
            text = "LE is high for %d clocks, which is no known command of the %s: is it that chip?"
            self._out.finding(
                ss, es, "unknown-command", "warning", text % (length, self._chip.name)
            )

    def _latch(self, ss: int, es: int, command: Command, packet: dict) -> None:
        self._woken = self._woken or command.kind == "latch"
        allowed = self._registers.fields.get("short_latch")
        works = self._woken or allowed
        if not works and not self._warned_dark:
            self._warned_dark = True
            cause = "no register write in the capture" if allowed is None else "short latches off"
            text = "Latch with LE %d and %s: the %s stays dark" % (
                (packet["le_clocks"], cause, self._chip.name)
            )
            if allowed is None:
                text += ", unless it was set up earlier"
            self._out.finding(ss, es, "stays-dark", "warning" if allowed is None else "error", text)
        if works or allowed is None:
            self._out.forward(ss, es, "TRANSFER", packet)
