"""Holds many transfers at once against what the bus calls routine."""

from typing import NamedTuple

import numpy as np

from ..decoders.shift_latch.pins import OE
from ..decoders.shift_latch.protocol_checks import keeps_pace
from ..decoders.shift_latch.routine import Routine, Run
from .columns import Columns
from .measuring import Samples, where

# The first and the last burst of a slice take the usual way, which keeps the rules' state whole.
INNER = slice(1, -1)


class Controls(NamedTuple):
    """The changes of the control pins."""

    samples: Samples
    pins: Samples
    moved: Samples  # the pins that changed
    gclk_counts: Samples

    def part(self, start: int | None, stop: int | None) -> "Controls":
        return Controls(*(column[start:stop] for column in self))


def inner_run(columns: Columns, controls: Controls, routine: Routine) -> Run | None:
    """The INNER bursts and the controls among them, if all are routine."""
    oe = where(controls.moved & 1 << OE)
    oe_edges = np.append(routine.lit_since, controls.samples[oe])
    lights = controls.pins[oe] >> OE & 1 == routine.lit_level
    windows = np.diff(oe_edges)[~lights]
    if (windows < routine.least.oe_width).any() or not _are_routine(columns, routine):
        return None
    return Run(
        ends=columns.ends[INNER].tolist(),
        le_rises=columns.le_rises[INNER].tolist(),
        lanes=columns.joined_lanes(INNER),
        control_samples=controls.samples.tolist(),
        control_pins=controls.pins.tolist(),
        lit_since=int(oe_edges[1:][lights].max(initial=routine.lit_since)),
    )


def _are_routine(columns: Columns, routine: Routine) -> bool:
    under_le = routine.le_clocks
    if ((columns.clocks != routine.clocks) | (columns.le_clocks != under_le))[INNER].any():
        return False
    edges, shortest, least = columns.edges, columns.shortest, routine.least
    first_clocks = edges.samples[edges.starts[INNER]]
    last_clocks = edges.samples[edges.stops[INNER] - 1]
    last_latches, rises, falls = columns.ends[:-2], columns.le_rises[INNER], columns.ends[INNER]
    after_rise = edges.stops[INNER] - under_le
    measured = [
        (shortest.period[INNER], least.period),
        (shortest.pulse[INNER], least.pulse),
        (shortest.setup[INNER], least.setup),
        (shortest.hold[INNER], least.hold),
        (falls - rises, least.le_width),
        (first_clocks - last_latches, least.le_setup),
        (rises - edges.samples[after_rise - 1], least.le_hold),
    ]
    if under_le:
        measured.append((edges.samples[after_rise] - rises, least.le_setup))
        measured.append((falls - last_clocks, least.le_hold))
    return bool(
        all(lengths.min() >= limit for lengths, limit in measured)
        and (falls - last_latches).max() < routine.idle
        and np.all(keeps_pace(shortest.period[INNER], routine.clocks, last_clocks - first_clocks))
    )
