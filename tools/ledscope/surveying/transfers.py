"""The transfers of an excerpt, for one choice of clock and latch."""

from functools import cached_property

import numpy as np

from .excerpt import Bits, Samples, Wire

# No chip has a shorter word, so fewer clocks are a command or a scrap.
SHORTEST_WORD = 8


def most_common(values: Samples) -> int:
    """Of equally common ones the largest; 0 if there are none."""
    kinds, counts = np.unique(values, return_counts=True)
    return int(kinds[::-1][np.argmax(counts[::-1])]) if len(kinds) else 0


class Transfers:
    """Transfer n has the clock edges `bounds[n]` to `bounds[n + 1]`, and ends as LE falls."""

    def __init__(self, clock: Wire, latch: Wire, *, falling: bool = False) -> None:
        self.clock, self.latch = clock, latch
        self.edges = np.ascontiguousarray(clock.falls if falling else clock.rises)
        self.ends = latch.falls
        self.bounds = np.append(0, np.searchsorted(self.edges, self.ends))
        self.clocks = np.diff(self.bounds)
        self.usual_clocks = most_common(self.clocks[self.clocks >= SHORTEST_WORD])

    def __len__(self) -> int:
        return len(self.ends)

    @cached_property
    def le_clocks(self) -> Samples:
        """The clocks under LE in each transfer. -1 where the excerpt lacks the rise of LE."""
        cut = self.latch.first_level
        rises = self.latch.rises[: max(len(self) - cut, 0)]
        lengths = self.bounds[1 + cut :] - np.searchsorted(self.edges, rises)
        return np.append(np.full(len(self) - len(lengths), -1), lengths)

    @cached_property
    def period(self) -> float:
        return float(np.median(np.diff(self.edges[:4096]))) if len(self.edges) > 1 else 1.0

    @cached_property
    def steadiness(self) -> float:
        """The share of transfers with the usual number of clocks. The first may be cut."""
        counts = self.clocks if self.clocks[:1].sum() == self.usual_clocks else self.clocks[1:]
        return (
            float(np.mean(counts == self.usual_clocks)) if len(counts) and self.usual_clocks else 0
        )

    @cached_property
    def pauses(self) -> Samples:
        """At each fall of LE, the time from the clock before it to the clock after it."""
        after = self.bounds[1:]
        after = after[(after > 0) & (after < len(self.edges))]
        pauses: Samples = self.edges[after] - self.edges[after - 1]
        return pauses

    @cached_property
    def has_rests(self) -> bool:
        """Whether the clock usually pauses for the latch."""
        return bool(len(self.pauses) and np.median(self.pauses) > 1.5 * self.period)

    @cached_property
    def has_gray_commands(self) -> bool:
        """Whether LE covers one clock mostly, and two or three now and then."""
        lengths = self.le_clocks
        shows = np.count_nonzero((lengths == 2) | (lengths == 3))
        return bool(0 < 8 * shows <= np.count_nonzero(lengths == 1))

    def leads(self, times: Samples) -> Samples:
        """How long before the next clock edge each of these comes."""
        following = np.minimum(np.searchsorted(self.edges, times), len(self.edges) - 1)
        leads: Samples = np.abs(self.edges[following] - times)
        return leads

    def share_in_step(self, times: Samples) -> float:
        if not len(self.edges):
            return 0.0
        return float(np.mean(self.leads(times) <= 1.25 * self.period + 1))

    def last_bits(self, wire: Wire, transfer: int, count: int) -> int | None:
        """What the transfer leaves in the nearest `count` stages of the chain."""
        end = int(self.bounds[transfer + 1])
        if end < count:
            return None
        bits = wire.at(self.edges[end - count : end])
        return int("".join("1" if bit else "0" for bit in bits), 2)

    def places(self, times: Samples) -> tuple[Samples, Bits]:
        """For each time: the clocks left in its transfer, and whether that one carries words."""
        number = np.searchsorted(self.ends, times, "right")
        inside = number < len(self)
        number = np.minimum(number, max(len(self) - 1, 0))
        if not len(self):
            return np.zeros(len(times), np.int64), inside
        left = self.bounds[number + 1] - np.searchsorted(self.edges, times)
        return left, inside & (self.clocks[number] >= min(self.usual_clocks, 2 * SHORTEST_WORD))
