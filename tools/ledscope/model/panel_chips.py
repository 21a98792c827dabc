"""Panel drivers with LE-length commands, simulated from their pins."""

from .chips import GrayChip, OnOffCommandChip
from .shift_chips import ShiftChain
from .trace import Trace


class CommandChain(ShiftChain):
    """Chips whose registers are written with LE-length commands."""

    def emit_register(self, le_clocks: int) -> None:
        words = {lane.lower(): self.seen_words(lane) for lane in self.lanes}
        self.emit("le_command", "register", le_clocks=le_clocks, words=words)


class OnOffCommandChain(CommandChain):
    """Tells the register writes among the latches."""

    def __init__(self, pins: Trace, start: int, chips: int, chip: OnOffCommandChip) -> None:
        super().__init__(pins, start, chips)
        self._chip = chip

    def latched(self, le_clocks: int) -> None:
        if le_clocks in self._chip.writes.values() and self.le_rise > self.start:
            self.emit_register(le_clocks)


class GrayChain(CommandChain):
    """Counts the data latches of each frame, from one VSYNC to the next."""

    def __init__(self, pins: Trace, start: int, chips: int, chip: GrayChip) -> None:
        super().__init__(pins, start, chips)
        self._chip = chip
        self._latches = 0
        self._placed = False  # whether a capture can tell which latch of the frame this is

    def latched(self, le_clocks: int) -> None:
        seen = self.le_rise > self.start
        if le_clocks == self._chip.data_latch:
            row, output = divmod(self._latches, 16) if self._placed else (None, None)
            self._latches += 1
            if seen:
                words = {lane.lower(): self.seen_words(lane) for lane in self.lanes}
                output = None if output is None else 15 - output
                self.emit("le_command", "data", row=row, output=output, words=words)
            return
        if le_clocks in self._chip.vsync:
            self._latches = 0
            if seen:
                self.emit("le_command", "vsync")
        elif le_clocks in self._chip.write_lengths and seen:
            self.emit_register(le_clocks)
        self._placed = self._placed or (seen and not self._latches)
