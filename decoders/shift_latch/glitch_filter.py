"""Drops short pulses from CLK and LE before they reach the collector."""

from collections import deque

from .collector import Collector
from .pins import CLK, IDS, LE


class GlitchFilter:
    """Holds changes back until each edge of CLK and LE has lasted, so edges keep their time."""

    def __init__(self, collector: Collector, pins: int) -> None:
        self._collector = collector
        self._length = collector.plan.filter
        self._raw = self._passed = pins
        # [sample, mask of the pins that change, mask of the pins whose pulse was dropped]
        self._waiting = deque()  # type: deque[list[int]]
        self._unproven = {}  # type: dict[int, list[int]]
        collector.begin(_levels(pins))

    def feed(self, sample: int, pins: int) -> None:
        self._release(sample)
        change = [sample, pins ^ self._raw, 0]
        self._raw = pins
        for pin in (CLK, LE):
            if change[1] & 1 << pin:
                start = self._unproven.pop(pin, None)
                if start and sample - start[0] < self._length:
                    start[1] ^= 1 << pin
                    change[1] ^= 1 << pin
                    start[2] |= 1 << pin
                else:
                    self._unproven[pin] = change
        self._waiting.append(change)

    def due(self) -> "int | None":
        """The sample at which the oldest waiting change can pass."""
        return self._waiting[0][0] + self._length if self._waiting else None

    def rest(self, now: int) -> None:
        """Nothing has changed until `now`."""
        self._release(now)
        if not self._waiting:
            self._collector.bus.advance(now)

    def _release(self, now: int) -> None:
        while self._waiting and self._waiting[0][0] + self._length <= now:
            sample, changed, dropped = self._waiting.popleft()
            if dropped:
                self._collector.bus.filtered(sample)
            self._passed ^= changed
            self._collector.step(sample, _levels(self._passed), changed)

    def flush(self) -> None:
        if self._waiting:
            self._release(self._waiting[-1][0] + self._length)


def _levels(pins: int) -> "list[int]":
    return [pins >> pin & 1 for pin in range(len(IDS))]
