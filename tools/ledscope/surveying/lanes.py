"""Gives unnamed data channels their lanes."""

from collections.abc import Collection, Sequence

import numpy as np

from .excerpt import Wire
from .transfers import Transfers

LANES = ("sdi", "g1", "b1", "r2", "g2", "b2")
# The bits of each channel that are compared, and the longest chain that is looked for in them.
_MOST_BITS = 4096
_LONGEST_DELAY = 1024
# A read-back puts other bits on SDO.
_AGREEMENT = 0.9


def in_connector_order(
    data: Sequence[Wire], quiet: Collection[int], spare: Collection[int]
) -> list[int]:
    """The channels of the lanes. A spare channel among them is a colour that shows little.

    `quiet` ones may also be lanes at either end, where that makes a whole set.
    """
    busiest = max(data, key=lambda wire: len(wire.times))

    def adjoins(wire: Wire) -> bool:
        between = set(range(*sorted((wire.index, busiest.index))))
        strangers = between - {other.index for other in data} - set(quiet)
        # Of three colours, two may show so little that they look like row lines.
        return between <= set(spare) and len(between) < len(LANES) and len(strangers) <= 2

    # A channel that lies apart and hardly moves is a marker, or another device's.
    moving = [w.index for w in data if adjoins(w) or 4 * len(w.times) > len(busiest.times)]
    usable = {*moving, *quiet}
    first, last = min(moving), max(moving)
    if last - first >= len(LANES) or not set(spare).issuperset(range(first, last)):
        return sorted(moving)[: len(LANES)]
    low, high = first, last
    while low - 1 in usable:
        low -= 1
    while high + 1 in usable:
        high += 1
    if len(moving) > 1 and high - low + 1 in (3, len(LANES)):
        return list(range(low, high + 1))
    return list(range(first, last + 1))


def is_delayed(late: Wire, early: Wire, transfers: Transfers) -> bool:
    """Whether `late` repeats `early` after whole words, as the SDO of a chain does."""
    edges = transfers.edges[:_MOST_BITS]
    sent, returned = early.at(edges), late.at(edges - 1)
    for delay in range(8, min(len(edges) // 2, _LONGEST_DELAY) + 1, 8):
        expected, found = sent[:-delay], returned[delay:]
        wrong = np.count_nonzero(expected != found)
        if wrong < (1 - _AGREEMENT) * np.count_nonzero(expected[1:] != expected[:-1]):
            # Two lanes of a picture that repeats are each other's delay too, but in one phase.
            return not np.isin(late.times[:64], early.times).any()
    return False
