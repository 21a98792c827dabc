"""The gray data between two VSYNC."""

from collections import deque

from .chips import Chip
from .output import Output, counted
from .words import held

OUTPUTS = 16
MAX_ROWS = 64
# A pause of this many times the spacing of the latches means that loading has finished.
_FINISHED = 32


class Frames:
    def __init__(self, out: Output, chip: Chip, given_rows: int, fields: "dict[str, int]") -> None:
        self._out = out
        self._chip = chip
        self._given_rows = given_rows
        self._fields = fields
        self._latches = deque(maxlen=MAX_ROWS * OUTPUTS)  # type: deque[dict[str, list]]
        self._count = self._ss = self._es = 0
        self._synced = False  # whether the start of this frame is in the capture
        self._published = False
        self._usual_rows = 0  # of the last frame between two VSYNC
        self.scanned_rows = 0  # what the row lines count up to, if they can be no more

    def command(self) -> None:
        self._synced = self._synced or not self._count

    def data(self, ss: int, es: int, packet: dict, chips: int) -> None:
        words = {lane: held(packet, lane, chips) for lane in packet["registers"]}
        row = self._count // OUTPUTS if self._synced else None
        output = OUTPUTS - 1 - self._count % OUTPUTS if self._synced else None
        if self._out.recording:
            self._out.event(
                {"type": "data", "ss": ss, "es": es, "row": row, "output": output, "words": words}
            )
        if self._out.annotating:
            self._label(words, packet["spans"], row, output)
        self._latches.append(words)
        self._ss, self._es = self._ss if self._count else ss, es
        self._count += 1
        # At once, since the capture may end before any VSYNC.
        if self._count == OUTPUTS * (self._rows() or self.scanned_rows) and not self._published:
            self._publish(0, True)

    def vsync(self, ss: int, es: int) -> None:
        count, rows = self._count, self._rows()
        expected = OUTPUTS * (rows or self._usual_rows)
        wrong = count != expected if expected else count % OUTPUTS != 0
        if count and wrong and (self._synced or count > expected > 0):
            text = "%s before VSYNC, %s: the picture is torn or shifted" % (
                counted(count, "data latch"),
                "%d rows take %d" % (expected // OUTPUTS, expected)
                if expected
                else "not whole rows",
            )
            severity = "error" if rows or count % OUTPUTS else "warning"
            self._out.finding(ss, es, "latch-count", severity, text)
        if count and not self._published:
            # A frame whose start was cut is counted back from its end.
            missing = 0 if self._synced else max(expected - count, 0) or -count % OUTPUTS
            self._publish(missing, self._synced and not wrong)
        if count and self._synced and count % OUTPUTS == 0:
            self._usual_rows = count // OUTPUTS
        self._latches.clear()
        self._count, self._synced, self._published = 0, True, False

    def finish(self, es: int, rows_on_lines: int) -> None:
        count = self._count
        if not count or self._published:
            return
        rows = self._rows() or self._usual_rows
        rested = (es - self._es) * count > _FINISHED * (self._es - self._ss)
        finished = count == OUTPUTS * rows if rows else rested and count >= OUTPUTS * rows_on_lines
        self._publish(0, self._synced and finished and count % OUTPUTS == 0)

    def _rows(self) -> int:
        return self._given_rows or self._fields.get("rows", 0)

    def _gray_format(self) -> "tuple[int, int]":
        """(maxval, how far the value is shifted left)"""
        bits, field, other = self._chip.gray_bits
        bits = other if self._fields.get(field) else bits
        return (1 << bits) - 1, 16 - bits if self._chip.left_aligned else 0

    def _label(self, words: dict, spans: list, row: "int | None", output: "int | None") -> None:
        place = "unknown row" if row is None else "row %d OUT%d" % (row, output or 0)
        maxval, shift = self._gray_format()
        long = "Chip %d " + place + ": %s"
        for lane, values in words.items():
            grays = [str(word >> shift & maxval) for word in values[: len(spans)]]
            texts = [[long % item, item[1]] for item in enumerate(grays)]
            self._out.annotate_each(lane + "-gray", spans, texts)

    def _publish(self, missing: int, complete: bool) -> None:
        self._published = True
        latches, last = list(self._latches), self._latches[-1]
        chips = len(last["sdi"])
        count = max(self._rows(), -(-(missing + len(latches)) // OUTPUTS))
        rows = [{lane: [0] * (OUTPUTS * chips) for lane in last} for _ in range(count)]
        maxval, shift = self._gray_format()
        for n, words in enumerate(latches, missing):
            for lane, line in rows[n // OUTPUTS].items():
                values = words[lane]
                if len(values) != chips or values[-1] is None:
                    complete = complete and len(values) > chips and None not in values[:chips]
                    values = [value or 0 for value in values + [0] * chips][:chips]
                line[n % OUTPUTS :: OUTPUTS] = [v >> shift & maxval for v in reversed(values)]
        ss, es, out = self._ss, self._es, self._out
        out.emit("frame", ss, es, rows=count, latches=self._count, complete=complete)
        name = "Frame" if complete else "Incomplete frame"
        long = "%s: %s, %s" % (name, counted(count, "row"), counted(self._count, "data latch"))
        out.annotate(ss, es, "frame", long, name, "F")
        if self._synced or complete or (missing and self._rows()):
            out.forward(ss, es, "GRAY", {"rows": rows, "maxval": maxval, "complete": complete})
