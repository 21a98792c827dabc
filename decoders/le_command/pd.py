"""The adapter between sigrok and the LE-length protocols.

OUTPUT_PYTHON carries (kind, dict). For an on/off chip these are the packets of shift_latch, less
the transfers that latch nothing. A gray-scale chip replaces TRANSFER and CONTROL with

GRAY  A frame: rows (for each, lane id to the values from left to right), maxval, complete.
"""

import sigrokdecode as srd

from .chips import CHIPS
from .frames import MAX_ROWS
from .output import EVENTS_OUTPUT, LANES, Output, rows, with_findings
from .protocol import Protocol
from .survey import Survey
from .words import has_16_bits

_CLASSES = with_findings(
    (("command", "Command"), ("frame", "Frame"), ("fit", "Chips that fit"))
    + tuple((lane + "-gray", lane.upper() + " gray value") for lane in LANES)
    + tuple((lane + "-register", lane.upper() + " register word") for lane in LANES)
)
_LAYOUT = (
    [("commands", "Commands", "command")]
    + [(lane + "-values", lane.upper(), lane + "-gray", lane + "-register") for lane in LANES]
    + [("frames", "Frames", "frame"), ("fits", "Fits", "fit")]
)
OPTIONS = (
    {
        "id": "chip",
        "desc": "Chip",
        "default": "unknown",
        "values": ("unknown",) + tuple(sorted(CHIPS)),
    },
    {"id": "rows", "desc": "Scan rows (0 = infer)", "default": 0, "range": (0, MAX_ROWS)},
)


class Decoder(srd.Decoder):
    api_version = 3
    id = "le_command"
    name = "LE commands"
    longname = "LED panel drivers (FM6126A, ICN2038S, ICN2053, FM6353, MBI5153, FM6373)"
    desc = "LE-length commands of FM6126A, ICN2038S, ICN2053, FM6353, MBI5153 and FM6373."
    license = "gplv2+"
    inputs = ["shift_latch"]
    # The same id as below, or PulseView would not offer led_panel on all three.
    outputs = ["shift_latch"]
    tags = ["Display", "IC", "Lighting"]
    options = OPTIONS  # type: srd.Options
    annotations = _CLASSES
    annotation_rows = rows(_CLASSES, *_LAYOUT)
    binary = (EVENTS_OUTPUT,)

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.logic = None  # type: Protocol | Survey | None

    def start(self) -> None:
        self.out = Output(self)

    def decode(self, ss: int, es: int, data: "tuple[str, dict]") -> None:
        kind, packet = data
        if (
            kind == "START"
            and self.out.accepts(OPTIONS, self.options)
            and has_16_bits(self.out, packet)
        ):
            known = self.options["chip"] in CHIPS
            self.logic = Protocol(self.out, self.options) if known else Survey(self.out)
        if self.logic:
            self.logic.receive(ss, es, kind, packet)
