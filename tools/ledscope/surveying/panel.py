"""What kind of panel hangs on the bus: its row lines, OE's polarity and its layout."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..chips.chip import Chip
from ..errors import OptionError
from . import electrical, noise, rows
from .behaviour import Behaviour
from .excerpt import Samples, Wire
from .lanes import LANES
from .roles import Roles
from .setup import Setting, Source

# One P10 module of 32 x 16 has this many bits for each address.
_HUB12_BITS = 128
_HUB75_LANE_NAMES = ("R0", "R1")
# Moments at which the row lines of a gray-scale chip's board are read.
_MOMENTS = 4096
_SLOW = (Behaviour.ROW_LINE, Behaviour.ENABLE, Behaviour.MOVING)


def settings(roles: Roles, chip: Chip, given: Mapping[str, Any]) -> dict[str, Setting]:
    """It also gives unnamed row lines their pins. Raises OptionError where two modes fit."""
    if chip.holds_whole_frames:
        return {"layout": Setting("straight", Source.ASSUMED)}  # The chips know their rows.
    found = {}
    mode = _row_select(roles, chip, given.get("row_select"))
    if mode:
        # Any slow channel passes for a lone row line.
        lines = [roles.pins[line] for line in rows.LINES if line in roles.pins]
        is_guess = mode == "binary" and [line.source for line in lines] == [Source.ASSUMED]
        found["row_select"] = Setting(mode, Source.ASSUMED if is_guess else Source.MEASURED)
    if chip.has_gray_clock:
        return found
    oe = roles.wire("oe")
    blanking = electrical.blanking_level(oe, roles.transfers) if oe else None
    if not {"layout", "layout_map"} & given.keys() and _is_hub12(roles, mode, blanking):
        return found | {"layout": Setting("hub12", Source.MEASURED)}
    if "layout" in given:
        return found  # It has its own polarities.
    if oe:
        found["oe_polarity"] = _oe_polarity(roles, chip, mode, blanking)
    if mode:
        found["layout"] = Setting("straight", Source.ASSUMED)
        found["data_polarity"] = Setting("active-high", Source.ASSUMED)
    return found


def is_hub75(roles: Roles) -> bool:
    has_rows = "a" in roles.pins
    name = roles.pins["sdi"].name.upper()
    return has_rows and (len(roles.wires(LANES)) >= 3 or name in _HUB75_LANE_NAMES)


def _moments(roles: Roles, chip: Chip) -> Samples:
    transfers = roles.transfers
    if not chip.has_gray_clock or len(transfers) < 2:
        moments = electrical.lit_moments(roles.wire("oe"), transfers)
        # Light after anything but a whole line is start-up, or garbage.
        whole = np.append(False, transfers.clocks >= transfers.usual_clocks)
        kept: Samples = moments[whole[np.searchsorted(transfers.ends, moments, "right")]]
        return kept
    ends = transfers.ends[:_MOMENTS]
    return np.linspace(ends[0], ends[-1], _MOMENTS).astype(np.int64)


def _row_select(roles: Roles, chip: Chip, given: str | None) -> str | None:
    moments, lines = _moments(roles, chip), roles.wires(rows.LINES)
    may_rest = chip.has_gray_clock or "oe" not in roles.pins
    if lines:
        readings = rows.readings(lines, moments, may_rest=may_rest)
    else:
        readings = _unnamed_readings(roles, moments, may_rest=may_rest)
    readings = [reading for reading in readings if reading.mode == given] or readings
    if not readings:
        return None
    modes = sorted({reading.mode for reading in readings})
    if len(modes) > 1 and not given:
        offers = " or ".join(f"`row_select={mode}`" for mode in modes)
        raise OptionError(f"the row lines fit in two ways equally well, so choose one: {offers}")
    for line, wire in readings[0].lines.items():
        roles.put(line, wire, Source.MEASURED if readings[0].is_order_proven else Source.ASSUMED)
    return readings[0].mode


def _unnamed_readings(roles: Roles, moments: Samples, *, may_rest: bool) -> list[rows.Rows]:
    def of(wires: list[Wire]) -> list[rows.Rows]:
        driven = noise.driven(wires, roles.transfers, roles.wire("oe"))
        return rows.unnamed_readings(driven, moments, may_rest=may_rest)

    spare, unused = roles.spare(*_SLOW), roles.unused(*_SLOW)
    readings = of(spare)
    if readings or unused == spare:
        return readings
    # Lines that scan together are row lines under any name, such as A0 or SEL1.
    return [reading for reading in of(unused) if len(reading.lines) > 1]


def _is_hub12(roles: Roles, mode: str | None, blanking: int | None) -> bool:
    moving = [line for line, wire in roles.wires(rows.LINES).items() if len(wire.times)]
    clocks = roles.transfers.usual_clocks
    shaped = mode == "binary" and moving == ["a", "b"] and clocks > 0 and clocks % _HUB12_BITS == 0
    if not shaped or not roles.wires(LANES).keys() <= {"sdi", "g1"}:
        return False
    # Its drivers blank with OE low, or run OE freely, or leave it high.
    return blanking == 0 or (blanking is None and not is_hub75(roles))


def _oe_polarity(roles: Roles, chip: Chip, mode: str | None, blanking: int | None) -> Setting:
    """Where the chip or the connector says that OE is active low, the opposite is a fault."""
    if blanking == 1:
        return Setting("active-low", Source.MEASURED)
    standard = chip.is_named or is_hub75(roles) or (mode == "binary" and "c" in roles.pins)
    if blanking == 0 and mode and not standard:
        return Setting("active-high", Source.MEASURED)
    return Setting("active-low", Source.ASSUMED)
