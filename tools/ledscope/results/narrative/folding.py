"""Replaces the repeats of an entry, or of a cycle of entries, by one line."""

from collections.abc import Iterable, Iterator
from itertools import islice

from ...terminal import plural
from .entry import Entry, Variation
from .units import instant

# In entries: a latch and an OE window for each of 16 rows in 16 shades.
_LONGEST_CYCLE = 512
# A fold takes a line itself, so one repeated line is better shown.
_FEWEST_FOLDED = 2


def folded(entries: Iterable[Entry], samplerate: int) -> Iterator[Entry]:
    """Runs go first, and then cycles, which may hold runs and shorter cycles."""
    stream = iter(entries)
    for longest in (1, 8, _LONGEST_CYCLE):
        stream = _fold(_Window(stream), longest, samplerate)
    return stream


class _Window:
    """The next entries of a stream."""

    def __init__(self, stream: Iterator[Entry]) -> None:
        self._stream = stream
        self._entries: list[Entry] = []
        self._keys: list[object] = []

    def keys(self, count: int) -> list[object]:
        """At least so many, unless the stream ends."""
        for entry in islice(self._stream, max(count - len(self._keys), 0)):
            self._entries.append(entry)
            self._keys.append(entry.key)
        return self._keys

    def take(self, count: int) -> list[Entry]:
        taken = self._entries[:count]
        del self._entries[:count], self._keys[:count]
        return taken


def _fold(window: _Window, longest: int, samplerate: int) -> Iterator[Entry]:
    while keys := window.keys(2 * longest + _FEWEST_FOLDED):
        period = _period(keys, longest)
        pattern = keys[:period]
        cycle = window.take(period or 1)
        yield from cycle
        if not period:
            continue
        variation, times, start, end = Variation(), 0, 0, 0
        while window.keys(period)[:period] == pattern:
            repeat = window.take(period)
            if not times:
                start = repeat[0].start
            times += 1
            for entry in repeat:
                variation.add(entry.variation)
                end = max(end, entry.end)
        text = _told(cycle, times, variation, end, samplerate)
        yield Entry(start, end, text, (*pattern, times), tone="fold", variation=variation)


def _period(keys: list[object], longest: int) -> int:
    """Of the shortest cycle that the keys start with, or 0."""
    period = 0
    while True:
        try:
            period = keys.index(keys[0], period + 1, longest + 1)
        except ValueError:
            return 0
        repeated = max(period, _FEWEST_FOLDED)
        if keys[period : period + repeated] == keys[:repeated]:
            return period


def _told(cycle: list[Entry], times: int, variation: Variation, end: int, samplerate: int) -> str:
    shown = Variation()
    for entry in cycle:
        shown.add(entry.variation)
    nouns = [entry.noun for entry in cycle if entry.noun]
    if len(cycle) == 1 and nouns:
        text = f"{times} more {plural(times, nouns[0])} like it"
    elif len(cycle) == 1:
        text = f"{times} more like it"
    elif nouns.count("frame") == 1 and all(entry.tone != "fold" for entry in cycle):
        text = f"{times} more {plural(times, 'frame')} like it (the last {len(cycle)} steps)"
    else:
        text = f"the last {len(cycle)} steps, {times} more {plural(times, 'time')}"
    text = f"... {text}, until {instant(end, samplerate)}"
    details = variation.beyond(shown, samplerate)
    return f"{text}: {'; '.join(details)}" if details else text
