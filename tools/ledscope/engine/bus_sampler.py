"""Builds the records of shift_latch from chunks of changes, as its own collector does by edge."""

from bisect import bisect_right
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..formats.capture import Chunk
from . import decoder_folders, measuring
from .measuring import Samples, Series

_pins = decoder_folders.load("shift_latch.pins")
_records = decoder_folders.load("shift_latch.records")
_CLK, _LE, _GCLK, _SDO = (1 << pin for pin in (_pins.CLK, _pins.LE, _pins.GCLK, _pins.SDO))
_MAX_CLOCKS: int = _records.MAX_CLOCKS
_SLICE = 24_000  # changes at a time, so that the arrays stay in the processor's cache

Levels = NDArray[np.unsignedinteger]
# sample, pin word and GCLK count; or, for an overflow, sample, None and the burst's first sample
Control = tuple[int, int | None, int]


def _where(flags: Levels) -> NDArray[np.intp]:
    return np.flatnonzero(flags != 0)  # much faster on bool


class BusSampler:
    def __init__(self, bus: Any) -> None:
        self._bus = bus
        self._plan = bus.plan
        self._lanes = _pins.among(_pins.LANES, bus.plan.probed)
        self._level: int | None = None
        self._edges, self._toggles, self._changes = Series(), Series(), Series()
        self._words: Levels = np.zeros(0, np.uint8)  # the pins at each of the edges
        self._sdo_at_edge = -1  # the last sample where it happened
        self._clocks = 0  # before the first of the edges
        self._burst_start = (0, 0)  # clock count and sample at the last latch
        self._le_rise = (0, -1)  # clock count and sample
        self._gclk = (0, -1)
        self._last_control = (0, 0)  # sample and pin word

    def feed(self, chunk: Chunk) -> None:
        for start in range(0, len(chunk.samples), _SLICE):
            self._feed(chunk.samples[start : start + _SLICE], chunk.levels[start : start + _SLICE])

    def _feed(self, samples: Samples, levels: Levels) -> None:
        if self._level is None:
            self._level = int(levels[0])
            self._last_control = (0, self._level)
            self._bus.begin(self._level)
        changed = np.empty_like(levels)
        np.bitwise_xor(levels[1:], levels[:-1], out=changed[1:])
        changed[0], self._level = levels[0] ^ self._level, int(levels[-1])
        known = self._clocks + len(self._edges.own)
        sdo_hits = self._gather(samples, levels, changed)
        gclks = (
            samples[_where(changed & levels & _GCLK)] if self._plan.probed & _GCLK else samples[:0]
        )
        at = _where(changed & (_LE | self._plan.controls))
        times, pins, moved = samples[at], levels[at].astype(int), changed[at].astype(int)
        if len(at):
            self._last_control = (int(times[-1]), int(pins[-1]))
        gclk_index = np.searchsorted(gclks, times, "right")
        gclk_counts = gclk_index + self._gclk[0]
        gclk_samples = np.concatenate(([self._gclk[1]], gclks))
        self._gclk = (self._gclk[0] + len(gclks), int(gclk_samples[-1]))

        fell, control = _where(moved & ~pins & _LE), _where(moved & self._plan.controls)
        ends, rises = times[fell], times[_where(moved & pins & _LE)]
        controls: list[Control] = list(
            zip(*(a[control].tolist() for a in (times, pins, gclk_counts)), strict=True)
        )
        self._insert_overflows(controls, ends, known)
        gclk = zip(gclk_counts[fell].tolist(), gclk_samples[gclk_index[fell]].tolist(), strict=True)
        bursts = self._bursts(ends, rises, pins[fell].tolist(), list(gclk), sdo_hits, True)
        self._dispatch(bursts, controls)
        self._bound()
        if self._bus.plan is not self._plan:
            self._follow_plan()

    def finish(self, length: int) -> None:
        edges = self._edges.own
        # sigrok's sampler sees the bus go idle only if no clock follows the last latch.
        if not len(edges) and self._gclk[1] < self._bus.last_latch:
            self._bus.advance(length - 1)
        sample, pins = self._last_control
        end = max(sample, self._gclk[1], *edges[-1:].tolist())
        everything, none = np.array([measuring.FAR]), edges[:0]
        (burst,) = self._bursts(everything, none, [pins], [self._gclk], none, False)
        self._bus.finish(burst._replace(end=end, le_clocks=burst.le_clocks if pins & _LE else 0))

    def _follow_plan(self) -> None:
        """The plan only ever asks for less detail: drop that from the unfinished burst."""
        self._plan = self._bus.plan
        if not self._plan.timed:
            self._changes.keep_only(self._edges.own)

    def _gather(self, samples: Samples, levels: Levels, changed: Levels) -> Samples:
        """Add the chunk's edges; return the samples where SDO changed together with the clock."""
        toggled = changed & _CLK
        clocked = _where(toggled & (levels if self._plan.active else ~levels))
        edges, words, with_clock = samples[clocked], levels[clocked], changed[clocked]
        lanes = _pins.LANE_MASK & self._plan.probed
        self._edges.extend(edges)
        if self._plan.timed:
            self._toggles.extend(samples[_where(toggled)])
            self._changes.extend(samples[_where(changed & lanes)])
        else:
            self._changes.extend(edges[_where(with_clock & lanes)])
        sdo_moved = with_clock & (_SDO & self._plan.probed)
        self._words = np.concatenate((self._words, words ^ sdo_moved))
        return edges[_where(sdo_moved)]

    def _insert_overflows(self, controls: list[Control], ends: Samples, known: int) -> None:
        """One for each burst whose clock number MAX_CLOCKS + 1 is new in this chunk."""
        bounds = np.append(self._edges.bounds(ends), len(self._edges.own)) + self._clocks
        bounds[0] = self._burst_start[0]
        for start in bounds[:-1][np.diff(bounds) > _MAX_CLOCKS].tolist():
            if start + _MAX_CLOCKS >= known:
                first, sample = self._edges.own[
                    [start - self._clocks, start - self._clocks + _MAX_CLOCKS]
                ].tolist()
                controls.insert(
                    bisect_right(controls, sample, key=lambda c: c[0]), (sample, None, first)
                )

    def _bursts(
        self,
        ends: Samples,
        rises: Samples,
        pins: list[int],
        gclk: list[tuple[int, int]],
        sdo_hits: Samples,
        latched: bool,
    ) -> list[Any]:
        series = (self._edges, self._toggles, self._changes)
        bounds = [one.bounds(ends) for one in series]
        counts = bounds[0] + self._clocks
        counts[0] = self._burst_start[0]
        clocks = np.diff(counts)
        rise_counts = np.append(
            self._le_rise[0], np.searchsorted(self._edges.own, rises) + self._clocks
        )
        rises = np.append(self._le_rise[1], rises)
        self._le_rise = (int(rise_counts[-1]), int(rises[-1]))
        sdo_hits = np.append(self._sdo_at_edge, sdo_hits)
        self._sdo_at_edge = int(sdo_hits[-1])
        if not len(ends):
            return []
        rise = np.searchsorted(rises, ends) - 1
        starts = np.append(self._burst_start[1], ends[:-1])
        shortest = measuring.shortest(*series, ends, self._plan.timed)
        for overflowed in np.flatnonzero(clocks > _MAX_CLOCKS).tolist():
            shortest[overflowed] = _records.UNMEASURED
        kept = np.maximum(bounds[0][:-1], bounds[0][1:] - _MAX_CLOCKS)
        spans = list(zip(kept.tolist(), bounds[0][1:].tolist(), strict=True))
        columns = (
            ends.tolist(),
            repeat(latched),
            rises[rise].tolist(),
            clocks.tolist(),
            (counts[1:] - rise_counts[rise]).tolist(),
            zip(*(self._bits(lane, spans) for lane in self._lanes), strict=True),
            self._bits(_pins.SDO, spans) if self._plan.probed & _SDO else repeat(0),
            (sdo_hits[np.searchsorted(sdo_hits, ends) - 1] >= starts).tolist(),
            _slices(self._edges, kept, bounds[0][1:]),
            _slices(self._toggles, bounds[1][:-1], bounds[1][1:]),
            _slices(self._changes, bounds[2][:-1], bounds[2][1:]),
            zip(
                *(s.all[b[:-1]].tolist() for s, b in zip(series, bounds, strict=True)), strict=True
            ),
            shortest,
            pins,
            gclk,
        )
        bursts = list(map(tuple.__new__, repeat(_records.Burst), zip(*columns, strict=False)))
        self._burst_start = (int(counts[-1]), int(ends[-1]))
        self._drop(*(int(b[-1]) for b in bounds))
        return bursts

    def _bits(self, pin: int, spans: list[tuple[int, int]]) -> list[int]:
        packed, number = np.packbits(self._words & (1 << pin) != 0).tobytes(), int.from_bytes
        return [
            number(packed[a >> 3 : b + 7 >> 3], "big") >> (-b & 7) & (1 << b - a) - 1
            for a, b in spans
        ]

    def _dispatch(self, bursts: list[Any], controls: list[Control]) -> None:
        bus, pending = self._bus, iter(bursts)
        latch, control = bus.latch, bus.control
        burst = next(pending, None)
        for sample, pins, number in controls:
            while burst and burst.end <= sample:
                latch(burst)
                burst = next(pending, None)
            if pins is None:
                bus.overflow(number, sample)
            else:
                control(sample, pins, number)
        if burst:
            latch(burst)
        for burst in pending:
            latch(burst)

    def _drop(self, edges: int, toggles: int, changes: int) -> None:
        self._clocks += edges
        self._words = self._words[edges:]
        self._edges.drop(edges)
        self._toggles.drop(toggles)
        self._changes.drop(changes)

    def _bound(self) -> None:
        """Keep memory flat when LE never moves."""
        excess = len(self._edges.own) - _MAX_CLOCKS - 1
        if excess > 0:
            self._drop(excess, *(max(len(s.own) - 1, 0) for s in (self._toggles, self._changes)))
        elif len(self._changes.own) > 4 * _MAX_CLOCKS:
            measuring.thin_out(self._changes, self._edges)


def _slices(series: Series, starts: Samples, ends: Samples) -> list[memoryview]:
    """Views, which cost nothing until a rule looks at single edges, and then give Python ints."""
    view = series.own.data
    return [view[a:b] for a, b in zip(starts.tolist(), ends.tolist(), strict=True)]
