"""The setup of a capture in which one pin sets a backlight's current."""

from collections.abc import Mapping

from ..chips import table
from ..chips.chip import Chip
from . import names
from .excerpt import Excerpt
from .roles import NoBus
from .setup import Probe, Setting, Setup, Source


def is_one_wire(excerpt: Excerpt, chosen: Mapping[str, str | None]) -> bool:
    """Whether a lone channel moves, and is not merely all that is left of a bus."""
    if "ctrl" in chosen:
        return True
    moving = [wire for wire in excerpt.wires.values() if len(wire.times)]
    named = names.for_survey(excerpt, set()).keys() | chosen.keys()
    if {"clk", "le"} <= named:
        return False
    return (
        len(moving) == 1 or len(excerpt.channels) == 1 or bool(_named(excerpt) and len(moving) < 3)
    )


def setup(excerpt: Excerpt, chip: Chip | None, given: Mapping[str, int | None]) -> Setup:
    """Raises NoBus."""
    moving = [index for index, wire in excerpt.wires.items() if len(wire.times)]
    named = _named(excerpt)
    named = [index for index in named if index in moving] or named
    index = given.get("ctrl")
    if index is not None:
        source = Source.GIVEN
    elif len(named) == 1:
        index, source = named[0], Source.NAMED
    elif len(moving) == 1:
        index, source = moving[0], Source.MEASURED
    else:
        raise NoBus("neither names nor activity tell which channel is ctrl")
    found = Setting(table.USUAL_DIMMER.id, Source.ASSUMED)
    return Setup(
        chip=Setting(chip.id, Source.GIVEN) if chip else found,
        pins={"ctrl": Probe(index, excerpt.channels[index], source)},
        behaviours={index: "moving" if index in moving else "still" for index in excerpt.wires},
    )


def _named(excerpt: Excerpt) -> list[int]:
    return names.candidates(excerpt, table.USUAL_DIMMER, set()).get("ctrl", [])
