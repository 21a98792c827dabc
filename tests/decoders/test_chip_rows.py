"""The decoders' chip tables: a row that contradicts itself fails here."""

import pytest

import ledscope.engine  # noqa: F401  (makes ledscope.decoders importable)

# isort: split
from ledscope.decoders.hx5042 import chips as hx5042
from ledscope.decoders.le_command import chip_row
from ledscope.decoders.le_command import chips as le_command
from ledscope.decoders.le_command.frames import MAX_ROWS
from ledscope.decoders.ln5924 import chips as ln5924

each_le_chip = pytest.mark.parametrize("chip", le_command.CHIPS.values(), ids=lambda chip: chip.id)


def test_no_name_stands_for_two_chips():
    parts = le_command.PARTS + hx5042.PARTS + ln5924.PARTS
    assert len(parts) == len(set(parts))


@each_le_chip
def test_commands_suit_the_kind_of_chip(chip):
    kinds = {command.kind for command in chip.commands.values()}
    gray_kinds = {chip_row.DATA, chip_row.VSYNC}
    if chip.gray:
        assert gray_kinds <= kinds
        assert 0 < chip.most_rows <= MAX_ROWS
    else:
        assert chip_row.LATCH in kinds and not gray_kinds & kinds


@each_le_chip
def test_fields_can_be_written(chip):
    written = {c.register for c in chip.commands.values() if c.kind == chip_row.WRITE}
    addressed = None in written
    for field in chip.fields:
        assert addressed or field.register in written
        assert 0 <= field.low <= field.high < (8 if addressed else 16)


@each_le_chip
def test_fields_that_a_row_mentions_exist(chip):
    mentioned = set(chip.gray.bits_if_set) if chip.gray else set()
    if chip.current:
        mentioned.update(chip.current.fields)
    if chip.gclk_per_row:
        mentioned.add(chip.gclk_per_row.field)
    if any(command.kind == chip_row.WEAK_LATCH for command in chip.commands.values()):
        mentioned.add("short_latch")
    assert mentioned <= {field.name for field in chip.fields}
