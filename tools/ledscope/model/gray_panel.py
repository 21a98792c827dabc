"""A controller for panels whose chips hold a whole gray-scale frame."""

from dataclasses import replace
from typing import Any

from ..errors import ModelError
from .bus import BusController, Lane, Timing
from .checking import Count, Flag, Positive, Word, checked, step
from .chips import GrayChip, find
from .images import Image, lane_values, levels, lower_lanes
from .panel_chips import GrayChain
from .shift_chips import ShiftChain
from .trace import Trace


class GrayPanelController(BusController):
    """With `scanning`, the trace also has GCLK and the row lines.

    With `full_words`, gray values fill all 16 bits, whatever the chip's depth.
    """

    @checked
    def __init__(
        self,
        chip: str,
        columns: Positive = 32,
        height: Positive = 8,
        lanes: tuple[Lane, ...] = ("sdi", "g1", "b1"),
        scanning: Flag = False,
        spare: Count = 0,
        timing: Timing | None = None,
        full_words: Flag = False,
    ) -> None:
        self.spec = find(chip, GrayChip)
        self.rows, rest = divmod(height, 2 if lower_lanes(lanes) else 1)
        most = 32 if scanning else self.spec.rows_register.most_rows  # There are five row lines.
        if rest or not 1 <= self.rows <= most:
            raise ModelError(f"height: {height} is not 1 to {most} rows for each lane")
        if columns % 16:
            raise ModelError(f"columns: {columns} do not fill whole chips")
        lines = (self.rows - 1).bit_length() if scanning else 0
        super().__init__("generic", columns // 16, lanes=lanes, row_lines=lines, timing=timing)
        self.chip, self.columns, self.height = self.spec.name, columns, height
        if full_words:
            self.spec = replace(self.spec, maxval=0xFFFF, shift=0)
        self._spare = spare
        if scanning:
            self._initial["GCLK"] = 0

    @step
    def command(self, le_clocks: Count) -> None:
        self.clocks(self._spare + le_clocks, le_clocks, latch=True)

    @step
    def write_register(self, number: Word, value: Word | list[Word], preamble: Flag = True) -> None:
        """One value for all chips, or one for each; fewer make a short write.

        On a chip with addressed writes, `number` is the address.
        """
        values = value if isinstance(value, list) else [value] * self.chips
        addressed = self.spec.addressed
        if not addressed and number not in self.spec.writes:
            raise ModelError(f"number: the registers are {list(self.spec.writes)}")
        if preamble:
            self.command(self.spec.preamble)
        if not addressed:
            self.send(values, self.spec.writes[number], self._spare)
            return
        before = [[key] * self.chips for key in addressed.keys_before] if preamble else []
        after = [[key] * self.chips for key in addressed.keys_after]
        for words in [*before, [number << 8 | value for value in values], *after]:
            self.send(words, addressed.le_clocks, self._spare)

    @step
    def configure(self) -> None:
        """Write the register that holds the number of rows."""
        register = self.spec.rows_register
        self.write_register(register.number, register.value(self.rows))

    @step
    def show(self, image: Image, vsync: Flag = True, missing: Count = 0, late: Count = 0) -> None:
        """Load a frame, less its last `missing` latches. Each comes `late` clocks too late."""
        pixels = levels(image, self.columns, self.height, self.spec.maxval)
        values = {lane: lane_values(pixels, lane, lower_lanes(self.lanes)) for lane in self.lanes}
        for latch in range(16 * self.rows - missing):
            row, first = divmod(latch, 16)
            words = {
                lane: [value << self.spec.shift for value in reversed(rows[row][first::16])]
                for lane, rows in values.items()
            }
            bits = {
                lane: "0" * self._spare + "".join(f"{w:016b}" for w in reversed(chain)) + "0" * late
                for lane, chain in words.items()
            }
            self.shift(bits, self.spec.data_latch)
        if vsync:
            self.command(self.spec.vsync[0])

    @step
    def scan(self, short_row: Word | None = None) -> None:
        """Display every row once. `short_row` misses one GCLK."""
        self._need("scan", "GCLK")
        for row in range(self.rows):
            self.row(row)
            self._pulse_train("GCLK", self.spec.gclk_per_row - (row == short_row))

    def _chain(self, pins: Trace, start: int) -> ShiftChain:
        return GrayChain(pins, start, self.chips, self.spec)

    def _options(self) -> dict[str, Any]:
        return {}
