"""The chips whose LE length selects a command. To add a chip, add a row to CHIPS."""

from collections import namedtuple

# kind is one of:
#   latch        shows the shift register, like a plain LE pulse
#   weak-latch   the same, but only once the field "short_latch" is set
#   data         stores one gray word in each chip
#   vsync        shows the stored frame
#   preamble     allows the next write
#   write        stores `register`; if that is None, the word is an address and a value
#   other        changes nothing that is decoded
Command = namedtuple("Command", "kind name register")

# The value is bits `high` to `low`, plus `offset`. The logic knows the names "rows" and
# "short_latch", and those that `gray_bits` and `gclk_per_row` mention.
Field = namedtuple("Field", "name register high low offset")

Chip = namedtuple(
    "Chip",
    (
        "name",
        "commands",  # by LE length
        "fields",
        "keys",  # (words before, words after) an addressed write
        "gray_bits",  # (usual, field, number when that field is 1); None for on/off chips
        "left_aligned",
        "gclk_per_row",  # (field, {its value: count})
    ),
)


def _command(kind: str, name: str = "") -> Command:
    return Command(kind, name or kind, None)


def _write(register: int) -> Command:
    return Command("write", "write-register-%d" % register, register)


_DATA, _VSYNC, _PREAMBLE = _command("data", "data-latch"), _command("vsync"), _command("preamble")
_WEAK_LATCH = _command("weak-latch", "short-latch")

# The MBI5153 is from its datasheet. The others are from open drivers and real captures.
CHIPS = {
    "fm6126a": Chip(
        name="FM6126A/ICN2038S",
        commands={
            0: _WEAK_LATCH,
            1: _WEAK_LATCH,
            2: _WEAK_LATCH,
            3: _command("latch"),
            11: _write(1),
            12: _write(2),
        },
        fields=(Field("short_latch", 2, 6, 6, 0),),
        keys=None,
        gray_bits=None,
        left_aligned=False,
        gclk_per_row=(None, {}),
    ),
    "icn2053": Chip(
        name="ICN2053/FM6353",
        commands={
            1: _DATA,
            2: _write(5),
            3: _VSYNC,
            4: _write(1),
            6: _write(2),
            8: _write(3),
            10: _write(4),
            12: _command("other", "outputs-on"),
            14: _PREAMBLE,
        },
        fields=(Field("rows", 1, 12, 8, 1), Field("gclk_mode", 1, 5, 4, 0)),
        keys=None,
        gray_bits=(16, None, None),
        left_aligned=False,
        gclk_per_row=("gclk_mode", {3: 138}),
    ),
    "mbi5153": Chip(
        name="MBI5153",
        commands={
            1: _DATA,
            2: _VSYNC,
            3: _VSYNC,
            4: _write(1),
            5: _command("other", "read-register-1"),
            7: _command("other", "open-led-test"),
            8: _write(2),
            9: _command("other", "read-register-2"),
            10: _command("other", "reset"),
            14: _PREAMBLE,
        },
        fields=(
            Field("rows", 1, 12, 8, 1),
            Field("13_bit", 1, 7, 7, 0),
            Field("gclk_multiplier", 1, 6, 6, 0),
            Field("gain", 1, 5, 0, 0),
        ),
        keys=None,
        gray_bits=(14, "13_bit", 13),
        left_aligned=True,
        gclk_per_row=(None, {}),
    ),
    "fm6373": Chip(
        name="FM6373",
        commands={
            1: _DATA,
            3: _VSYNC,
            5: _command("write", "write-register"),
            11: _command("other", "frame-start"),
            14: _PREAMBLE,
        },
        fields=(Field("rows", 2, 5, 0, 1),),
        keys=((0x00AA, 0x01AA), (0x0055, 0x0155)),
        gray_bits=(13, None, None),
        left_aligned=False,
        gclk_per_row=(None, {}),
    ),
}


def most_rows(chip: Chip) -> int:
    """As many as the chip's register can ask for; 0 for an on/off chip."""
    return sum(2 << field.high - field.low for field in chip.fields if field.name == "rows")


def fitting(lengths: "set[int]") -> "list[str]":
    """The chips that know every one of these LE lengths."""
    return [name for name in sorted(CHIPS) if lengths <= set(CHIPS[name].commands)]
