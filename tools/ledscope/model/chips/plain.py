"""Shift registers with a latch."""

from dataclasses import dataclass, field

from .row import Chip, CurrentMirror


@dataclass(frozen=True, kw_only=True)
class Limits:
    """A datasheet's timing limits. Times are keyed by the rule that a violation breaks."""

    max_clock_hz: int
    minimum_ns: dict[str, int]
    # Where the datasheet gives two minimums, the higher one.
    doubtful_ns: dict[str, int] = field(default_factory=dict)
    max_sdo_delay_ns: int


@dataclass(frozen=True, kw_only=True)
class PlainChip(Chip):
    """A shift register, and a latch that is transparent while LE is high."""

    limits: Limits | None = None


ROWS = (
    PlainChip(
        name="generic",
        source="Any shift register with a latch; the current is the RU5024's",
        current=CurrentMirror(volts=1.24, ratio=15),
    ),
    PlainChip(
        name="ru5024",
        source='RU5024 datasheet: "Output current", "Recommended operating conditions"',
        current=CurrentMirror(volts=1.24, ratio=15),
        limits=Limits(
            max_clock_hz=25_000_000,
            minimum_ns={
                "clk-width": 20,
                "le-width": 40,
                "oe-width": 250,
                "sdi-setup": 10,
                "sdi-hold": 10,
                "le-setup": 15,
                "le-hold": 15,
            },
            max_sdo_delay_ns=40,
        ),
    ),
    PlainChip(
        name="cyt5024",
        source='CYT5024 datasheet: "Recommended values", "Dynamic characteristics"',
        current=CurrentMirror(volts=0.62, ratio=30),
        limits=Limits(
            max_clock_hz=25_000_000,
            minimum_ns={
                "clk-width": 20,
                "le-width": 20,
                "oe-width": 130,
                "sdi-setup": 5,
                "sdi-hold": 10,
                "le-setup": 5,
                "le-hold": 5,
            },
            doubtful_ns={"oe-width": 180, "le-setup": 15, "le-hold": 15},
            max_sdo_delay_ns=40,
        ),
    ),
    PlainChip(
        name="tc5020",
        source='TC5020 datasheet: section 10, "Dynamic characteristics" at 5 V',
        current=CurrentMirror(volts=1.24, ratio=15),
        limits=Limits(
            max_clock_hz=25_000_000,
            minimum_ns={
                "clk-width": 20,
                "le-width": 20,
                "oe-width": 35,
                "sdi-setup": 3,
                "sdi-hold": 5,
                "le-setup": 5,
                "le-hold": 30,
            },
            doubtful_ns={"oe-width": 50},
            max_sdo_delay_ns=40,
        ),
    ),
)
