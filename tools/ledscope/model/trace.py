"""Pin levels over time, and their VCD form."""

import io
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter

from vcd import VCDWriter

Change = tuple[int, str, int]  # time, pin, level

_UNITS = ((10**12, "s"), (10**9, "ms"), (10**6, "us"), (10**3, "ns"), (1, "ps"))


@dataclass(frozen=True)
class Trace:
    """Times count ticks of `tick_ps` picoseconds. Changes may come in any order."""

    initial: dict[str, int]
    changes: list[Change]
    end: int
    tick_ps: int = 1000

    def instants(self) -> Iterator[tuple[int, dict[str, int], set[str]]]:
        """(time, all levels, the pins that changed). The levels are one dict, updated in place."""
        levels = dict(self.initial)
        for time, group in groupby(sorted(self.changes, key=itemgetter(0)), itemgetter(0)):
            latest = {pin: level for _, pin, level in group}
            changed = {pin for pin, level in latest.items() if levels[pin] != level}
            levels.update(latest)
            if changed:
                yield time, levels, changed

    def edges(self) -> list[Change]:
        """The real changes, in the order of time."""
        return [
            (t, pin, levels[pin]) for t, levels, pins in self.instants() for pin in sorted(pins)
        ]

    def jittered(self, most: int, seed: int) -> "Trace":
        """Move each edge by up to `most` either way, but never past its neighbour on that pin."""
        chance = random.Random(seed)
        last = dict.fromkeys(self.initial, 0)
        moved = []
        for time, pin, level in self.edges():
            last[pin] = max(last[pin] + 1, time + round((2 * chance.random() - 1) * most))
            moved.append((last[pin], pin, level))
        return replace(self, changes=moved, end=max(self.end, max(last.values()) + 1))

    def cut(self, start: int, end: int) -> "Trace":
        initial = dict(self.initial)
        kept = []
        for time, pin, level in self.edges():
            if time <= start:
                initial[pin] = level
            elif time < end:
                kept.append((time - start, pin, level))
        return replace(self, initial=initial, changes=kept, end=end - start)

    def exact_tick_ps(self) -> int:
        """The coarsest power of ten that loses nothing: sigrok walks every tick."""
        common = math.gcd(self.end, *(time for time, _, _ in self.changes)) * self.tick_ps
        return int(max(10**n for n in range(13) if common % 10**n == 0))

    def sample_at(self, time: int, tick_ps: int) -> int:
        """The first sample of a slower clock that shows what happened at `time`."""
        return -(-time * self.tick_ps // tick_ps)

    def resampled(self, tick_ps: int) -> "Trace":
        """As an analyzer would record it; a pulse between two samples is lost."""
        changes = [(self.sample_at(t, tick_ps), pin, level) for t, pin, level in self.edges()]
        last = changes[-1][0] if changes else 0
        return Trace(
            self.initial, changes, max(self.sample_at(self.end, tick_ps), last + 1), tick_ps
        )

    def to_vcd(self) -> str:
        scale, unit = next(unit for unit in _UNITS if self.tick_ps % unit[0] == 0)
        text = io.StringIO()
        # No date, so that every run writes the same bytes.
        writer = VCDWriter(text, timescale=(self.tick_ps // scale, unit), date="")
        wires = {
            pin: writer.register_var("ledscope", pin, "wire", size=1, init=level)
            for pin, level in self.initial.items()
        }
        for time, pin, level in self.edges():
            writer.change(wires[pin], time, level)
        writer.close(self.end)  # sigrok drops the last change unless a timestamp follows
        return text.getvalue()
