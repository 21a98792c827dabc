"""The floor for any decoder of a clocked bus: wait for edges, and do nothing else."""

import sigrokdecode as srd

_CONDITIONS = {
    "clock": {0: "r"},
    # What shift_latch must wait for: with chip=generic, and with a named chip.
    "generic": [{0: "r"}, {1: "e"}, {0: "r", 2: "n"}],
    "timed": [{0: "e"}, {2: "e"}, {1: "e"}],
}


class Decoder(srd.Decoder):
    api_version = 3
    id = name = longname = desc = "wait_only"
    license = "gplv2+"
    inputs = ["logic"]
    outputs: list[str] = []
    tags = ["Util"]
    channels = ({"id": "clk", "name": "CLK", "desc": "Clock"},)
    optional_channels = tuple({"id": pin, "name": pin, "desc": pin} for pin in ("le", "sdi"))
    options: "srd.Options" = ({"id": "edges", "desc": "What to wait for", "default": "clock"},)

    def reset(self) -> None:
        pass

    def start(self) -> None:
        pass

    def decode(self) -> None:
        conditions = _CONDITIONS[self.options["edges"]]
        while True:
            self.wait(conditions)
