"""Pin levels over time, and their files."""

import io
import math
import random
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import itemgetter

import numpy as np
from vcd import VCDWriter

from ..errors import ModelError
from ..formats.capture import Chunk
from ..formats.units import spelled_samplerate

Change = tuple[int, str, int]  # time, pin, level

_NO_CHANGE: Change = (-(10**18), "", 0)  # follows the last one, at a time that no trace has
_SCOPE = "libsigrok"  # Nightly sigrok puts any other scope before the channels' names.
_UNITS = ((10**12, "s"), (10**9, "ms"), (10**6, "us"), (10**3, "ns"), (1, "ps"))


@dataclass(frozen=True)
class Trace:
    """Times count samples, by default nanoseconds. Changes may come in any order."""

    initial: dict[str, int]
    changes: list[Change]
    end: int
    samplerate: int = 10**9

    def instants(self) -> Iterator[tuple[int, dict[str, int], set[str]]]:
        """(time, all levels, the pins that changed). The levels are one dict, updated in place."""
        levels = dict(self.initial)
        changed: set[str] = set()
        for (time, pin, level), (next_time, _, _) in pairwise([*self.edges(), _NO_CHANGE]):
            levels[pin] = level
            changed.add(pin)
            if next_time != time:
                yield time, levels, changed
                changed = set()

    def edges(self) -> list[Change]:
        """The real changes, in the order of time. Of simultaneous ones on a pin, the last."""
        levels = dict(self.initial)
        ordered = sorted(self.changes, key=itemgetter(0, 1))
        edges = []
        for change, (next_time, next_pin, _) in pairwise([*ordered, _NO_CHANGE]):
            time, pin, level = change
            if level != levels[pin] and (next_time != time or next_pin != pin):
                levels[pin] = level
                edges.append(change)
        return edges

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
        edges = self.edges()
        first = bisect_right(edges, start, key=itemgetter(0))
        kept = edges[first : bisect_left(edges, end, key=itemgetter(0))]
        if start:
            kept = [(time - start, pin, level) for time, pin, level in kept]
        initial = self.initial | {pin: level for _, pin, level in edges[:first]}
        return replace(self, initial=initial, changes=kept, end=end - start)

    def exact_samplerate(self) -> int:
        """The lowest power of ten that loses nothing: sigrok walks every sample."""
        common = math.gcd(self.samplerate, self.end, *(time for time, _, _ in self.changes))
        return int(self.samplerate // max(10**n for n in range(13) if common % 10**n == 0))

    def sample_at(self, time: int, samplerate: int) -> int:
        """The first sample at another rate that shows what happened at `time`."""
        return -(-time * samplerate // self.samplerate)

    def resampled(self, samplerate: int) -> "Trace":
        """As an analyzer would record it; a pulse between two samples is lost."""
        changes = [(self.sample_at(t, samplerate), pin, level) for t, pin, level in self.edges()]
        end = max(self.sample_at(self.end, samplerate), changes[-1][0] + 1 if changes else 1)
        return Trace(self.initial, changes, end, samplerate)

    def to_chunk(self) -> Chunk:
        """Bit n of its levels is the nth pin."""

        def word(levels: dict[str, int]) -> int:
            return sum(level << bit for bit, level in enumerate(levels.values()))

        words = {0: word(self.initial)} | {t: word(levels) for t, levels, _ in self.instants()}
        levels = np.array(list(words.values()), np.uint32)
        return Chunk(np.array(list(words), np.int64), levels, self.end, 1.0)

    def to_vcd(self) -> str:
        """Raises ModelError if a sample is no whole number of picoseconds."""
        picoseconds, rest = divmod(10**12, self.samplerate)
        if rest:
            raise ModelError(f"samplerate: no VCD timescale is {self.samplerate} Hz; write a .sr")
        # IEEE 1364 allows only 1, 10 or 100 of a unit, so a sample may take several steps.
        step = max(10**n for n in range(13) if picoseconds % 10**n == 0)
        steps = picoseconds // step
        scale, unit = next(unit for unit in _UNITS if step % unit[0] == 0)
        count, rate = len(self.initial), spelled_samplerate(self.samplerate)
        comment = f"Acquisition with {count}/{count} channels at {rate}" if steps > 1 else ""
        text = io.StringIO()
        # No date, so that every run writes the same bytes.
        writer = VCDWriter(text, timescale=(step // scale, unit), date="", comment=comment)
        wires = {
            pin: writer.register_var(_SCOPE, pin, "wire", size=1, init=level)
            for pin, level in self.initial.items()
        }
        for time, pin, level in self.edges():
            writer.change(wires[pin], time * steps, level)
        writer.close(self.end * steps)  # sigrok drops the last change unless a timestamp follows
        return text.getvalue()
