"""The rate of the shift clock, the one timing limit that the datasheet gives."""

from .datasheet import MAX_CLOCK_HZ
from .output import Output, quantity


class ClockRate:
    def __init__(self, out: Output, samplerate: int) -> None:
        self._out = out
        self._samplerate = samplerate
        self._shortest_period = 1 << 59
        self._fastest = (0, 1)  # (periods, samples)

    def take(self, ss: int, es: int, packet: dict) -> None:
        period = packet["period"]
        if period >= self._shortest_period and period * MAX_CLOCK_HZ >= self._samplerate:
            return
        self._shortest_period = min(period, self._shortest_period)
        run = packet["fastest_run"]()
        self._fastest = max(self._fastest, run, key=lambda run: run[0] / (run[1] + 1))
        if self._verdict(*run) == "violated":
            rate = run[0] * self._samplerate / run[1]
            text = "CLK runs at %s, HX5042 allows %s: bits may be lost, which garbles the picture"
            text %= (quantity(rate, "Hz"), quantity(MAX_CLOCK_HZ, "Hz"))
            excess = rate / MAX_CLOCK_HZ
            self._out.finding(ss, es, "clk-rate", "error", text, worst=rate, excess=excess)

    def report_margin(self, es: int) -> None:
        periods, samples = self._fastest
        if periods:
            rate, verdict = periods * self._samplerate / samples, self._verdict(periods, samples)
            self._out.margin(es, "clk-rate", rate, ("max", MAX_CLOCK_HZ, "Hz"), verdict)

    def _verdict(self, periods: int, samples: int) -> str:
        if (samples + 1) * MAX_CLOCK_HZ <= periods * self._samplerate:
            return "violated"
        return "met" if (samples - 1) * MAX_CLOCK_HZ >= periods * self._samplerate else "undecided"
