"""The model's chips, a row each. Rows are written from their source, never from the decoders."""

from dataclasses import dataclass, field
from typing import TypeVar

from ..errors import ModelError


@dataclass(frozen=True, kw_only=True)
class CurrentMirror:
    """The R-EXT pin holds `volts`, and each output sinks `ratio` times that pin's current."""

    volts: float
    ratio: float

    def milliamperes(self, rext: float, gain: float = 1) -> float:
        return self.volts * gain / rext * self.ratio * 1000


@dataclass(frozen=True, kw_only=True)
class Limits:
    """A datasheet's timing limits. Times are keyed by the rule that a violation breaks."""

    max_clock_hz: int
    minimum_ns: dict[str, int]
    # Where the datasheet gives two minimums, the higher one.
    doubtful_ns: dict[str, int] = field(default_factory=dict)
    max_sdo_delay_ns: int


@dataclass(frozen=True, kw_only=True)
class RowsRegister:
    """The register that holds the number of the last row."""

    number: int
    lowest_bit: int
    other_bits: int = 0  # as drivers set them

    def value(self, rows: int) -> int:
        return self.other_bits | (rows - 1) << self.lowest_bit


@dataclass(frozen=True, kw_only=True)
class AddressedWrite:
    """One LE length writes every register: the word is an address and a value, 8 bits each."""

    le_clocks: int
    keys_before: tuple[int, ...] = ()
    keys_after: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Chip:
    """What every row has. The row's class is its family, and chooses the controller."""

    name: str
    source: str
    aliases: tuple[str, ...] = ()
    current: CurrentMirror | None = None  # None if the source gives no formula


@dataclass(frozen=True, kw_only=True)
class PlainChip(Chip):
    """A shift register, and a latch that is transparent while LE is high."""

    limits: Limits | None = None


@dataclass(frozen=True, kw_only=True)
class OnOffCommandChip(Chip):
    """On/off outputs, and registers that the number of clocks under LE selects."""

    latch: int  # the LE length that shows the data
    writes: dict[int, int]  # register to LE length


@dataclass(frozen=True, kw_only=True)
class GrayChip(Chip):
    """Holds a whole gray-scale frame. Commands are given as LE lengths."""

    data_latch: int = 1
    preamble: int = 14
    vsync: tuple[int, ...]
    writes: dict[int, int] = field(default_factory=dict)  # register to LE length
    addressed: AddressedWrite | None = None  # in place of `writes`
    rows_register: RowsRegister
    maxval: int
    shift: int = 0  # of a gray value within its word
    gclk_per_row: int

    @property
    def write_lengths(self) -> list[int]:
        return [self.addressed.le_clocks] if self.addressed else list(self.writes.values())


@dataclass(frozen=True, kw_only=True)
class PwmChip(Chip):
    """Holds one row of 16-bit gray values, with the HX5042's commands and register."""

    current: CurrentMirror


@dataclass(frozen=True, kw_only=True)
class PulseDimmer(Chip):
    """One control pin, whose bursts of pulses choose the current as on the LN5924."""

    full_current_ma: float
    steps: int

    def level_ma(self, code: int) -> float:
        return (self.steps - code) / self.steps * self.full_current_ma


# These two have a name because their family's code refers to them.
HX5042 = PwmChip(
    name="hx5042",
    aliases=("mbi5042",),
    source="HX5042 datasheet",
    current=CurrentMirror(volts=0.60, ratio=15),
)
FM6126A = OnOffCommandChip(
    name="fm6126a",
    aliases=("icn2038s",),
    source="Open drivers and a real capture",
    latch=3,
    writes={1: 11, 2: 12},
)

_ROWS = (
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
    HX5042,
    FM6126A,
    GrayChip(
        name="icn2053",
        aliases=("fm6353",),
        source="Open drivers and a real capture",
        vsync=(3,),
        writes={1: 4, 2: 6, 3: 8, 4: 10, 5: 2},
        rows_register=RowsRegister(number=1, lowest_bit=8, other_bits=0x0070),
        maxval=65535,
        gclk_per_row=138,  # with bits 5 and 4 of register 1 set
    ),
    GrayChip(
        name="mbi5153",
        source="MBI5153 datasheet",
        vsync=(2, 3),
        writes={1: 4, 2: 8},
        # 14 bits of gray, no GCLK multiplier, and a gain of 15
        rows_register=RowsRegister(number=1, lowest_bit=8, other_bits=0xC00F),
        maxval=16383,
        shift=2,
        gclk_per_row=16,  # a stand-in: only its steadiness is checked
    ),
    GrayChip(
        name="fm6373",
        source="Open drivers and a real capture",
        vsync=(3,),
        addressed=AddressedWrite(
            le_clocks=5, keys_before=(0x00AA, 0x01AA), keys_after=(0x0055, 0x0155)
        ),
        rows_register=RowsRegister(number=2, lowest_bit=0),
        maxval=8191,
        gclk_per_row=1,  # a stand-in: only its steadiness is checked
    ),
    PulseDimmer(name="ln5924", source="LN5924 datasheet", full_current_ma=20, steps=16),
)
CHIPS: dict[str, Chip] = {row.name: row for row in _ROWS}

Family = TypeVar("Family", bound=Chip)


def rows_of(*families: type[Family]) -> list[Family]:
    return [row for row in CHIPS.values() if isinstance(row, families)]


def find(name: object, *families: type[Family]) -> Family:
    """The row with this name or alias, in any case, among these families. Raises ModelError."""
    rows = rows_of(*families)
    for row in rows:
        if isinstance(name, str) and name.lower() in (row.name, *row.aliases):
            return row
    names = ", ".join(row.name for row in rows)
    raise ModelError(f"chip: should be one of {names}, not {name!r}")
