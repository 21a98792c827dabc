"""The adapter between sigrok and the LN5924's pulse coding."""

import sigrokdecode as srd

from .datasheet import TIMEOUT_US, TYPICAL_TIMEOUT_US
from .dimmer import Dimmer
from .output import EVENTS_OUTPUT, Output, SigrokSink, rows, with_findings

_CLASSES = with_findings(
    (
        ("pulse", "Counted pulse"),
        ("enable", "Enable"),
        ("level", "Level"),
        ("off", "Shutdown"),
        ("pwm", "PWM cycle"),
    )
)

OPTIONS = (
    {
        "id": "timeout",
        "desc": "End of burst and shutdown after (us)",
        "default": TYPICAL_TIMEOUT_US,
        "range": TIMEOUT_US,
    },
)


class Decoder(srd.Decoder):
    api_version = 3
    id = "ln5924"
    name = "LN5924"
    longname = "LN5924 backlight LED driver"
    desc = "One-wire pulse coding and PWM dimming of the LN5924."
    license = "gplv2+"
    inputs = ["logic"]
    outputs = []  # type: list[str]
    tags = ["IC", "Lighting"]
    channels = ({"id": "ctrl", "name": "CTRL", "desc": "Control pin, also called EN or CE"},)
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
