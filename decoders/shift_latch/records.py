"""What sampling hands to meaning. The `ledscope` command builds the same records with NumPy."""

from collections import namedtuple

# A longer transfer keeps only its last MAX_CLOCKS bits, and its timing is not measured.
MAX_CLOCKS = 65536

# A sample distance that no capture reaches: "no such interval", or negated, "no such edge".
FAR = 1 << 60

# How the bus is to be sampled.
Plan = namedtuple(
    "Plan",
    (
        "probed",  # pin word of the connected channels
        "active",  # the level of CLK after its active edge
        "timed",  # whether every edge of CLK and the data is needed, or only active clock edges
        "controls",  # pin word of the channels whose every change goes to `control`
        "filter",  # pulses on CLK and LE of fewer samples than this are dropped
    ),
)

# Everything from one fall of LE up to, but not including, the sample of the next.
Burst = namedtuple(
    "Burst",
    (
        "end",  # sample where LE fell; for the unfinished last burst, that of the last edge
        "latched",  # False for the unfinished last burst
        "le_rise",  # sample where LE last rose; -1 if it has not
        "clocks",
        "le_clocks",
        "lanes",  # the bits of each probed lane as an integer, last bit lowest
        "sdo",  # likewise, SDO as it stood before each clock
        "sdo_at_edge",  # whether SDO ever changed in the sample of a clock
        "edges",  # samples of the active clock edges
        "toggles",  # samples of all clock edges; empty unless timed
        "changes",  # samples where data changed; unless timed, only those at an active edge
        "before",  # the last edge, toggle and change ahead of this burst
        "shortest",  # in samples: clock period, clock pulse, data setup, data hold
        "pins",  # pin word at `end`
        "gclk",  # (rising GCLK edges so far, sample of the last)
    ),
)

UNMEASURED = (FAR, FAR, FAR, FAR)
