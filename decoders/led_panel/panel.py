"""Takes the packets of the decoder below, for on/off and gray-scale panels alike."""

from .layouts import LAYOUTS, LayoutError, load_map
from .on_off import OnOffPanel
from .output import Output
from .publisher import Publisher


class Panel:
    def __init__(self, out: Output, options: dict, start: dict) -> None:
        """Raises LayoutError for a bad map."""
        layout = LAYOUTS[options["layout"]]
        if options["map"]:
            try:
                layout = layout._replace(tile=load_map(options["map"]).tile)
            except LayoutError as error:
                raise LayoutError("map=%s, %s" % (options["map"], error)) from None
        self._out = out
        self._publisher = Publisher(out, layout, options, start["samplerate"])
        self._on_off = OnOffPanel(out, self._publisher, layout, options, start)
        self._control = self._on_off.light.control

    def receive(self, ss: int, es: int, kind: str, packet: dict) -> None:
        if self._publisher.stopped:
            return
        if kind == "CONTROL":
            self._control(ss, packet)
        elif kind == "TRANSFER":
            self._on_off.transfer(ss, es, packet)
        elif kind == "GRAY":
            self._gray(ss, es, packet)
        elif kind == "IDLE":
            self._on_off.idle(es)
        elif kind == "END":
            self._on_off.finish(es)
            self._publisher.finish()
        if self._out.annotating:
            self._out.draw_findings()

    def _gray(self, ss: int, es: int, packet: dict) -> None:
        rows, maxval = packet["rows"], packet["maxval"]
        shape = (len(rows[0]["sdi"]), len(rows), sorted(rows[0]), maxval)
        facts = {"depth": maxval.bit_length()}
        lines = dict(enumerate(rows))
        self._publisher.frame(ss, es, None, shape, lines.copy, packet["complete"], facts)
