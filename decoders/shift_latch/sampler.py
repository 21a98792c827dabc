"""Reads the pins through sigrok's `wait()`. This is the hot path, and all use of `matched`."""

from itertools import compress

import sigrokdecode as srd

from .bus import Bus
from .collector import Collector, pin_word
from .glitch_filter import GlitchFilter
from .pins import CLK, GCLK, IDS, LANE_MASK, LANES, LE, OE, ROWS, SDO, among
from .records import FAR

# How wait() reports the end of the data: nightly builds, and libsigrokdecode 0.5.
END_OF_DATA = (EOFError, SystemError)


class Sampler:
    def __init__(self, host: srd.Decoder, bus: Bus) -> None:
        self._host = host
        self._bus = bus
        self._collector = Collector(bus)
        self._filter = None  # type: GlitchFilter | None
        self._conditions, self._masks = _conditions(bus)

    def run(self) -> None:
        try:
            if self._bus.plan.filter:
                self._run_filtered()
            else:
                self._run()
        except END_OF_DATA:
            if self._filter:
                self._filter.flush()
            self._collector.finish()
            raise

    def _run(self) -> None:
        host, collector, bus = self._host, self._collector, self._bus
        collector.begin(host.wait())
        run_of_clocks = self._timed_clocks if bus.plan.timed else self._plain_clocks
        while True:
            if self._may_go_idle():
                levels = host.wait(self._conditions + [{"skip": bus.deadline - host.samplenum}])
                bus.advance(host.samplenum)
            else:
                levels = run_of_clocks()
            collector.step(host.samplenum, levels, self._changed(host.matched))

    def _may_go_idle(self) -> bool:
        """A time-out slows every wait, so it is armed only from a latch to the next clock."""
        collector, bus = self._collector, self._bus
        return (
            not collector.edges
            and self._host.samplenum < bus.deadline < FAR
            and collector.last_gclk < bus.last_latch
        )

    def _changed(self, matched: "tuple[bool, ...]") -> int:
        changed = 0
        for mask in compress(self._masks, matched):
            changed |= mask
        return changed

    def _only(self, mask: int) -> "tuple[bool, ...]":
        """The value of `matched` when nothing but these pins changed."""
        return tuple(m | mask == mask for m in self._masks)

    def _plain_clocks(self) -> "tuple[int, ...]":
        """Collect active clock edges; return the levels of the first wake-up that is more."""
        host, collector, conditions = self._host, self._collector, self._conditions
        wait, add_edge, add_levels = host.wait, collector.edges.append, collector.levels.append
        clock, gclk, both = self._only(1 << CLK), self._only(1 << GCLK), self._only(_CLOCKS)
        for _ in range(collector.room()):
            levels = wait(conditions)
            if host.matched != clock:
                matched = host.matched
                if matched != gclk and matched != both:
                    return levels
                collector.gclks += 1
                collector.last_gclk = host.samplenum
                if matched == gclk:
                    continue
            add_edge(host.samplenum)
            add_levels(levels)
        return wait(conditions)

    def _timed_clocks(self) -> "tuple[int, ...]":
        """Collect every edge of clock and data; return as `_plain_clocks` does."""
        host, collector, conditions = self._host, self._collector, self._conditions
        wait, add_edge, add_levels = host.wait, collector.edges.append, collector.levels.append
        add_toggle, add_change = collector.toggles.append, collector.changes.append
        clock, active = self._only(1 << CLK), self._bus.plan.active
        for _ in range(collector.room()):
            levels = wait(conditions)
            if host.matched != clock:
                changed = self._changed(host.matched)
                if changed & ~(LANE_MASK | 1 << CLK):
                    return levels
                add_change(host.samplenum)
                if not changed & 1 << CLK:
                    continue
            add_toggle(host.samplenum)
            if levels[CLK] == active:
                add_edge(host.samplenum)
                add_levels(levels)
        return wait(conditions)

    def _run_filtered(self) -> None:
        host, bus = self._host, self._bus
        any_edge = [{pin: "e"} for pin in among(tuple(range(len(IDS))), bus.plan.probed)]
        self._filter = GlitchFilter(self._collector, pin_word(host.wait()))
        while True:
            due = self._filter.due()
            if due is None and host.samplenum < bus.deadline < FAR:
                due = bus.deadline
            skip = [] if due is None else [{"skip": due - host.samplenum}]
            pins = pin_word(host.wait(any_edge + skip))
            if any(host.matched[: len(any_edge)]):
                self._filter.feed(host.samplenum, pins)
            else:
                self._filter.rest(host.samplenum)


_CLOCKS = 1 << CLK | 1 << GCLK


def _conditions(bus: Bus) -> "tuple[list[dict], list[int]]":
    """What to wait for, and for each condition the pins that have changed when it matches."""
    plan = bus.plan
    edge = "r" if plan.active else "f"
    lanes = among(LANES, plan.probed)
    if plan.timed:
        wanted = [{pin: "e"} for pin in (CLK,) + lanes]
    else:
        wanted = [{CLK: edge}] + [{CLK: edge, lane: "e"} for lane in lanes]
    wanted += [{pin: "e"} for pin in among((LE, OE) + ROWS, plan.probed)]
    wanted += [{pin: "r"} for pin in among((GCLK,), plan.probed)]
    wanted += [{CLK: edge, pin: "e"} for pin in among((SDO,), plan.probed)]
    return wanted, [sum(1 << pin for pin in condition) for condition in wanted]
