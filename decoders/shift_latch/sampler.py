"""Reads the pins through sigrok's `wait()`. This is the hot path, and all use of `matched`."""

from functools import reduce
from itertools import compress, repeat
from operator import or_

import sigrokdecode as srd

from .collector import Collector, pin_word
from .gate import Gate
from .glitch_filter import GlitchFilter
from .pins import CLK, GCLK, IDS, LANE_MASK, LANES, LE, OE, ROWS, SDO, among, mask
from .records import FAR, Plan

# How wait() reports the end of the data: nightly builds, and libsigrokdecode 0.5.
END_OF_DATA = (EOFError, SystemError)


class _Conditions(dict):
    """What to wait for. As a dict, it maps a value of `matched` to the pins that have changed."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        edge, lanes = "r" if plan.active else "f", among(LANES, plan.probed)
        wanted = [{pin: "e"} for pin in (CLK,) + lanes] if plan.timed else [{CLK: edge}]
        wanted += [{pin: "e"} for pin in (LE,) + among((OE, SDO) + ROWS, plan.controls)]
        wanted += [{pin: "r"} for pin in among((GCLK,), plan.probed)]
        wanted += [{CLK: edge, pin: "e"} for pin in among((SDO,), plan.probed)]
        self._masks = [mask(tuple(condition)) for condition in wanted]
        # Every term slows every wait, so one condition asks whether all lanes stood still.
        self._steady = [] if plan.timed else [dict([(CLK, edge)] + [(pin, "n") for pin in lanes])]
        self.all = wanted + self._steady

    def __missing__(self, matched: "tuple[bool, ...]") -> int:
        changed = reduce(or_, compress(self._masks, matched), 0)
        if self._steady and matched[0] and not matched[len(self._masks)]:
            changed |= LANE_MASK
        self[matched] = changed
        return changed

    def only(self, pins: int) -> "tuple[bool, ...]":
        """The value of `matched` when nothing but these pins changed."""
        steady = [bool(pins & 1 << CLK)] * len(self._steady)
        return tuple([own | pins == pins for own in self._masks] + steady)


class Sampler:
    def __init__(self, host: srd.Decoder, bus: Gate) -> None:
        self._host = host
        self._bus = bus
        self._collector = Collector(bus)
        self._filter = None  # type: GlitchFilter | None
        self._follow_plan()

    def _follow_plan(self) -> None:
        self._plan = self._bus.plan
        self._changed = _Conditions(self._plan)
        self._conditions = self._changed.all
        clocks = (1 << CLK, 1 << GCLK, 1 << CLK | 1 << GCLK)
        self._clock, self._gclk, self._both = map(self._changed.only, clocks)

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
        while True:
            if bus.plan is not self._plan:
                self._follow_plan()
            if self._may_go_idle():
                levels = host.wait(self._conditions + [{"skip": bus.deadline - host.samplenum}])
                bus.advance(host.samplenum)
            elif self._plan.timed:
                levels = self._timed_clocks()
            else:
                levels = self._plain_clocks()
            collector.step(host.samplenum, levels, self._changed[host.matched])

    def _may_go_idle(self) -> bool:
        """A time-out slows every wait, so it is armed only from a latch to the next clock."""
        collector, bus = self._collector, self._bus
        return (
            not collector.edges
            and self._host.samplenum < bus.deadline < FAR
            and collector.last_gclk < bus.last_latch
        )

    def _plain_clocks(self) -> "tuple[int, ...]":
        """Collect active clock edges; return the levels of the first wake-up that is more."""
        host, collector, conditions = self._host, self._collector, self._conditions
        wait, edges, all_levels = host.wait, collector.edges, collector.levels
        clock, gclk, both = self._clock, self._gclk, self._both
        for _ in repeat(None, collector.room()):
            levels = wait(conditions)
            if host.matched != clock:
                matched = host.matched
                if matched != gclk and matched != both:
                    return levels
                collector.gclks += 1
                collector.last_gclk = host.samplenum
                if matched == gclk:
                    continue
            edges.append(host.samplenum)
            all_levels.append(levels)
        return wait(conditions)

    def _timed_clocks(self) -> "tuple[int, ...]":
        """Collect every edge of clock and data; return as `_plain_clocks` does."""
        host, collector, conditions = self._host, self._collector, self._conditions
        wait, edges, all_levels = host.wait, collector.edges, collector.levels
        toggles, changes, changed_pins = collector.toggles, collector.changes, self._changed
        clock, active, others = self._clock, self._bus.plan.active, ~(LANE_MASK | 1 << CLK)
        for _ in repeat(None, collector.room()):
            levels = wait(conditions)
            if host.matched != clock:
                changed = changed_pins[host.matched]
                if changed & others:
                    return levels
                changes.append(host.samplenum)
                if not changed & 1 << CLK:
                    continue
            toggles.append(host.samplenum)
            if levels[CLK] == active:
                edges.append(toggles[-1])
                all_levels.append(levels)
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
