"""Guesses what each channel is from how it moves."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..chips.chip import Chip, Family
from ..formats.capture import MAX_WANTED, Capture

# Roles are judged from the start of a long capture.
_MOST_CHANGES = 1_000_000


@dataclass
class Channel:
    edges: int = 0
    looks_like: str = "still"
    start: int = 0  # the first level
    times: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))

    def rises(self) -> NDArray[np.int64]:
        return self.times[self.start :: 2]

    def falls(self) -> NDArray[np.int64]:
        return self.times[1 - self.start :: 2]

    def high_share(self) -> float:
        lengths = np.diff(self.times)
        return float(lengths[self.start :: 2].sum() / max(lengths.sum(), 1))


@dataclass
class Survey:
    channels: list[Channel]
    length: int

    def guess(self, chip: Chip) -> dict[str, int]:
        """The likeliest channel for each required pin."""
        busiest = sorted(range(len(self.channels)), key=lambda i: -self.channels[i].edges)
        if chip.family is Family.ONE_WIRE:
            return {"ctrl": busiest[0]} if self.channels[busiest[0]].edges else {}
        found = {self.channels[index].looks_like: index for index in reversed(busiest)}
        roles = {"clk": "clock", "le": "latch", "sdi": "data"}
        return {pin: found[role] for pin, role in roles.items() if role in found}


def survey(
    capture: Capture, sure: Mapping[str, int], watch: Callable[[float], None] = lambda share: None
) -> Survey:
    """Of the first MAX_WANTED channels. `sure` has the pins whose channels are known."""
    channels = [Channel() for _ in capture.channels[:MAX_WANTED]]
    previous, seen, length = None, 0, 0
    for chunk in capture.chunks(range(len(channels))):
        length = chunk.end
        watch(chunk.progress)
        if not len(chunk.samples):
            continue
        if previous is None:
            previous = chunk.levels[:1]
            for bit, channel in enumerate(channels):
                channel.start = int(previous[0]) >> bit & 1
        changed = chunk.levels ^ np.concatenate((previous, chunk.levels[:-1]))
        previous = chunk.levels[-1:]
        for bit, channel in enumerate(channels):
            times = chunk.samples[changed & changed.dtype.type(1 << bit) != 0]
            channel.edges += len(times)
            if seen < _MOST_CHANGES and len(channel.times) < _MOST_CHANGES:
                channel.times = np.concatenate((channel.times, times))
        seen += len(chunk.samples) * max(len(channels) // 16, 1)
    _assign_roles(channels, {pin: i for pin, i in sure.items() if i < len(channels)})
    return Survey(channels, length)


def _follows(data: Channel, clock: Channel) -> float:
    """The share of the data's changes that have a clock period to themselves."""
    slots = np.searchsorted(clock.rises(), data.times)
    return float(np.mean(np.diff(slots) > 0)) if len(slots) > 1 else 0.0


def _latches(latch: Channel, clock: Channel) -> float:
    """How well `latch` cuts the clock into equal transfers, with a narrow pulse."""
    counts = np.diff(np.searchsorted(clock.rises(), latch.falls()), prepend=0)
    if not len(counts) or latch is clock or np.median(counts) < 8:
        return 0.0
    steady = np.unique(counts, return_counts=True)[1].max() / len(counts)
    return float(steady * (1 - latch.high_share() * (len(counts) > 1)) * (1 - 0.5 / len(counts)))


def _assign_roles(channels: list[Channel], sure: Mapping[str, int]) -> None:
    moving = sorted((c for c in channels if c.edges), key=lambda c: -len(c.times))
    for channel in moving:
        channel.looks_like = "moving"
    clocks = [channels[sure["clk"]]] if "clk" in sure else moving[:3]
    latches = [channels[sure["le"]]] if "le" in sure else moving

    def score(pair: tuple[Channel, Channel]) -> float:
        clock, latch = pair
        others = [c for c in moving if c is not clock and c is not latch]
        # A gray-scale or system clock is as regular as the shift clock, but data ignores it.
        data = max((_follows(c, clock) ** 4 * len(c.times) ** 0.1 for c in others), default=1)
        return float(_latches(latch, clock) * data / len(clock.times) ** 0.05)

    pairs = [(clock, latch) for clock in clocks for latch in latches if _latches(latch, clock)]
    if not pairs:
        return
    clock, latch = max(pairs, key=score)
    for channel in moving:
        channel.looks_like = _role(channel, clock, latch)


def _role(channel: Channel, clock: Channel, latch: Channel) -> str:
    if channel is clock or channel is latch:
        return "clock" if channel is clock else "latch"
    lengths = np.diff(channel.times)
    transfer = np.median(np.diff(latch.falls())) if len(latch.falls()) > 1 else np.inf
    slow_share = lengths[lengths > transfer / 2].sum() / max(lengths.sum(), 1)
    if slow_share > 0.95 and 0.3 < channel.high_share() < 0.7:
        return "row line"
    if len(latch.times) > 8 and abs(len(channel.times) / len(latch.times) - 1) < 0.1:
        return "enable"
    busy = len(channel.times) / len(clock.times)
    if busy > 0.55 or (busy > 0.1 and _follows(channel, clock) < 0.5):
        return "another clock"
    return "data"
