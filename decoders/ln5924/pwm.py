"""Recognises PWM on CTRL: single highs and lows that repeat at a steady period."""

from . import datasheet
from .output import Output, duration, quantity

# Anything slower is blinking.
_SLOWEST_HZ = 20
# Fewer single pulses than this, evenly spaced, may well be meant as pulses.
_PROOF_OF_PWM = 4


class Pwm:
    def __init__(self, out: Output, samplerate: int, timeout: int) -> None:
        self._out = out
        self._samplerate = samplerate
        self._timeout = timeout
        self._last = None  # type: tuple[int, int, int] | None  # rise, fall, next rise
        self._cycles = 0  # in this steady run
        self._said = set()  # type: set[str]
        self.period = 0  # in samples, while the chip is really being dimmed

    def stop(self) -> None:
        self._last, self._cycles, self.period = None, 0, 0
        self._said.clear()

    def cycle(self, rise: int, fall: int, end: int) -> None:
        period = end - rise
        # Two short halves are a pulse of a burst.
        if max(fall - rise, end - fall) < self._timeout or period * _SLOWEST_HZ > self._samplerate:
            self.stop()
            return
        last = self._last
        if (
            last is None
            or abs(last[2] - last[0] - period) > period // 10 + 2
            or (last[2] - last[1] < self._timeout) != (end - fall < self._timeout)
        ):
            self.stop()
        else:
            if not self._cycles:
                self._report(*last)
            self._report(rise, fall, end)
        self._last = (rise, fall, end)

    def _report(self, rise: int, fall: int, end: int) -> None:
        period, low = end - rise, end - fall
        frequency, duty = self._samplerate / period, (fall - rise) / period
        quickest, slowest = datasheet.TIMEOUT_US
        self._cycles += 1
        if low * 10**6 < slowest * self._samplerate and self._cycles >= _PROOF_OF_PWM:
            text = "PWM low for %s, LN5924 needs %d us to shut down: it %s a pulse, and not dim"
            certain = low * 10**6 < quickest * self._samplerate
            reading = "will count" if certain else "may count"
            text %= (duration(low, self._samplerate), slowest, reading)
            self._once(rise, end, "pwm-as-pulses", text)
        self.period = period if low >= self._timeout else 0
        if not self.period:
            return
        current = duty * datasheet.FULL_CURRENT_MA  # type: float | None
        if (period + 1) * datasheet.MAX_PWM_HZ <= self._samplerate:
            current = None
            text = "PWM at %s, LN5924 asks for under 1 kHz: the current may not follow the duty"
            self._once(rise, end, "pwm-rate", text % quantity(frequency, "Hz"))
        self._out.emit("pwm", rise, end, frequency_hz=frequency, duty=duty, current_ma=current)
        percent = "%.3g%%" % (100 * duty)
        mean = "current unknown" if current is None else "mean %.3g mA" % current
        long = "PWM %s, duty %s, %s" % (quantity(frequency, "Hz"), percent, mean)
        self._out.annotate(rise, end, "pwm", long, "PWM " + percent, percent)

    def _once(self, ss: int, es: int, rule: str, text: str) -> None:
        if rule not in self._said:
            self._said.add(rule)
            self._out.finding(ss, es, rule, "warning", text)
