"""Gray data: from data latches to whole frames."""

from collections import deque

from .datasheet import OUTPUTS, PWM_CYCLE
from .output import Output, counted
from .words import held

_WHOLE_PERCENT = ["%d%%" % percent for percent in range(100)]


class Frames:
    def __init__(self, out: Output) -> None:
        self._out = out
        self._latches = deque(maxlen=OUTPUTS)  # type: deque[tuple[int, dict]]  # start, packet
        self._count = 0
        self._since_command = 0
        self._synced = False  # whether the start of this frame is in the capture
        self._loads = 0  # since the last frame that was decoded

    def command(self) -> None:
        """Any command but the two latches. No controller sends one inside a frame."""
        self._since_command = 0
        self._synced = self._synced or not self._count

    def data_latch(self, ss: int, packet: dict, chips: int) -> None:
        self._latches.append((ss, packet))
        self._count += 1
        self._since_command += 1
        if self._synced:
            self._label(packet, OUTPUTS - self._count, chips)

    def global_latch(self, ss: int, es: int, packet: dict, chips: int, mode: "bool | None") -> bool:
        """`mode` is bit 15, if known. Return whether gray data was loaded."""
        count, synced, latches = self._count, self._synced, list(self._latches)
        if count > OUTPUTS and self._since_command in (15, 16):
            count, synced = self._since_command, False  # What came earlier was no part of it.
            latches = latches[-count:]
        self._latches.clear()
        self._count = self._since_command = 0
        labelled, self._synced = synced, True
        has_data = packet["clocks"] >= 16 * chips
        sixteen = mode if mode is not None else count >= 16 or not has_data
        if not count and (mode is not False or not has_data):
            return False  # The buffers go to the outputs once more.
        self._loads += 1
        start = latches[0][0] if latches else ss
        expected = 16 if sixteen else 15
        if count == 16 and not sixteen:
            text = "16 data latches with bit 15 clear, which asks for 15: it works on known boards"
            self._out.finding(ss, es, "load-mode", "warning", text + ", but set bit 15 to be safe")
        elif count == 15 and mode and has_data and synced:
            text = "15 data latches with bit 15 set, which asks for 16: OUT0 keeps its old value"
            self._out.finding(ss, es, "load-mode", "error", text)
            return True
        elif count > expected or (count < expected and synced):
            text = "%s before the global latch, HX5042 needs %s: values reach the wrong outputs"
            text %= (counted(count, "data latch"), "15 or 16" if mode is None else expected)
            self._out.finding(ss, es, "latch-count", "error", text)
            return True
        packets = [latch for _, latch in latches]
        if count < 16 and not sixteen:
            packets.append(packet)
        placed = len(packets) == OUTPUTS or mode is not None or not has_data
        for i, latch in enumerate(packets):
            if not labelled or latch is packet:
                self._label(latch, len(packets) - 1 - i if placed else -1, chips)
        if len(packets) == OUTPUTS:
            self._publish(start, es, packets, chips, "16+1" if count == 16 else "15+1")
        else:
            self._out.annotate(start, es, "frame", "Frame cut by the capture", "Cut frame", "Cut")
        return True

    def finish(self, chips: int) -> None:
        if not self._synced:
            for _, packet in self._latches:
                self._label(packet, -1, chips)

    def _label(self, packet: dict, output: int, chips: int) -> None:
        if not self._out.annotating:
            return
        name = "OUT%d" % output if output >= 0 else "unknown output"
        spans = packet["spans"]
        for lane in sorted(packet["registers"]):
            texts = []
            for chip, gray in enumerate(held(packet, lane, min(chips, len(spans)))):
                duty = "%.4g%%" % (gray * (100 / PWM_CYCLE))
                long = "Chip %d %s: %d, duty %s" % (chip, name, gray, duty)
                texts.append(
                    [long, name + " " + duty, duty, _WHOLE_PERCENT[100 * gray // PWM_CYCLE]]
                )
            self._out.annotate_each(lane + "-gray", spans, texts)

    def _publish(self, ss: int, es: int, packets: "list[dict]", chips: int, load: str) -> None:
        line = {}
        complete = True
        for lane in sorted(packets[-1]["registers"]):
            outputs = [held(packet, lane, chips) for packet in reversed(packets)]
            gray = [list(values) for values in zip(*outputs)]
            self._out.emit("frame", ss, es, lane=lane, gray=gray, load=load)
            values = [value for chip in gray for value in chip][::-1]
            complete = complete and None not in values
            line[lane] = values if complete else [value or 0 for value in values]
        text = "Frame of %s, %s latches" % (counted(chips, "chip"), load)
        self._out.annotate(ss, es, "frame", text, "Frame", "F")
        picture = {"rows": [line], "maxval": PWM_CYCLE - 1, "complete": complete}
        picture.update(one_row=True, follows=self._loads == 1)
        self._loads = 0
        self._out.forward(ss, es, "GRAY", picture)
