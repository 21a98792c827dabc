"""What the traffic shows of a plain chip's latch."""

import numpy as np

from .excerpt import Wire
from .transfers import SHORTEST_WORD, Transfers

# The transfers that are looked at.
_MOST_TRANSFERS = 4096
# Latches that make a habit, where a start-up makes one or two.
_HABIT = 8


def kind_matters(transfers: Transfers) -> bool:
    """Whether a latch that takes the rising edge would hold other words than a transparent one.

    A few clocks under LE are a habit or a command of panel drivers, which no 595 is sent.
    """
    rises, falls = transfers.latch.rises, np.append(transfers.ends, np.iinfo(np.int64).max)
    if transfers.latch.first_level:  # It may rest high, with the data shifted meanwhile.
        rises = np.append(0, rises)
    edges = transfers.edges
    under = np.searchsorted(edges, falls[: len(rises)]) - np.searchsorted(edges, rises)
    is_tied = len(rises) >= _HABIT and np.mean(transfers.clocks == 1) > 0.9
    return bool(is_tied or ((under >= SHORTEST_WORD) & (under % SHORTEST_WORD == 0)).any())


def switches_mode(transfers: Transfers, oe: Wire) -> bool:
    """Whether each clock under LE is a TLC5926's: two clocks after a single one with OE low."""
    lengths = transfers.le_clocks[:_MOST_TRANSFERS]
    switches = np.flatnonzero(lengths > 0)
    if not len(switches) or lengths.max() > 1 or 2 * len(switches) > len(lengths):
        return False
    after = transfers.bounds[switches + 1]
    after = after[after >= 4]
    levels = oe.at(transfers.edges[after[:, None] + np.arange(-4, 0)])
    return bool(len(after) and (levels == [1, 0, 1, 1]).all())


def latches_while_lit(transfers: Transfers, oe: Wire) -> bool:
    """Whether LE pulses inside the windows of an active-low OE, as a habit."""
    if len(transfers) < _HABIT or len(oe.falls) < len(transfers) // 2:
        return False
    return bool(np.mean(oe.at(transfers.ends - 1)) < 0.5)
