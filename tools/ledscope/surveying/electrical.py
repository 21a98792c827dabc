"""The clock's edge, the width of a word and OE's polarity."""

from collections.abc import Sequence

import numpy as np

from .excerpt import Samples, Wire
from .transfers import Transfers

# The changes of each lane, and the transfers, that are looked at.
_MOST_CHANGES = 20_000
_MOST_TRANSFERS = 256
# "Always", with room for start-up and for garbage.
_MOSTLY = 0.9
# Fewer odd bits than this are a miscount, which a narrower word would hide.
_FEWEST_ODD_BITS = 4


def needs_falling_edge(transfers: Transfers, lanes: Sequence[Wire]) -> bool:
    """Whether data changes on both sides of the rising edge, and never at the falling one."""
    edges = transfers.edges
    changes = np.concatenate([lane.times[:_MOST_CHANGES] for lane in lanes])
    if len(edges) < 2 or not len(changes):
        return False
    previous = edges[np.maximum(np.searchsorted(edges, changes, "right") - 1, 0)]
    delay = changes - previous
    just_after = (delay > 0) & (delay <= max(transfers.period / 4, 1))
    at_edge = delay == 0
    falls = transfers.clock.falls
    at_fall = falls[np.minimum(np.searchsorted(falls, changes), len(falls) - 1)] == changes
    straddles = at_edge.any() and just_after.any() and np.mean(at_edge | just_after) > 0.5
    return bool(straddles and np.mean(at_fall) < 0.001)


def word_width(transfers: Transfers, data: Wire) -> int:
    """16, unless the usual transfer has odd bits that are no spare clocks."""
    clocks = transfers.usual_clocks
    odd = clocks % 16
    if odd == 8:
        return 8
    if not odd or odd % _FEWEST_ODD_BITS or transfers.steadiness < 0.8:
        return 16
    usual = np.flatnonzero(transfers.clocks == clocks)[:_MOST_TRANSFERS]
    first_bits = data.at(transfers.edges[transfers.bounds[usual][:, None] + np.arange(odd)])
    if len(np.unique(first_bits, axis=0)) <= 2:
        return 16
    return next((width for width in (12, 20) if clocks % width == 0), 16)


def blanking_level(oe: Wire, transfers: Transfers) -> int | None:
    """The level that OE has at the latches, if it pulses between them."""
    if len(oe.times) < len(transfers) // 2 or len(transfers) < 4:
        return None
    high = float(np.mean(oe.at(transfers.ends - 1)))
    return 1 if high >= _MOSTLY else 0 if high <= 1 - _MOSTLY else None


def lit_moments(oe: Wire | None, transfers: Transfers) -> Samples:
    """One in each window of OE; failing those, one between each two latches."""
    if oe is None or len(oe.times) < 4:
        return (transfers.ends[1:] + transfers.ends[:-1]) // 2
    starts = oe.rises if blanking_level(oe, transfers) == 0 else oe.falls
    following = np.searchsorted(oe.times, starts, "right")
    starts, following = starts[following < len(oe.times)], following[following < len(oe.times)]
    middles: Samples = (starts + oe.times[following]) // 2
    # Where OE runs freely, the first few windows after each latch will do.
    latch = np.searchsorted(transfers.ends, middles)
    return (
        middles[np.append(True, latch[1:] != latch[:-1]) & (latch > 0)] if len(middles) else middles
    )
