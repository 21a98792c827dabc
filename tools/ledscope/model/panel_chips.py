"""Panel drivers with LE-length commands, simulated from their pins."""

from dataclasses import dataclass

from construct import BitsInteger, BitStruct, Construct, Flag, Padding

from .shift_chips import ShiftChain
from .trace import Trace

ICN2053_REGISTER_1 = BitStruct(
    Padding(3),
    "last_row" / BitsInteger(5),
    "other" / BitsInteger(2),
    "gclk" / BitsInteger(2),
    Padding(4),
)
MBI5153_REGISTER_1 = BitStruct(
    "other" / BitsInteger(3),
    "last_row" / BitsInteger(5),
    "thirteen_bits" / Flag,
    "gclk_multiplier" / Flag,
    "gain" / BitsInteger(6),
)
FM6373_WORD = BitStruct("address" / BitsInteger(8), "last_row" / BitsInteger(8))
FM6373_KEYS = (0x00AA, 0x01AA, 0x0055, 0x0155)
DATA, PREAMBLE = 1, 14


@dataclass(frozen=True)
class GrayChip:
    vsync: tuple[int, ...]  # LE lengths
    writes: dict[int, int]  # register to LE length
    rows_register: Construct
    rows_fields: dict[str, int]  # its other fields, as drivers set them
    maxval: int
    shift: int  # of a gray value within its word
    gclk_per_row: int

    def rows_word(self, rows: int) -> int:
        built = self.rows_register.build(self.rows_fields | {"last_row": rows - 1})
        return int.from_bytes(built, "big")


_MBI5153_FIELDS = {"other": 6, "thirteen_bits": 0, "gclk_multiplier": 0, "gain": 15}
GRAY_CHIPS = {
    "icn2053": GrayChip(
        (3,),
        {1: 4, 2: 6, 3: 8, 4: 10, 5: 2},
        ICN2053_REGISTER_1,
        {"other": 1, "gclk": 3},
        65535,
        0,
        138,
    ),
    # The number of GCLK for each row is a stand-in on these two; only its steadiness is checked.
    "mbi5153": GrayChip((2, 3), {1: 4, 2: 8}, MBI5153_REGISTER_1, _MBI5153_FIELDS, 16383, 2, 16),
    "fm6373": GrayChip((3,), {0: 5}, FM6373_WORD, {"address": 2}, 8191, 0, 1),
}


class CommandChain(ShiftChain):
    def emit_register(self, le_clocks: int) -> None:
        words = {lane.lower(): self.seen_words(lane) for lane in self.lanes}
        self.emit("le_command", "register", le_clocks=le_clocks, words=words)


class Fm6126aChain(CommandChain):
    def latched(self, le_clocks: int) -> None:
        if le_clocks in (11, 12) and self.le_rise > self.start:
            self.emit_register(le_clocks)


class GrayChain(CommandChain):
    def __init__(self, pins: Trace, start: int, chips: int, chip: GrayChip) -> None:
        super().__init__(pins, start, chips)
        self._chip = chip
        self._latches = 0
        self._placed = False  # whether a capture can tell which latch of the frame this is

    def latched(self, le_clocks: int) -> None:
        seen = self.le_rise > self.start
        if le_clocks == DATA:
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
        elif le_clocks in self._chip.writes.values() and seen:
            self.emit_register(le_clocks)
        self._placed = self._placed or (seen and not self._latches)
