"""The chips whose LE length selects a command. To add a chip, add a row to _ROWS."""

from .chip_row import (
    DATA,
    LATCH,
    OTHER,
    PREAMBLE,
    VSYNC,
    WEAK_LATCH,
    WRITE,
    Chip,
    Command,
    Field,
    GclkPerRow,
    Gray,
    Keys,
)


def _write(register: int) -> Command:
    return Command(WRITE, "write-register-%d" % register, register)


_DATA = Command(DATA, "data-latch")
_VSYNC = Command(VSYNC, "vsync")
_PREAMBLE = Command(PREAMBLE, "preamble")
_LATCH = Command(LATCH, "latch")
_WEAK_LATCH = Command(WEAK_LATCH, "short-latch")

# Chips whose register word is an address and a value share these.
_ADDRESSED_COMMANDS = {
    1: _DATA,
    3: _VSYNC,
    5: Command(WRITE, "write-register"),
    11: Command(OTHER, "frame-start"),
    14: _PREAMBLE,
}
_ADDRESSED_ROWS = Field("rows", register=0x02, high=5, low=0, offset=1)
_ADDRESSED_KEYS = Keys(before=(0x00AA, 0x01AA), after=(0x0055, 0x0155))

_ROWS = (
    Chip(
        id="fm6126a",
        aliases=("icn2038s",),
        source="Open drivers and real captures",
        commands={
            0: _WEAK_LATCH,
            1: _WEAK_LATCH,
            2: _WEAK_LATCH,
            3: _LATCH,
            11: _write(1),
            12: _write(2),
        },
        fields=(Field("short_latch", register=2, high=6, low=6),),
    ),
    Chip(
        id="icn2053",
        aliases=("fm6353",),
        source="Open drivers and real captures",
        commands={
            1: _DATA,
            2: _write(5),
            3: _VSYNC,
            4: _write(1),
            6: _write(2),
            8: _write(3),
            10: _write(4),
            12: Command(OTHER, "outputs-on"),
            14: _PREAMBLE,
        },
        fields=(
            Field("rows", register=1, high=12, low=8, offset=1),
            Field("gclk_mode", register=1, high=5, low=4),
        ),
        gray=Gray(bits=16),
        gclk_per_row=GclkPerRow(field="gclk_mode", counts={3: 138}),
    ),
    Chip(
        id="mbi5153",
        source="Its datasheet; LE 3 as VSYNC from open drivers",
        commands={
            1: _DATA,
            2: _VSYNC,
            3: _VSYNC,
            4: _write(1),
            5: Command(OTHER, "read-register-1"),
            7: Command(OTHER, "open-led-test"),
            8: _write(2),
            9: Command(OTHER, "read-register-2"),
            10: Command(OTHER, "reset"),
            14: _PREAMBLE,
        },
        fields=(
            Field("rows", register=1, high=12, low=8, offset=1),
            Field("13_bit", register=1, high=7, low=7),
            Field("gclk_multiplier", register=1, high=6, low=6),
            Field("gain", register=1, high=5, low=0),
        ),
        gray=Gray(bits=14, left_aligned=True, bits_if_set={"13_bit": 13}),
    ),
    Chip(
        id="fm6373",
        source="Open drivers and real captures",
        commands=_ADDRESSED_COMMANDS,
        fields=(_ADDRESSED_ROWS,),
        keys=_ADDRESSED_KEYS,
        gray=Gray(bits=13),
    ),
)

CHIPS = {chip.id: chip for chip in _ROWS}
OPTION_VALUES = ("unknown",) + tuple(sorted(CHIPS))
PARTS = tuple(part for chip in _ROWS for part in chip.parts)


def fitting(lengths: "set[int]") -> "list[str]":
    """The chips that know every one of these LE lengths."""
    return [name for name in sorted(CHIPS) if lengths <= set(CHIPS[name].commands)]
