"""Gives each pin its channel. Names count first, and activity settles what they leave open."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from .. import shell
from ..errors import ChannelError
from ..terminal import printable
from . import bus_pins, garbage, lanes, names, start_up
from .behaviour import Behaviour, behaviour_of, feeds_row_register, may_carry_data, moves_with_clock
from .excerpt import Excerpt, Wire
from .setup import Probe, Source
from .transfers import Transfers

_DEFAULT_NAME = re.compile(r"(d|ch|channel|logic|probe|pin|p|gp|gpio|io)?[ _]?\d*", re.IGNORECASE)
_NOT_CONNECTED = re.compile(r"n\.?/?c\.?[ _]?\d*|gnd|unused", re.IGNORECASE)
# With more channels than an analyzer has, it is a simulation, whose other signals are internal.
_MOST_OF_AN_ANALYZER = 16
_COLOURS = 3


class NoBus(Exception):
    """The excerpt does not show which channel this pin is on. A longer one may."""


class Roles:
    """The channels of a clocked bus. It finds clock and latch at once, and raises NoBus."""

    def __init__(self, excerpt: Excerpt, given: Mapping[str, int | None]) -> None:
        self._excerpt = excerpt
        self._given = given
        self._wires = start_up.skipped(garbage.removed(excerpt.wires))
        self.pins: dict[str, Probe] = {}
        for pin, index in given.items():
            if index is not None:
                self.put(pin, self._wires[index], Source.GIVEN)
        taken = {index for index in given.values() if index is not None}
        self._named = {
            pin: self._distinct([self._wires[i] for i in indices if i in self._wires])
            for pin, indices in names.for_survey(excerpt, taken).items()
            if pin not in given
        }
        self.transfers = Transfers(*self._clock_and_latch())
        self._named.pop("le", None)  # An RCLK that is not the latch may clock the rows.
        self._behaviours: dict[Wire, Behaviour] = {}
        # Where names do not tell the main pins, they tell nothing against the other roles.
        self._names_tell = all(
            self.pins[pin].source is not Source.MEASURED for pin in ("clk", "le")
        )

    def latch_on_rise(self) -> None:
        """From here on, a transfer ends as the latch rises."""
        clock, latch = self.transfers.clock, self.transfers.latch
        self.transfers = Transfers(clock, Wire(latch.index, 1 - latch.first_level, latch.times))
        self._behaviours.clear()

    def put(self, pin: str, wire: Wire, source: Source) -> None:
        if pin not in self.pins and self._given.get(pin, 0) is not None:
            self.pins[pin] = Probe(wire.index, self._excerpt.channels[wire.index], source)

    def drop(self, pin: str) -> None:
        if pin in self.pins and self.pins[pin].source is not Source.GIVEN:
            del self.pins[pin]

    def move(self, pin: str, other: str) -> None:
        """Give the pin's channel to another pin, unless the user has chosen either."""
        wire = self.wire(pin)
        if wire and self.pins[pin].source is not Source.GIVEN:
            self.put(other, wire, self.pins.pop(pin).source)

    def wire(self, pin: str) -> Wire | None:
        return self._wires[self.pins[pin].number] if pin in self.pins else None

    def all_wires(self) -> list[Wire]:
        return list(self._wires.values())

    def wires(self, pins: Sequence[str]) -> dict[str, Wire]:
        return {pin: self._wires[self.pins[pin].number] for pin in pins if pin in self.pins}

    def behaviour(self, wire: Wire) -> Behaviour:
        if wire not in self._behaviours:
            self._behaviours[wire] = behaviour_of(wire, self.transfers)
        return self._behaviours[wire]

    def spare(self, *behaviours: Behaviour) -> list[Wire]:
        """The channels that behave so, and whose names do not speak against a role."""
        if not self._names_tell and self._is_an_analyzers():
            return self.unused(*behaviours)
        return [
            wire
            for wire in self._open()
            if _DEFAULT_NAME.fullmatch(self._name(wire)) and self.behaviour(wire) in behaviours
        ]

    def unused(self, *behaviours: Behaviour) -> list[Wire]:
        """An analyzer's channels that behave so, under any name."""
        wires = self._open() if self._is_an_analyzers() else []
        return [wire for wire in wires if self.behaviour(wire) in behaviours]

    def reference(self, wire: Wire) -> str:
        return names.reference(self._excerpt, wire.index)

    def follow_names(self) -> None:
        """All other pins that a name tells. Raises ChannelError where two fit equally."""
        self._settle_doubtful_names()
        for pin, wires in self._named.items():
            wires = [wire for wire in wires if not self._is_taken(wire)]
            if pin in self.pins or not wires:
                continue
            if len(wires) > 1:
                wires = [wire for wire in wires if len(wire.times)] or wires[:1]
            if len(wires) > 1 and pin in lanes.LANES:
                wires = [wire for wire in wires if self.behaviour(wire) is Behaviour.DATA] or wires
            if len(wires) > 1:
                raise self.two_readings([{pin: wire} for wire in wires])
            self.put(pin, wires[0], Source.NAMED)
        if "sdi" not in self.pins and not self.spare(Behaviour.DATA):
            self._names_tell &= len(self.unused(Behaviour.DATA)) < _COLOURS

    def find_data(self) -> None:
        """Unnamed lanes and SDO. Raises NoBus if no channel carries data."""
        sdi = self.wire("sdi")
        data = [wire for wire in self._spare_lanes() if not (sdi and wire.equals(sdi))]
        if sdi is None and not data:
            data = self._nearest_to_data()
        if sdi is None and not data and (oe := self._oe_that_may_be_data()):
            self.drop("oe")
            data = [oe]
        if sdi is None and not data:
            raise NoBus("no channel is named like sdi, or moves like data")
        if len(data) + (sdi is not None) == 2:
            for late, early in zip(data[::-1], [sdi] if sdi else data, strict=False):
                if lanes.is_delayed(late, early, self.transfers):
                    self.put("sdo", late, Source.MEASURED)
                    data.remove(late)
                    break
        if sdi is None:
            pulsing = [
                w for w in self.spare(Behaviour.ENABLE) if moves_with_clock(w, self.transfers)
            ]
            quiet = [wire.index for wire in self.spare(Behaviour.STILL) + pulsing]
            spare = [wire.index for wire in self.spare(*Behaviour)]
            order = lanes.in_connector_order(data, quiet, spare)
            free = [lane for lane in lanes.LANES if lane not in self.pins]
            for lane, index in zip(free, order, strict=False):
                source = Source.MEASURED if len(order) == 1 else Source.ASSUMED
                self.put(lane, self._wires[index], source)

    def find_oe(self) -> None:
        if "oe" in self.pins or "gclk" in self.pins:
            return
        latch = self.transfers.latch

        def likelihood(wire: Wire) -> tuple[float, bool, float, float]:
            """OE blanks at every latch, and for long. A lane does so only as the picture has it."""
            is_own = not moves_with_clock(wire, self.transfers)
            once = np.diff(np.searchsorted(wire.rises, latch.falls)) == 1
            blanks = wire.at(latch.falls - 1).mean()
            length = (wire.highs if blanks >= 0.5 else wire.lows).mean()
            return round(float(blanks), 1), is_own, round(float(once.mean()), 1), float(length)

        enables = self.spare(Behaviour.ENABLE)
        if enables:
            self.put("oe", max(enables, key=likelihood), Source.MEASURED)

    def find_other_clock(self, pin: str) -> None:
        clocks = self.spare(Behaviour.OTHER_CLOCK)
        if clocks:
            self.put(pin, max(clocks, key=lambda wire: len(wire.times)), Source.MEASURED)

    def two_readings(self, readings: Sequence[Mapping[str, Wire]]) -> ChannelError:
        offers = [
            ",".join(f"{pin}={self.reference(w)}" for pin, w in pins.items())
            for pins in readings[:4]
        ]
        flags = " or ".join(f"--map {shell.quote(offer)}" for offer in offers)
        return ChannelError(
            printable(f"{self._excerpt.path}: these fit equally well, so choose one: {flags}")
        )

    def _spare_lanes(self) -> list[Wire]:
        transfers = self.transfers
        spare = self.spare(Behaviour.DATA, Behaviour.ENABLE)
        wires = [wire for wire in spare if may_carry_data(wire, transfers)]
        if transfers.has_gray_commands:  # Their rows are scanned in step with the clock.
            clocks = self.spare(Behaviour.ROW_LINE)
            wires = [w for w in wires if not any(feeds_row_register(w, c) for c in clocks)]
        # The clock of a row register may pulse once a latch, as a lane may.
        sure = [
            wire
            for wire in wires
            if self.behaviour(wire) is Behaviour.DATA or moves_with_clock(wire, transfers)
        ]
        return sure if sure or "sdi" in self.pins else wires

    def _nearest_to_data(self) -> list[Wire]:
        """At most one channel, under any name."""
        others = [wire for wire in self._open() if self.behaviour(wire) is Behaviour.DATA]
        others = others or [
            wire
            for wire in self.spare(Behaviour.ROW_LINE, Behaviour.OTHER_CLOCK)
            if len(wire.rises) > 2 * len(self.transfers) and not wire.is_periodic
        ]  # An analyzer that is too slow shows data out of step.
        return sorted(others, key=lambda wire: -len(wire.times))[:1]

    def _oe_that_may_be_data(self) -> Wire | None:
        """Data may have one pulse in each transfer too."""
        oe = self.wire("oe")
        if oe is None or self.pins["oe"].source is not Source.MEASURED:
            return None
        fits = may_carry_data(oe, self.transfers) and moves_with_clock(oe, self.transfers)
        return oe if fits else None

    def _clock_and_latch(self) -> tuple[Wire, Wire]:
        moving = [wire for wire in self._open() if len(wire.times)]
        named_clocks = self._named.get("clk", [])
        clocks = self._choices("clk") or moving
        # Boards that have both CLK and SCLK latch with one of them.
        latches = self._choices("le") or (named_clocks if len(named_clocks) > 1 else []) + moving
        if len(self._choices("clk")) == len(self._choices("le")) == 1:
            pairs = [(clocks[0], latches[0])]
        else:
            data = self._choices("sdi") or moving
            pairs = bus_pins.best_pairs(self._distinct(clocks), self._distinct(latches), data)
        if not pairs:
            unsure = [pin for pin in ("clk", "le") if len(self._choices(pin)) != 1]
            raise NoBus(f"neither names nor activity tell which channel is {' and '.join(unsure)}")
        if len(pairs) > 1 and not bus_pins.are_twins(pairs):
            raise self.two_readings([{"clk": clock, "le": latch} for clock, latch in pairs])
        for pin, wire in zip(("clk", "le"), pairs[0], strict=True):
            self.put(pin, wire, Source.NAMED if self._choices(pin) == [wire] else Source.MEASURED)
        if len(pairs) > 1 and not self._choices("oe"):
            self.put("oe", pairs[1][1], Source.MEASURED)  # It blanks just as long as LE is high.
        return pairs[0]

    def _settle_doubtful_names(self) -> None:
        """B beside R and G is blue. EN, PWM or G is OE, if it moves like one."""
        blue = [wire for wire in self._named.get("b", []) if self._name(wire).upper() == "B"]
        if "a" in self._named or "a" in self.pins:
            has_green = any(self._name(wire).upper() == "G" for wire in self._named.get("g1", []))
            blue = [wire for wire in blue if has_green and self.behaviour(wire) is Behaviour.DATA]
        if blue and "b1" not in self._named:
            self._named["b1"] = blue
            self._named["b"] = [wire for wire in self._named["b"] if wire not in blue]
        if "oe" in self._named or "oe" in self.pins:
            return
        for wire in self._wires.values():
            if self._is_taken(wire) or not names.may_be_oe(self._name(wire)):
                continue
            if self.behaviour(wire) in (Behaviour.ENABLE, Behaviour.OTHER_CLOCK):
                self.put("oe", wire, Source.MEASURED)

    def _choices(self, pin: str) -> list[Wire]:
        wire = self.wire(pin)
        return [wire] if wire else self._named.get(pin, [])

    def _name(self, wire: Wire) -> str:
        return self._excerpt.channels[wire.index].rsplit(".", 1)[-1].strip()

    def _is_an_analyzers(self) -> bool:
        return len(self._excerpt.channels) <= _MOST_OF_AN_ANALYZER

    def _is_taken(self, wire: Wire) -> bool:
        return any(probe.number == wire.index for probe in self.pins.values())

    def _open(self) -> list[Wire]:
        named = {wire.index for wires in self._named.values() for wire in wires}
        return [
            wire
            for wire in self._wires.values()
            if wire.index not in named and not self._is_taken(wire)
            if not _NOT_CONNECTED.fullmatch(self._name(wire))
        ]

    def _distinct(self, wires: Sequence[Wire]) -> list[Wire]:
        """A simulator lists a signal again in each module that it passes through."""
        kept: list[Wire] = []
        for wire in sorted(wires, key=lambda wire: self._excerpt.channels[wire.index].count(".")):
            if not any(wire.equals(other) for other in kept):
                kept.append(wire)
        return kept
