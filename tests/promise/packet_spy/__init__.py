"""Somebody else's decoder: it stacks on ours, and lists the keys of each kind of packet."""

import sigrokdecode as srd


class Decoder(srd.Decoder):
    api_version = 3
    id = name = longname = desc = "packet_spy"
    license = "gplv2+"
    inputs = ["shift_latch", "led_panel"]  # noqa: RUF012
    outputs = []  # noqa: RUF012
    tags = ["Util"]  # noqa: RUF012
    binary = (("keys", "A line for each key"),)

    def reset(self):
        pass

    def start(self):
        self.output = self.register(srd.OUTPUT_BINARY)
        self.seen = set()

    def decode(self, ss, es, data):
        kind, packet = data
        lines = {kind + (" is a dict" if isinstance(packet, dict) else " is no dict")}
        for key, value in packet.items():
            lines.add(f"{kind} has {key}" + ("()" if callable(value) else ""))
        for line in sorted(lines - self.seen):
            self.put(ss, es, self.output, [0, f"{line}\n".encode()])
        self.seen |= lines
