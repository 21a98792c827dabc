"""The setup of a clocked bus."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..chips import plain, table
from ..chips.chip import Chip, Family
from ..terminal import listed
from . import chip_fit, electrical, latches, names, noise, panel
from .behaviour import Behaviour
from .chip_fit import Run
from .excerpt import Excerpt, Wire
from .lanes import LANES
from .roles import Roles
from .setup import Setting, Setup, Source
from .transfers import Transfers

# Start-up, and a few scans of any panel's rows.
_ENOUGH_TRANSFERS = 200
# Twice the largest frame of a gray-scale chip, so that a VSYNC must be among them.
_ENOUGH_DATA_LATCHES = 2100
_USUAL_WIDTH = 16
# The share of equal transfers that leaves room for start-up, and for garbage.
_STEADY = 0.8


class Reading(NamedTuple):
    setup: Setup
    is_settled: bool  # False if more of the capture may change it


def read(
    excerpt: Excerpt, chip: Chip | None, pins: Mapping[str, int | None], given: Mapping[str, Any]
) -> Reading:
    """Raises NoBus, ChannelError or OptionError."""
    roles = Roles(excerpt, pins)
    roles.follow_names()
    roles.find_oe()
    roles.find_data()
    lanes = roles.wires(LANES)
    options = {}
    falling = given.get("clock_edge") == "falling"
    if "clock_edge" not in given:
        falling = electrical.needs_falling_edge(roles.transfers, list(lanes.values()))
        edge = Setting("falling", Source.MEASURED) if falling else Setting("rising", Source.ASSUMED)
        options["clock_edge"] = edge
    transfers = Transfers(roles.transfers.clock, roles.transfers.latch, falling=falling)

    runs = chip_fit.runs_of(transfers, lanes["sdi"])
    oe = roles.wire("oe")
    oe_blanks = oe is not None and roles.behaviour(oe) is Behaviour.ENABLE
    fits = [] if chip else chip_fit.fitting(runs, oe_blanks=oe_blanks)
    if _may_be_a_frame_sync(roles, runs):
        fits = []
    ignored = [fit for fit in fits if chip_fit.stays_dark(fit, runs)]
    fits = [fit for fit in fits if fit not in ignored]
    if not chip and not fits and oe and latches.switches_mode(transfers, oe):
        fits = [table.find(name) for name in plain.with_mode_switch()]
    chosen = chip or (fits[0] if fits else table.GENERIC)
    hints = _hints(roles, runs, ignored) if not chip and not fits else ()

    is_latch_open = chosen is table.GENERIC and given.get("latch", "auto") == "auto"
    is_595 = is_latch_open and names.tell_of_a_595({pin: p.name for pin, p in roles.pins.items()})
    if is_595:
        options["latch"] = Setting(plain.RISING_EDGE, Source.NAMED)
    elif is_latch_open and (doubts := _doubts_about_latch(roles, transfers)):
        options["latch"] = Setting(plain.TRANSPARENT, Source.ASSUMED)
        hints = doubts + hints
    if is_595 or plain.latch_of(chosen, given) == plain.RISING_EDGE:
        roles.latch_on_rise()
        transfers = Transfers(roles.transfers.clock, roles.transfers.latch, falling=falling)
        hints = ()  # Those are about clocks under LE, which mean nothing to this latch.

    if chosen.has_gray_clock:
        _find_gray_clock(roles)
        fits = chip_fit.by_gray_clock(fits, roles.wire("gclk"), _possible_row_lines(roles))
        chosen = chip or fits[0]
        if len(fits) > 1:
            roles.drop("gclk")  # How many a row takes is one chip's own limit.
    else:
        roles.find_other_clock("oe")
    candidates = tuple(sorted(fit.id for fit in fits)) if len(fits) > 1 else ()
    if is_595:
        candidates = plain.with_latch(plain.RISING_EDGE)
    width = plain.width_of(chosen, given)
    is_plain_guess = chosen is table.GENERIC or (not chip and chosen.family is Family.SHIFT_LATCH)
    if is_595 and "width" not in given:
        width = plain.width_of(table.find(candidates[0]), {})
        options["width"] = Setting(width, Source.NAMED)
    elif is_plain_guess and not {"width", "chips"} & given.keys():
        width = electrical.word_width(transfers, lanes["sdi"])
        options["width"] = Setting(
            width, Source.ASSUMED if width == _USUAL_WIDTH else Source.MEASURED
        )
    options |= panel.settings(roles, chosen, given)
    hints += _left_over(roles, chosen, pins)
    found_by = Source.NAMED if is_595 else Source.MEASURED
    if not chip and chosen is table.GENERIC and not oe_blanks and _may_be_another_bus(roles):
        found_by = Source.ASSUMED
        hints = ("This may be no LED driver's bus: no channel is sure to be a latch", *hints)
    setup = Setup(
        chip=Setting(chosen.id, Source.GIVEN if chip else found_by),
        candidates=candidates,
        pins={pin: roles.pins[pin] for pin in chosen.pins if pin in roles.pins},
        options=options,
        chain=_chain(transfers, width),
        hints=hints,
        behaviours={wire.index: roles.behaviour(wire).value for wire in roles.all_wires()},
    )
    return Reading(setup, _is_settled(roles, runs, chosen, oe_blanks=oe_blanks))


def with_named_latch(setup: Setup) -> Setup:
    """For a generic bus that is not surveyed: a 595's pin names still tell its latch."""
    if not names.tell_of_a_595({pin: probe.name for pin, probe in setup.pins.items()}):
        return setup
    latch = Setting(plain.RISING_EDGE, Source.NAMED)
    return replace(setup, options={"latch": latch, **setup.options})


def _may_be_a_frame_sync(roles: Roles, runs: list[Run]) -> bool:
    """Audio and video have a pulse of one length too, on a clock that never rests."""
    is_guessed = roles.pins["le"].source is Source.MEASURED
    return (
        len(runs) == 1 and is_guessed and "oe" not in roles.pins and not roles.transfers.has_rests
    )


def _may_be_another_bus(roles: Roles) -> bool:
    """Whether the latch has no such name, and only fits less badly than the other channels."""
    transfers = roles.transfers
    is_clear = transfers.steadiness > _STEADY and (transfers.has_rests or "oe" in roles.pins)
    return roles.pins["le"].source is Source.MEASURED and not is_clear


def _find_gray_clock(roles: Roles) -> None:
    """These chips have GCLK on the pin that others have OE on."""
    oe = roles.pins.get("oe")
    if oe and oe.source is Source.MEASURED and not names.may_be_oe(oe.name):
        roles.drop("oe")  # A row line may pulse once a latch too.
    roles.find_other_clock("gclk")
    roles.move("oe", "gclk")


def _possible_row_lines(roles: Roles) -> list[Wire]:
    taken = {roles.pins[pin].number for pin in ("clk", "le", *LANES) if pin in roles.pins}
    return [wire for wire in roles.all_wires() if wire.index not in taken]


def _chain(transfers: Transfers, width: int) -> Setting | None:
    chips = transfers.usual_clocks // width
    return Setting(chips, Source.MEASURED) if chips and transfers.steadiness > 0.5 else None


def _doubts_about_latch(roles: Roles, transfers: Transfers) -> tuple[str, ...]:
    """Where another kind of latch would show something else."""
    oe = roles.wire("oe")
    if latches.kind_matters(transfers):
        kind, sign = plain.RISING_EDGE, "Data is shifted while LE is high"
        difference = "latch as LE rises, and then show other outputs"
    elif oe and panel.is_hub75(roles) and latches.latches_while_lit(transfers, oe):
        kind, sign = plain.DUAL, "LE pulses while OE is low"
        difference = "have a second latch, which makes that legal"
    else:
        return ()
    chips = plain.with_latch(kind)
    titles = " and ".join(table.find(name).title for name in chips)
    return (
        f"{sign}, and the latch is assumed to be transparent. The {titles} {difference}: "
        f"see `chip={chips[0]}`",
    )


def _hints(roles: Roles, runs: list[Run], ignored: list[Chip]) -> tuple[str, ...]:
    """For traffic that is read as plain."""
    lengths = sorted({run.le_clocks for run in runs if run.le_clocks > 3})
    if lengths and not ignored:
        some = ", ".join(map(str, lengths[:6]))
        return (f"LE {some} may be commands, of no chip that is known: see `chip=unknown`",)
    if not panel.is_hub75(roles):
        return ()
    sleepers = [chip for chip in table.named(Family.LE_COMMAND) if chip_fit.stays_dark(chip, runs)]
    if not sleepers:
        return ()
    chip = sleepers[0]
    unless = "" if ignored else ", unless it was set up before the capture"
    return (f"If the panel has {chip.title} chips, these latches leave it dark{unless}",)


def _left_over(roles: Roles, chip: Chip, given: Mapping[str, int | None]) -> tuple[str, ...]:
    """A panel's picture lacks a colour or rows if their channels have no role."""
    if None in given.values() or ("a" not in roles.pins and not chip.holds_whole_frames):
        return ()
    wires = roles.unused(Behaviour.DATA) if len(roles.wires(LANES)) < len(LANES) else []
    if not chip.holds_whole_frames:
        stepping = [wire for wire in roles.unused(Behaviour.ROW_LINE) if len(wire.rises) > 1]
        wires += noise.driven(stepping, roles.transfers, roles.wire("oe"))
    if not wires:
        return ()
    which = listed([roles.reference(wire) for wire in wires], "and")
    return (f"In step with the bus, but with no role: {which}. --map adds a lane or a row line",)


def _is_settled(roles: Roles, runs: list[Run], chip: Chip, *, oe_blanks: bool) -> bool:
    count = len(roles.transfers)
    lanes = [roles.pins[lane] for lane in LANES if lane in roles.pins]
    black_so_far = any(lane.source is not Source.NAMED for lane in lanes) and any(
        len(wire.times) < count // 16 for wire in roles.wires(LANES).values()
    )
    if count < _ENOUGH_TRANSFERS or black_so_far:
        return False
    if chip.is_named or oe_blanks:
        return True
    under_le = np.count_nonzero(roles.transfers.le_clocks == 1)
    return bool(2 * under_le < count or under_le >= _ENOUGH_DATA_LATCHES) or not runs
