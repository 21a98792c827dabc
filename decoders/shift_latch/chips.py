"""The plain shift/latch drivers. To add a chip, add a row to ROWS."""

from collections.abc import Callable


class Chip:
    """What one datasheet says, for a chip and those that cannot be told from it."""

    def __init__(
        self,
        id: str,
        summary: str,
        source: str,
        current: "Callable[[int], float]",
        current_range_ma: "tuple[int, int]",
        max_clock_hz: int,
        sdo_delay_ns: int,
        minimum_ns: "dict[str, int]",
        doubtful_ns: "dict[str, int] | None" = None,
        aliases: "tuple[str, ...]" = (),
    ) -> None:
        self.id = id
        self.summary = summary  # what the chip is, in a few words
        self.source = source  # document and sections
        self.current = current  # mA of each output, from Rext in ohms
        self.current_range_ma = current_range_ma  # what it can regulate
        self.max_clock_hz = max_clock_hz
        self.sdo_delay_ns = sdo_delay_ns  # from the rising edge of CLK to SDO, at most
        self.minimum_ns = minimum_ns  # the limit of each timing rule
        self.doubtful_ns = doubtful_ns or {}  # the higher limit, where the datasheet gives two
        self.aliases = aliases
        self.parts = tuple(part.upper() for part in (id,) + aliases)
        self.name = self.parts[0]

    def regulates(self, milliamps: float) -> bool:
        least, most = self.current_range_ma
        return least <= milliamps <= most


ROWS = (
    Chip(
        id="ru5024",
        summary="16 constant-current outputs, up to 45 mA",
        source='RU5024 datasheet: "Recommended operating conditions", "Output current"',
        current=lambda rext: 1240 * 15 / rext,
        current_range_ma=(3, 45),
        max_clock_hz=25000000,
        sdo_delay_ns=40,
        minimum_ns={
            "clk-width": 20,
            "le-width": 40,
            "oe-width": 250,
            "sdi-setup": 10,
            "sdi-hold": 10,
            "le-setup": 15,
            "le-hold": 15,
        },
    ),
    Chip(
        id="cyt5024",
        summary="16 constant-current outputs, up to 45 mA",
        source='CYT5024 datasheet: "Recommended values", "Dynamic characteristics"',
        current=lambda rext: 620 * 30 / rext,
        current_range_ma=(1, 45),
        max_clock_hz=25000000,
        sdo_delay_ns=40,
        minimum_ns={
            "clk-width": 20,
            "le-width": 20,
            "oe-width": 130,
            "sdi-setup": 5,
            "sdi-hold": 10,
            "le-setup": 5,
            "le-hold": 5,
        },
        # The two tables disagree.
        doubtful_ns={"oe-width": 180, "le-setup": 15, "le-hold": 15},
    ),
    Chip(
        id="tc5020",
        summary="16 constant-current outputs, up to 32 mA",
        source='TC5020 datasheet: "Dynamic characteristics", "DC characteristics" (VDD = 5 V), '
        "section 10",
        current=lambda rext: 1240 * 15 / rext,
        current_range_ma=(3, 32),
        max_clock_hz=25000000,
        sdo_delay_ns=40,
        minimum_ns={
            "clk-width": 20,
            "le-width": 20,
            "oe-width": 35,
            "sdi-setup": 3,
            "sdi-hold": 5,
            "le-setup": 5,
            "le-hold": 30,
        },
        # The feature list gives a shorter OE pulse than the table.
        doubtful_ns={"oe-width": 50},
    ),
)
CHIPS = {chip.id: chip for chip in ROWS}
PARTS = tuple(part for chip in ROWS for part in chip.parts)
OPTION_VALUES = ("generic",) + tuple(sorted(CHIPS))


def current_ma(chip: "Chip | None", rext: int) -> "float | None":
    """None if Rext is unknown. With no chip named, by the formula that most of them share."""
    return (chip or CHIPS["ru5024"]).current(rext) if rext else None
