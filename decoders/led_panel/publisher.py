"""Hands finished frames to the host: event, annotations and pictures."""

from collections.abc import Callable

from . import pictures
from .layouts import Layout, LayoutError, Placement
from .output import Output, counted, quantity


class Publisher:
    def __init__(self, out: Output, layout: Layout, options: dict, samplerate: int) -> None:
        self._out = out
        self._layout = layout
        self._panels = options["panels"]
        self._png_frame = options["png_frame"]
        self._samplerate = samplerate
        self._placements = {}  # type: dict[tuple[int, int], Placement]
        self._said = set()  # type: set[str]
        self._complete = 0
        self._previous_start = None  # type: int | None
        self._fallback = None  # type: tuple[int, int, Callable[[], pictures.Picture]] | None
        self.stopped = False  # set when any picture would be wrong

    def once(self, ss: int, es: int, rule: str, severity: str, text: str, stop: bool) -> None:
        if rule not in self._said and not self.stopped:
            self._said.add(rule)
            self._out.finding(ss, es, rule, severity, text)
        self.stopped = self.stopped or stop

    def frame(
        self,
        ss: int,
        es: int,
        until: "int | None",
        shape: "tuple[int, int, list[str], int]",
        lines: "Callable[[], dict]",
        complete: bool,
        facts: dict,
    ) -> None:
        """`shape` is bits a row, rows, lanes and maxval; `until` is the next frame's start."""
        bits, rows, lanes, maxval = shape
        placement = self._placement(ss, es, bits, rows, complete)
        if placement is None or self.stopped:
            return
        event = {
            "width": placement.width,
            "height": pictures.height_of(placement, lanes),
            "complete": complete,
            "rows": rows,
        }  # type: dict
        event.update(self._timing(ss, until, complete, facts))
        self._out.emit("frame", ss, es, **event)
        if self._out.annotating:
            self._annotate(ss, es, event)

        def draw() -> pictures.Picture:
            return pictures.draw(placement, lanes, lines(), maxval)

        self._out.forward(ss, es, "PICTURE", {"draw": draw, "complete": complete})
        self._complete += complete
        longest = not self._fallback or es - ss > self._fallback[1] - self._fallback[0]
        if complete or (longest and not self._complete):
            self._fallback = (ss, es, draw)
        if complete and self._out.drawing:
            picture = draw()
            self._out.binary(ss, es, "ppm", pictures.to_ppm(picture))
            if self._complete == self._png_frame:
                self._out.binary(ss, es, "png", pictures.to_png(picture))

    def finish(self) -> None:
        """With fewer frames than asked for, `png` is the last one, or else the longest cut one."""
        if self._complete < self._png_frame and self._fallback and self._out.drawing:
            ss, es, draw = self._fallback
            if not self.stopped:
                self._out.binary(ss, es, "png", pictures.to_png(draw()))

    def _placement(
        self, ss: int, es: int, bits: int, rows: int, complete: bool
    ) -> "Placement | None":
        if (bits, rows) not in self._placements:
            try:
                tile = self._layout.tile(max(bits // self._panels, 1), rows)
                self._placements = {(bits, rows): Placement(tile, bits, rows)}
            except LayoutError as error:
                if complete:
                    text = "The layout does not fit, since %s: no picture is drawn" % error
                    self.once(ss, es, "layout-mismatch", "error", text, False)
                return None
        return self._placements[bits, rows]

    def _timing(self, ss: int, until: "int | None", complete: bool, facts: dict) -> dict:
        previous, self._previous_start = self._previous_start, ss if complete else None
        period = until - ss if until else ss - previous if previous is not None else 0
        period = period if complete else 0
        lit = facts.get("lit")
        return {
            "planes": facts.get("planes"),
            "depth": facts.get("depth"),
            "refresh_hz": self._samplerate / period if period and self._samplerate else None,
            "duty": min(lit / period, 1) if lit and period else None,
        }

    def _annotate(self, ss: int, es: int, event: dict) -> None:
        size = "%dx%d" % (event["width"], event["height"])
        if not event["complete"]:
            self._out.annotate(ss, es, "frame", "Incomplete frame, " + size, "Incomplete", "?")
            return
        self._out.annotate(ss, es, "frame", "Frame %d, %s" % (self._complete + 1, size), size, "F")
        parts = ["%d-bit colour" % event["depth"]]
        if (event["planes"] or 0) > 1:
            parts[0] += " in " + counted(event["planes"], "plane")
        if event["refresh_hz"]:
            what = "refresh " if event["planes"] else "frame rate "
            parts.append(what + quantity(event["refresh_hz"], "Hz"))
        if event["duty"]:
            parts.append("duty %.3g%%" % (100 * event["duty"]))
        self._out.annotate(ss, es, "quality", ", ".join(parts), parts[0], "%d bit" % event["depth"])
