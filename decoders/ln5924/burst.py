"""One burst of pulses on CTRL, and the limits that it breaks."""

from . import datasheet
from .output import Output, counted, duration

# No firmware means this many pulses as a level.
_PWM_PULSES = 32


class Burst:
    def __init__(self, out: Output, samplerate: int, ss: int, whole: bool) -> None:
        self._out = out
        self._samplerate = samplerate
        self.ss = ss
        self.whole = whole  # False if it may have begun before the capture
        self.pulses = 0
        self.endless = False
        self.last_high = 0  # judged only if a pulse follows, and not a shutdown
        self._bad = []  # type: list[tuple[float, str, int]]  # the worst: excess, level, samples
        self._bad_count = 0

    def _time(self, level: str, samples: int) -> None:
        """Judge a high or low inside the burst. From 40 us on it is a gap, not a bad pulse."""
        step = 1e6 / self._samplerate
        shortest, longest = datasheet.PULSE_US
        micros = samples * step
        if (samples + 1) * 10**6 <= shortest * self._samplerate:
            excess = shortest / micros
        elif (samples - 1) * 10**6 >= longest * self._samplerate:
            if samples * 10**6 >= datasheet.TIMEOUT_US[0] * self._samplerate:
                return
            excess = micros / longest
        else:
            return
        self._bad_count += 1
        self._bad = [max(self._bad + [(excess, level, samples)])]

    def pulse(self, ss: int, es: int) -> None:
        self.pulses += 1
        if self.last_high:
            self._time("high", self.last_high)
        self._time("low", es - ss)
        if self.endless:
            return
        number = str(self.pulses) if self.whole else "?"
        self._out.annotate(ss, es, "pulse", "Pulse " + number, number)
        if self.pulses == _PWM_PULSES:
            self.endless = True
            self._too_many(es)
            text = "%d pulses with no pause, like PWM above 1 kHz: the chip counts them, not dims"
            self._out.finding(self.ss, es, "pwm-as-pulses", "warning", text % self.pulses)

    def close(self, es: int) -> None:
        if self._bad:
            excess, level, samples = self._bad[0]
            text = "Pulse %s %s%s, LN5924 needs %d to %d us: the count may be wrong" % (
                (level, duration(samples, self._samplerate))
                + (" (worst of %d)" % self._bad_count if self._bad_count > 1 else "",)
                + datasheet.PULSE_US
            )
            facts = {"count": self._bad_count, "worst": samples / self._samplerate}
            self._out.finding(self.ss, es, "pulse-width", "error", text, excess=excess, **facts)
        if self.pulses >= datasheet.LEVELS and not self.endless:
            self._too_many(es)

    def _too_many(self, es: int) -> None:
        pulses = counted(self.pulses, "pulse") + (" or more" if self.endless else "")
        text = "%s in one burst, LN5924 knows 0 to 15: the level is undefined" % pulses
        self._out.finding(self.ss, es, "too-many-pulses", "error", text)
