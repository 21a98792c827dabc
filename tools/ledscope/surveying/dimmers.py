"""The setup of a capture in which one pin sets a backlight's current."""

from collections.abc import Mapping
from typing import Any

from ..chips import stacks, table
from ..chips.chip import Chip, Family
from . import dimmer_fit, names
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


def setup(
    excerpt: Excerpt,
    chip: Chip | None,
    given: Mapping[str, int | None],
    options: Mapping[str, Any],
) -> Setup:
    """Raises NoBus, or OptionError if dimmers that fit read different levels."""
    moving = [index for index, wire in excerpt.wires.items() if len(wire.times)]
    named = _named(excerpt)
    named = [index for index in named if index in moving] or named
    index = given.get("ctrl")
    if index is not None:
        source = Source.GIVEN
    elif len(named) == 1 and not names.is_ctrl(excerpt.channels[named[0]]):
        index, source = named[0], Source.MEASURED  # It is the capture's only channel.
    elif len(named) == 1:
        index, source = named[0], Source.NAMED
    elif len(moving) == 1:
        index, source = moving[0], Source.MEASURED
    else:
        raise NoBus("neither names nor activity tell which channel is ctrl")
    if chip:
        fit = dimmer_fit.Fit(chip, Source.GIVEN)
    else:
        fit = dimmer_fit.choose(excerpt, index, _taking(options), options)
    return Setup(
        chip=Setting(fit.chip.id, fit.source),
        candidates=fit.candidates,
        hints=fit.hints,
        pins={"ctrl": Probe(index, excerpt.channels[index], source)},
        behaviours={index: "moving" if index in moving else "still" for index in excerpt.wires},
    )


def _taking(options: Mapping[str, Any]) -> list[Chip]:
    """The dimmers that have these options. Failing any, the usual one, which will refuse them."""
    return [
        chip
        for chip in table.named(Family.ONE_WIRE)
        if options.keys() <= stacks.options_of(chip.decoder).keys()
    ] or [table.USUAL_DIMMER]


def _named(excerpt: Excerpt) -> list[int]:
    return names.candidates(excerpt, table.USUAL_DIMMER, set()).get("ctrl", [])
