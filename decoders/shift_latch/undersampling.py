"""Tells when the analyzer has lost edges of the clock.

No one transfer shows it: each sign below also has an innocent cause now and then. The verdict
is reached when they keep coming.
"""

from bisect import bisect_left, bisect_right
from collections import deque

from . import intervals
from .records import MAX_CLOCKS, Burst

# A verdict takes this many transfers with a sign, among so many. A fault of the wiring or a
# burst of garbage leaves fewer.
_SIGNS = 6
_WINDOW = 48
# The signs must also go on for this many samples: analyzers may end on a block of garbage.
_LASTING = 512
# At this many samples to a period, one half of the clock is a single sample.
_TIGHT_PERIOD = 3
# Data that has a bit or more in every second sample changes this closely.
_CLOSE = 2
# Shorter transfers are commands or scraps, whose lengths say nothing.
_FEWEST_CLOCKS = 6

RESTLESS_DATA = "data moves more than once in a clock period"
UNSTEADY_COUNT = "the number of clocks in a transfer is unsteady"


class Undersampling:
    """Looks at each transfer in turn. `sign` is set once the verdict is reached."""

    def __init__(self, width: int) -> None:
        self._width = width
        self.sign = None  # type: str | None
        self.since = 0  # the sample of the first sign that led to the verdict
        self.in_doubt = False
        self._transfers = 0
        self._doubt_until = 0  # a number of transfers
        self._signs = deque()  # type: deque[tuple[int, int, str]]  # transfer, sample, sign
        self._narrow = False  # whether a pulse of CLK was seen in only one sample
        self._previous = (0, 0, 0)  # clocks, samples from the first to the last, LE length

    def take(self, burst: Burst, detailed: bool) -> None:
        """If `detailed`, the burst has every edge of clock and data."""
        if not 0 < burst.clocks <= MAX_CLOCKS:
            return
        self._transfers += 1
        sign = None
        if detailed:
            self._narrow = self._narrow or burst.shortest[1] == 1
            if _restless(burst):
                sign = RESTLESS_DATA
            elif self._transfers <= 2 and self._tight(burst) and not self._whole(burst.clocks):
                self._doubt_until = _WINDOW  # There is nothing to compare its length with yet.
        if burst.clocks >= _FEWEST_CLOCKS:
            if not sign and burst.clocks != self._previous[0] and self._unsteady(burst, detailed):
                sign = UNSTEADY_COUNT
            self._previous = (burst.clocks, burst.edges[-1] - burst.edges[0], burst.le_clocks)
        if sign:
            self._add(burst, sign)
        self.in_doubt = self._transfers < self._doubt_until

    def conclude(self) -> None:
        """The capture has ended. If it is short, signs in half of its transfers are enough."""
        if not self.sign and len(self._signs) >= max(2, self._transfers / 2):
            _, self.since, self.sign = self._signs[0]

    def _add(self, burst: Burst, sign: str) -> None:
        signs = self._signs
        signs.append((self._transfers, burst.edges[0], sign))
        while signs[0][0] <= self._transfers - _WINDOW:
            signs.popleft()
        self._doubt_until = self._transfers + _WINDOW
        if len(signs) >= _SIGNS and burst.end - signs[0][1] >= _LASTING:
            self.since, self.sign = signs[0][1], sign

    def _tight(self, burst: Burst) -> bool:
        return bool(self._narrow or burst.shortest[0] <= _TIGHT_PERIOD)

    def _whole(self, clocks: int) -> bool:
        return clocks % 8 == 0 or clocks % self._width == 0

    def _unsteady(self, burst: Burst, detailed: bool) -> bool:
        """Whether the count differs from the last in a way that no driver means."""
        clocks, span, le_clocks = self._previous
        more = burst.clocks - clocks
        if 2 * min(clocks, burst.clocks) < max(clocks, burst.clocks):
            return False
        # Commands come in any length. A lost clock may be one of those under LE.
        if abs(burst.le_clocks - le_clocks) > 1:
            return False
        if not self._tight(burst):
            # A clock near the sample rate shows as a slow beat, of which a transfer has n or n+1.
            return detailed and abs(more) == 1 and _unclocked(burst)
        if abs(more) == 1:
            return True
        if self._whole(clocks) and self._whole(burst.clocks):
            return False
        # Clocks that are sent take time, and clocks that are lost save none.
        longer = burst.edges[-1] - burst.edges[0] - span
        return bool(2 * abs(longer) < abs(more) * burst.shortest[0])


def _restless(burst: Burst) -> bool:
    """Whether data keeps changing in both halves of a period, as fast as can be sampled.

    Twice in a period is not enough: drivers clear the lanes and then set them, or write them one
    by one. But they leave the data alone between the active edge and the other.
    """
    edges, toggles, changes = burst.edges, burst.toggles, burst.changes
    busy = restless = 0
    for start, end in zip(edges, edges[1:]):
        inside = changes[bisect_right(changes, start) : bisect_right(changes, end)]
        busy += len(inside) > 0
        if len(inside) > 1:
            middle = toggles[bisect_right(toggles, start)]
            both_halves = inside[0] < middle <= inside[-1]
            restless += both_halves and min(intervals.periods(inside)) <= _CLOSE
    # Skew between lanes, or a pause after each byte, accounts for one period in eight.
    return 6 * restless > busy and (restless > 1 or busy == 1)


def _unclocked(burst: Burst) -> bool:
    """Whether the data, or else the latch, keeps no step with the clock that is seen."""
    toggles = burst.toggles
    if burst.le_rise >= 0 and 2 * (burst.end - burst.le_rise) <= burst.shortest[1]:
        return True
    between = set(burst.changes).difference(toggles)
    places = [bisect_left(toggles, change) for change in between]
    return len({place & 1 for place in places if 0 < place < len(toggles)}) == 2
