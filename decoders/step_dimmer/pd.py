"""The adapter between sigrok and the dimmers that step on each pulse."""

import sigrokdecode as srd

from .chips import IDS, PARTS
from .dimmer import Dimmer
from .output import EVENTS_OUTPUT, Output, SigrokSink, rows, with_findings

_CLASSES = with_findings(
    (
        ("pulse", "Step"),
        ("enable", "Enable"),
        ("level", "Level"),
        ("off", "Shutdown"),
        ("pwm", "PWM cycle"),
    )
)

OPTIONS = ({"id": "chip", "desc": "Chip", "default": IDS[0], "values": IDS},)


class Decoder(srd.Decoder):
    api_version = 3
    id = "step_dimmer"
    name = "Step dimmer"
    longname = "Stepping backlight LED drivers: " + ", ".join(PARTS)
    desc = "One-wire dimmers that step down on each pulse."
    license = "gplv2+"
    inputs = ["logic"]
    outputs = []  # type: list[str]
    tags = ["IC", "Lighting"]
    channels = ({"id": "ctrl", "name": "CTRL", "desc": "Control pin, also called EN"},)
    options = OPTIONS  # type: srd.Options
    annotations = _CLASSES
    annotation_rows = rows(
        _CLASSES,
        ("pulses", "Pulses", "pulse", "enable"),
        ("levels", "Levels", "level", "off"),
        ("pwms", "PWM", "pwm"),
    )
    binary = (EVENTS_OUTPUT,)

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.samplerate = 0

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.samplerate = value

    def start(self) -> None:
        self.out = Output(SigrokSink(self))

    def decode(self) -> None:
        if not self.out.accepts(OPTIONS, self.options):
            return
        (level,) = self.wait()
        dimmer = Dimmer(self.out, self.options, self.samplerate, level)
        try:
            self._follow(dimmer, level)
        except (EOFError, SystemError):  # the end of the data, in nightly builds and in 0.5
            dimmer.finish()
            raise

    def _follow(self, dimmer: Dimmer, level: int) -> None:
        while True:
            conditions = [{0: "e"}]  # type: list[dict]
            if dimmer.deadline is not None:
                conditions.append({"skip": dimmer.deadline - self.samplenum})
            (now,) = self.wait(conditions)
            if now == level:
                dimmer.expire()
            else:
                level = now
                dimmer.edge(self.samplenum)
