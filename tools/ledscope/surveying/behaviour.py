"""What a channel looks like, once the clock and the latch are known."""

from enum import Enum

import numpy as np

from .excerpt import Samples, Wire
from .transfers import Transfers

# The pulses of each channel that are looked at.
_MOST_PULSES = 10_000
# OE has one pulse for each latch. With this many, it is a clock of its own.
_PULSES_OF_A_CLOCK = 4
# A row register's clock comes in bursts, which fill less of the time than this.
_BURSTS = 0.25
# A boot or one spike leaves this many edges anywhere, which is a large share of a top row line's.
_STRAY_EDGES = 2


class Behaviour(Enum):
    STILL = "still"
    MOVING = "moving"  # in no way that is known
    CLOCK = "clock"
    LATCH = "latch"
    DATA = "data"
    ENABLE = "enable"
    ROW_LINE = "row line"
    OTHER_CLOCK = "another clock"
    CROSSTALK = "crosstalk"


def behaviour_of(wire: Wire, transfers: Transfers) -> Behaviour:
    if not len(wire.times):
        return Behaviour.STILL
    if wire.index == transfers.latch.index:
        return Behaviour.LATCH
    if wire.equals(transfers.clock):
        return Behaviour.CLOCK
    rises = wire.rises[:_MOST_PULSES]
    if not len(rises) or not len(transfers):
        return Behaviour.MOVING
    if _is_crosstalk(wire, transfers):
        return Behaviour.CROSSTALK
    carries_data = may_carry_data(wire, transfers)
    if _pulses_once_a_latch(wire, transfers):
        # A lane may have one pulse in each line too, but it rests low, where OE blanks high.
        rests_low = np.mean(wire.at(transfers.ends - 1)) < 0.5
        is_lane = carries_data and rests_low and moves_with_clock(wire, transfers)
        return Behaviour.DATA if is_lane else Behaviour.ENABLE
    spanned = np.ptp(np.searchsorted(transfers.ends, rises[[0, -1]])) + 1
    if len(rises) > _PULSES_OF_A_CLOCK * spanned and wire.is_periodic and not carries_data:
        busy = float(np.median(np.diff(rises))) * len(rises) / np.ptp(rises)
        return Behaviour.OTHER_CLOCK if busy > _BURSTS else Behaviour.ROW_LINE
    if carries_data:
        return Behaviour.DATA
    return Behaviour.ROW_LINE if transfers.places(rises)[1].mean() > 0.1 else Behaviour.MOVING


def may_carry_data(wire: Wire, transfers: Transfers) -> bool:
    """Whether it rises in step with the clock, and not only beside the latch."""
    rises = wire.rises[:_MOST_PULSES]
    left, usual = transfers.places(rises)
    if usual.sum() < max(1, 0.1 * len(rises)):
        return False
    rises, left = rises[usual], left[usual]
    # Between transfers, data may go to its idle level, or be set long before its clock.
    later = rises[(left > 0) & (left < transfers.usual_clocks)]
    timed = later if 2 * len(later) > len(rises) else rises
    if transfers.share_in_step(timed) < 0.9 or _runs_freely(wire, transfers):
        return False
    if transfers.has_gray_commands and _is_scanning(wire, transfers):
        return False
    # Row lines keep to the blanking around the latch, also where the clock never stops.
    margin = transfers.usual_clocks // 8
    changes = transfers.places(wire.times[: 2 * _MOST_PULSES])[0]
    inner = (changes > margin) & (changes < transfers.usual_clocks - margin)
    is_stray = inner.sum() <= _STRAY_EDGES and inner.mean() < 0.5
    if inner.mean() >= 0.05 and not is_stray:
        return _keeps_phase(rises, transfers)
    # A rise that waits for the clock to run is data, though it be a whole line's.
    return transfers.has_rests or bool(np.ptp(left) > 0 and len(np.unique(left)) > 4)


def moves_with_clock(wire: Wire, transfers: Transfers) -> bool:
    """Whether it both rises and falls beside a clock edge, and not while the clock rests."""
    times = wire.times[:_MOST_PULSES]
    if not len(times) or not len(transfers.edges):
        return False
    previous = transfers.edges[np.maximum(np.searchsorted(transfers.edges, times) - 1, 0)]
    distances = np.minimum(transfers.leads(times), np.abs(times - previous))
    return bool(np.mean(distances <= 1.25 * transfers.period + 1) >= 0.75)


def feeds_row_register(wire: Wire, clock: Wire) -> bool:
    """Whether each of its pulses is taken by one pulse of that clock, and only once a scan."""
    taken = np.flatnonzero(wire.at(clock.rises))
    pulses = len(wire.rises)
    return bool(pulses > 1 and abs(len(taken) - pulses) <= 1 and np.all(np.diff(taken) >= 4))


def _is_crosstalk(wire: Wire, transfers: Transfers) -> bool:
    """Spikes while the clock runs. A bit outlasts its clock pulse, even if it returns to zero."""
    highs, clock_highs = wire.highs[:_MOST_PULSES], transfers.clock.highs[:_MOST_PULSES]
    if not len(highs) or not len(clock_highs) or wire.is_periodic:
        return False
    usual = np.mean(highs)
    is_brief = usual < transfers.period / 3 and usual <= np.median(clock_highs)
    left = transfers.places(wire.rises[:_MOST_PULSES])[0]
    return bool(is_brief and len(np.unique(left)) > 4 and moves_with_clock(wire, transfers))


def _pulses_once_a_latch(wire: Wire, transfers: Transfers) -> bool:
    pulses = np.diff(np.searchsorted(wire.rises, transfers.ends))
    moving = np.flatnonzero(pulses)
    if len(moving) < min(3, max(len(pulses), 2)):
        return False
    pulses = pulses[moving[0] : moving[-1] + 1]
    return bool(np.mean(pulses == 1) >= 0.7 and 2 * len(pulses) >= len(transfers))


def _runs_freely(wire: Wire, transfers: Transfers) -> bool:
    """Faster than the shift clock, or on through its pauses."""
    rises = wire.rises[:_MOST_PULSES]
    if len(rises) < len(transfers) or not wire.is_periodic:
        return False
    left, usual = transfers.places(rises)
    if len(np.unique(left[usual])) == 1:
        return False  # An upright edge in the picture is as even as the scan.
    periods = np.diff(rises)
    never_pauses = np.ptp(periods) <= 1 and np.any(transfers.pauses > transfers.period + 1)
    return bool(never_pauses or np.median(periods) < 0.8 * transfers.period)


def _is_scanning(wire: Wire, transfers: Transfers) -> bool:
    """A gray-scale panel's GCLK and rows keep their own rhythm, whatever word is being shifted."""
    slots = np.searchsorted(transfers.edges, wire.rises[:_MOST_PULSES])
    if len(slots) < 4:
        return False
    gaps = np.diff(slots)
    usual = np.median(gaps)
    if usual in (8, 16) or np.mean(np.abs(gaps - usual) <= usual // 32) <= 0.8:
        return False
    # A simple picture repeats too, but with short pulses, at one place in some of the transfers.
    is_square = 0.3 < np.median(wire.highs) / np.median(np.diff(wire.rises)) < 0.7
    places = np.unique(transfers.places(wire.rises[:_MOST_PULSES])[0])
    return bool(is_square or len(places) > 8 or usual <= transfers.usual_clocks)


def _keeps_phase(rises: Samples, transfers: Transfers) -> bool:
    """Whether they come in one half of the clock's period."""
    period, lead = transfers.period, transfers.leads(rises)
    lead = lead[lead <= period + 1]
    if period < 8 or len(lead) < 16:
        return True  # Too few samples or changes to tell.
    counts = np.bincount((8 * lead / period).astype(int) % 8, minlength=8)
    return bool(np.sort(counts)[-4:].sum() >= 0.8 * len(lead))
