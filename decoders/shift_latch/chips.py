"""Datasheet limits of the shift/latch drivers."""

from collections import namedtuple

# I = 1.24 V x 15 / Rext. RU5024 "Output current"; TC5020 section 10; CYT5024 gives 620 x 30 / R.
CURRENT_VOLTS = 18.6

# From the rising edge of CLK to SDO, at most. The three datasheets agree.
SDO_DELAY_NS = 40

# `minimum_ns` maps a rule to its limit. Where a datasheet gives two, `doubtful_ns` has the higher.
Chip = namedtuple("Chip", "name max_clock_hz minimum_ns doubtful_ns current_ma")

_RULES = ("clk-width", "le-width", "oe-width", "sdi-setup", "sdi-hold", "le-setup", "le-hold")


def _limits(*nanoseconds: int) -> "dict[str, int]":
    return dict(zip(_RULES, nanoseconds))


CHIPS = {
    # "Recommended operating conditions"
    "ru5024": Chip("RU5024", 25000000, _limits(20, 40, 250, 10, 10, 15, 15), {}, (3, 45)),
    # "Recommended values" and "Dynamic characteristics", which disagree
    "cyt5024": Chip(
        "CYT5024",
        25000000,
        _limits(20, 20, 130, 5, 10, 5, 5),
        {"oe-width": 180, "le-setup": 15, "le-hold": 15},
        (1, 45),
    ),
    # "Dynamic characteristics" and "DC characteristics", VDD = 5 V. The feature list gives a
    # shorter OE pulse than the table.
    "tc5020": Chip("TC5020", 25000000, _limits(20, 20, 35, 3, 5, 5, 30), {"oe-width": 50}, (3, 32)),
}
