"""Judges measured intervals against a chip's datasheet."""

import math

from . import intervals
from .chips import Chip
from .clock_rate import ClockRate
from .output import Output, quantity
from .records import FAR, MAX_CLOCKS, Burst

_NS = 10**9

# rule: (what was measured, what the LEDs do)
_WORDING = {
    "clk-width": ("CLK pulse", "a clock may be missed, which shifts the picture"),
    "le-width": ("LE high", "the latch may be missed"),
    "oe-width": ("OE pulse", "the outputs may stay dark, or light unevenly"),
    "sdi-setup": ("Data setup", "wrong bits may be shifted in"),
    "sdi-hold": ("Data hold", "wrong bits may be shifted in"),
    "le-setup": ("LE setup", "the latch may catch the data one clock late"),
    "le-hold": ("LE hold", "the latch may catch the data before it has shifted"),
}
# rule, its place in Burst.shortest, and how to list all its intervals
_PER_CLOCK = (
    ("clk-width", 1, intervals.pulse_widths),
    ("sdi-setup", 2, intervals.setups),
    ("sdi-hold", 3, intervals.holds),
)


class Timing:
    def __init__(self, out: Output, chip: Chip, samplerate: int) -> None:
        self._out = out
        self._chip = chip
        self._samplerate = samplerate
        highest = dict(chip.minimum_ns, **chip.doubtful_ns)
        # The longest interval, in samples, that is certainly too short.
        self._broken = {rule: ns * samplerate // _NS - 1 for rule, ns in chip.minimum_ns.items()}
        self._doubtful = {rule: ns * samplerate // _NS - 1 for rule, ns in highest.items()}
        self._worst = dict.fromkeys(highest, FAR // 2)
        # An interval this long is neither a fault nor a new worst case: nearly all are.
        self._dull = dict(self._worst)
        self._clock_rate = ClockRate(samplerate, out, chip.name, chip.max_clock_hz, count=1)
        self._undecided = []  # type: list[tuple[str, float]]  # rule, and the rate it needs
        self._rate_noted = False

    def burst(
        self, ss: int, burst: Burst, last_latch: int, windows: "list[tuple[int, int]]"
    ) -> None:
        es, shortest, dull = burst.end, burst.shortest, self._dull
        run = self._clock_rate.take(ss, es, shortest[0], burst.edges)
        if run:
            periods, samples = run
            self._weigh("clk-rate", samples, periods * _NS / self._chip.max_clock_hz)
        for rule, place, measure in _PER_CLOCK:
            if shortest[place] < dull[rule] and self._too_short(rule, shortest[place]):
                self._report(ss, es, rule, measure(burst))
        if burst.clocks <= MAX_CLOCKS:
            self._le(ss, burst, last_latch)
        if windows:
            self.oe_windows(ss, es, windows)
        if self._undecided:
            self._note_sample_rate(ss, es)

    def oe_windows(self, ss: int, es: int, windows: "list[tuple[int, int]]") -> None:
        """Judge the windows, and empty the list."""
        if self._too_short("oe-width", min([end - start for start, end in windows])):
            self._report(ss, es, "oe-width", {start: end - start for start, end in windows})
        del windows[:]
        if self._undecided:
            self._note_sample_rate(ss, es)

    def report_margins(self, es: int) -> None:
        """One `margin` event for each limit that the capture exercised."""
        self._clock_rate.report_margin(es)
        for rule, samples in sorted(self._worst.items()):
            if samples < FAR // 2:
                ns = self._chip.minimum_ns[rule]
                verdict = self._verdict(samples, ns)
                higher = self._chip.doubtful_ns.get(rule, ns)
                if verdict != "violated" and self._verdict(samples, higher) != "met":
                    verdict = "undecided"
                worst = samples / self._samplerate
                self._out.margin(es, rule, worst, ("min", ns / _NS, "s"), verdict)

    def _verdict(self, samples: int, minimum_ns: float) -> str:
        return intervals.verdict(samples, self._samplerate, minimum_ns, _NS)

    def _too_short(self, rule: str, samples: int) -> bool:
        if samples < self._worst[rule]:
            self._worst[rule] = samples
            self._dull[rule] = max(samples, self._doubtful[rule] + 1)
            self._weigh(rule, samples, self._chip.minimum_ns[rule])
        return bool(samples <= self._doubtful[rule])

    def _weigh(self, rule: str, samples: int, minimum_ns: float, resolution: int = 5) -> None:
        """Remember a limit that a faster sample rate would decide.

        Two samples must fit between the measurement and the limit. What is closer than
        1/`resolution` of the limit is simply at the limit, and no reason for a faster analyzer.
        """
        if self._rate_noted or self._verdict(samples, minimum_ns) != "undecided":
            return
        distance = abs(samples * _NS / self._samplerate - minimum_ns)
        needed = 2 * _NS / min(max(distance, minimum_ns / resolution), minimum_ns)
        if needed > self._samplerate:
            self._undecided.append((rule, needed))

    def _note_sample_rate(self, ss: int, es: int) -> None:
        needed = math.ceil(max(rate for _, rate in self._undecided) / 1e6) * 1000000
        rules = sorted({rule for rule, _ in self._undecided})
        text = "A sample rate of %s is too low to judge %s of the %s: sample at %s or more" % (
            quantity(self._samplerate, "Hz"),
            ", ".join(rules),
            self._chip.name,
            quantity(needed, "Hz"),
        )
        self._out.finding(ss, es, "sample-rate", "note", text, needed_hz=needed, rules=rules)
        self._rate_noted, self._undecided = True, []

    def _le(self, ss: int, burst: Burst, last_latch: int) -> None:
        edges, rise, fall = burst.edges, burst.le_rise, burst.end
        clocks, before, dull = burst.clocks, burst.before[0], self._dull
        following = clocks - burst.le_clocks  # the first clock after the rise
        rose = rise > last_latch
        # (rule, the edge of LE, samples). In the unfinished last burst, `end` is no fall.
        found = []
        if clocks and last_latch >= 0:
            found.append(("le-setup", last_latch, edges[0] - last_latch))
        if rose:
            found.append(("le-hold", rise, rise - (edges[following - 1] if following else before)))
        if rose and following < clocks:
            found.append(("le-setup", rise, edges[following] - rise))
        if rose and burst.latched:
            found.append(("le-width", rise, fall - rise))
        if burst.latched:
            found.append(("le-hold", fall, fall - (edges[-1] if clocks else before)))
        notable = [rule for rule, _, samples in found if samples < dull[rule]]
        for name in sorted(set(notable)) if notable else ():
            lengths = {at: samples for rule, at, samples in found if rule == name}
            if self._too_short(name, min(lengths.values())):
                self._report(ss, fall, name, lengths)

    def _report(self, ss: int, es: int, rule: str, lengths: "dict[int, int]") -> None:
        samples, at = min((length, at) for at, length in lengths.items())
        proven = samples <= self._broken[rule]
        threshold = self._broken[rule] if proven else self._doubtful[rule]
        count = sum(length <= threshold for length in lengths.values())
        limit = self._chip.minimum_ns[rule] if proven else self._chip.doubtful_ns[rule]
        subject, effect = _WORDING[rule]
        worst = samples / self._samplerate
        text = "%s %s%s, %s needs %d ns%s: %s" % (
            subject,
            quantity(worst, "s") if samples else "under " + quantity(1 / self._samplerate, "s"),
            " (worst of %d)" % count if count > 1 else "",
            self._chip.name,
            limit,
            "" if proven else " by the stricter of its two figures",
            effect,
        )
        excess = limit / _NS * self._samplerate / max(samples, 0.5)
        severity = "error" if proven else "warning"
        self._out.finding(
            ss, es, rule, severity, text, count=count, worst=worst, at=at, excess=excess
        )
