"""OE windows and row changes."""

from .output import Output, duration
from .pins import B1, B2, CLK, CONTROL_MASK, IDS, LE, OE, ROW_MASK, ROWS, SDO, A, B, D, E

# (optional pin, the pin whose signal a host may have given it as well)
_MIRRORS = [(row, pin) for row in ROWS for pin in (CLK, LE)]
_MIRRORS += [(B1, B), (B2, B), (OE, E), (SDO, D)]
# Two pins that have made this many changes together, and none apart, are one wire.
_MIRROR_PROOF = 3


class Control:
    def __init__(self, out: Output, probed: int, samplerate: int, lit_level: int) -> None:
        self._out = out
        self._samplerate = samplerate
        self._lit_level = lit_level
        self.probed = probed
        self.windows = []  # type: list[tuple[int, int]]  # finished, and not yet timed
        self.keep_windows = False
        self.suspects = {pair: 0 for pair in _MIRRORS if all(probed >> p & 1 for p in pair)}
        self._hidden = 0  # row lines that may still be CLK or LE under another name
        self._raw = self._pins = 0
        self._lit_since = self._row_since = 0

    def begin(self, pins: int) -> None:
        self._raw = pins
        self.unmask(0, pins)
        self._pins = pins & self.probed & ~self._hidden

    def state(self, gclks: int) -> dict:
        oe = self._pins >> OE & 1 if self.probed & 1 << OE else None
        return {"oe": oe, "row": self._pins >> A, "gclks": gclks}

    def change(self, sample: int, pins: int, gclks: int) -> None:
        if self.suspects:
            self.unmask(sample, pins)
        pins &= self.probed & ~self._hidden
        changed = (pins ^ self._pins) & self.probed & CONTROL_MASK
        if not changed:
            return
        if changed & 1 << OE:
            if pins >> OE & 1 == self._lit_level:
                self._lit_since = sample
            else:
                self._end_window(sample, self._lit_since > 0)
        if changed & ROW_MASK:
            self._end_row(sample)
        self._pins = pins
        self._out.forward(sample, sample, "CONTROL", self.state(gclks))

    def finish(self, sample: int) -> None:
        if self.probed & 1 << OE and self._pins >> OE & 1 == self._lit_level:
            self._end_window(sample, False)
        if self.probed & ROW_MASK:
            self._end_row(sample)

    def unmask(self, sample: int, pins: int) -> None:
        """Drop the suspicion of pins that differ; disconnect those proven to be a mirror."""
        moved, self._raw = pins ^ self._raw, pins
        self._hidden = 0
        for pin, source in sorted(self.suspects):
            together = self.suspects.pop((pin, source)) + (moved >> source & 1)
            if (pins >> pin ^ pins >> source) & 1:
                continue
            if together < _MIRROR_PROOF:
                self.suspects[pin, source] = together
                self._hidden |= 1 << pin & ROW_MASK
            else:
                self.probed &= ~(1 << pin)
                text = "Channel %s carries the same signal as %s: it is ignored from here on"
                self._out.finding(
                    sample, sample, "mirrored-pin", "note", text % (IDS[pin], IDS[source])
                )

    def _end_window(self, es: int, complete: bool) -> None:
        ss, out = self._lit_since, self._out
        if complete and self.keep_windows:
            self.windows.append((ss, es))
        if out.recording:
            seconds = (es - ss) / self._samplerate if complete and self._samplerate else None
            out.event({"type": "enable", "ss": ss, "es": es, "seconds": seconds})
        if out.annotating:
            length = duration(es - ss, self._samplerate)
            if complete:
                out.annotate(ss, es, "enable", "Lit for " + length, length, "On")
            else:
                out.annotate(ss, es, "enable", "Lit, cut by the capture", "Lit", "On")

    def _end_row(self, es: int) -> None:
        ss, self._row_since = self._row_since, es
        row, out = self._pins >> A, self._out
        if out.recording:
            out.event({"type": "row", "ss": ss, "es": es, "value": row})
        if out.annotating:
            out.annotate(ss, es, "row", "Row lines %d" % row, "Row %d" % row, str(row))
