"""The floor for any decoder of a clocked bus: wait for each rising edge, and do nothing else."""

import sigrokdecode as srd


class Decoder(srd.Decoder):
    api_version = 3
    id = name = longname = desc = "wait_only"
    license = "gplv2+"
    inputs = ["logic"]
    outputs: list[str] = []
    tags = ["Util"]
    channels = ({"id": "clk", "name": "CLK", "desc": "Clock"},)

    def reset(self) -> None:
        pass

    def start(self) -> None:
        pass

    def decode(self) -> None:
        rising = {0: "r"}
        while True:
            self.wait(rising)
