"""Every value of --chip, built from the rows of the decoders' own tables."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Protocol

from ..engine import decoders
from ..engine.layers import Layer, declared
from ..errors import OptionError
from .chip import Chip, Command, Family, Limits, Reduction, Role

_BUS = "shift_latch"
_OUTPUTS = 16  # Each takes one data latch.
# The value of --chip that leaves the choice to the survey.
AUTO = "auto"


class _Row(Protocol):
    """What every row of a decoder's table has."""

    @property
    def id(self) -> str: ...
    @property
    def aliases(self) -> tuple[str, ...]: ...
    @property
    def source(self) -> str: ...


def _layer(decoder: str, chip: str) -> Layer:
    """A decoder that serves several chips is told which."""
    has_choice = any(option["id"] == "chip" for option in declared(decoder))
    return Layer(decoder, {"chip": chip} if has_choice else {})


def _on_the_bus(decoder: str, chip: str) -> tuple[Layer, ...]:
    return (Layer(_BUS, {}), _layer(decoder, chip))


def _plain_drivers() -> Iterator[Chip]:
    for name, row in sorted(decoders.shift_latch_chips.CHIPS.items()):
        if row.minimum_ns:
            limits = Limits.ALL
        else:
            limits = Limits.CLOCK_RATE if row.max_clock_hz else Limits.NONE
        yield Chip(
            id=name,
            aliases=row.aliases,
            source=row.source,
            family=Family.SHIFT_LATCH,
            stack=(_layer(_BUS, name),),
            limits=limits,
            has_current_formula=row.current is not None,
            reduction=Reduction.LATCHES,
        )


def _gray_row_drivers() -> Iterator[Chip]:
    sheet = decoders.hx5042_datasheet
    roles = {
        sheet.DATA_LATCH: Role.DATA,
        sheet.GLOBAL_LATCH: Role.SHOW,
        sheet.ENABLE_WRITE: Role.PREAMBLE,
        sheet.WRITE_CONFIG: Role.WRITE,
    }
    commands = {
        length: Command(command.name, roles.get(command, Role.OTHER))
        for length, command in sheet.COMMANDS.items()
    }
    for name, row in sorted(decoders.hx5042_chips.CHIPS.items()):
        yield Chip(
            id=name,
            aliases=row.aliases,
            source=row.source,
            family=Family.GRAY_ROW,
            stack=_on_the_bus("hx5042", name),
            commands=commands,
            frame_latches=(sheet.LATCHES_15_PLUS_1, sheet.LATCHES_16_PLUS_1),
            has_gray_clock=True,
            has_registers=True,
            limits=Limits.CLOCK_RATE,
            has_current_formula=True,
            reduction=Reduction.GRAY_ROWS,
        )


def _allows_weak_latch(row: decoders.le_command_row.Chip, le_clocks: int, word: int) -> bool:
    command = row.commands.get(le_clocks)
    return command is not None and any(
        field.name == "short_latch" and field.register == command.register and field.value_in(word)
        for field in row.fields
    )


def _panel_drivers() -> Iterator[Chip]:
    kinds = decoders.le_command_row
    roles = {
        kinds.DATA: Role.DATA,
        kinds.VSYNC: Role.SHOW,
        kinds.PREAMBLE: Role.PREAMBLE,
        kinds.WRITE: Role.WRITE,
        kinds.LATCH: Role.LATCH,
        kinds.WEAK_LATCH: Role.WEAK_LATCH,
    }
    for name, row in sorted(decoders.le_command_chips.CHIPS.items()):
        commands = {
            length: Command(command.name, roles.get(command.kind, Role.OTHER))
            for length, command in row.commands.items()
        }
        yield Chip(
            id=name,
            aliases=row.aliases,
            source=row.source,
            family=Family.LE_COMMAND,
            stack=_on_the_bus("le_command", name),
            commands=commands,
            keys=row.keys.before if row.keys else (),
            frame_latches=range(_OUTPUTS, _OUTPUTS * row.most_rows + 1, _OUTPUTS),
            gray_bits=row.gray_bits or 0,
            allows_weak_latch=partial(_allows_weak_latch, row),
            has_gray_clock=row.gray is not None,
            has_registers=any(command.kind == kinds.WRITE for command in row.commands.values()),
            has_current_formula=row.current is not None,
            holds_whole_frames=row.gray is not None,
            reduction=Reduction.COMMANDS,
        )


def _dimmers(decoder: str, rows: Mapping[str, _Row]) -> Iterator[Chip]:
    for name, row in sorted(rows.items()):
        yield Chip(
            id=name,
            aliases=row.aliases,
            source=row.source,
            family=Family.ONE_WIRE,
            stack=(_layer(decoder, name),),
            limits=Limits.ALL,
            shows_picture=False,
            reduction=Reduction.LEVELS,
        )


GENERIC = Chip(
    id="generic",
    source="What all shift/latch drivers have in common",
    family=Family.SHIFT_LATCH,
    is_named=False,
    stack=(_layer(_BUS, "generic"),),
    reduction=Reduction.LATCHES_AND_LENGTHS,
)
UNKNOWN = Chip(
    id="unknown",
    source="What all LE-length drivers have in common",
    family=Family.LE_COMMAND,
    is_named=False,
    stack=_on_the_bus("le_command", "unknown"),
    reduction=Reduction.LATCHES_AND_LENGTHS,
)

# In the order of --help.
_ENTRIES = (
    GENERIC,
    *_plain_drivers(),
    *_gray_row_drivers(),
    UNKNOWN,
    *_panel_drivers(),
    *_dimmers("ln5924", decoders.ln5924_chips.CHIPS),
)
CHIPS = {chip.id: chip for chip in _ENTRIES}
# Taken for a capture with one moving channel.
USUAL_DIMMER = CHIPS["ln5924"]


def names() -> list[str]:
    """The ids, and then the aliases."""
    return [chip.id for chip in _ENTRIES] + [alias for chip in _ENTRIES for alias in chip.aliases]


def named(family: Family) -> list[Chip]:
    return [chip for chip in _ENTRIES if chip.family is family and chip.is_named]


def find(name: str | None) -> Chip:
    """By id or alias, in any case. With no name, the generic bus. Raises OptionError."""
    if not name:
        return GENERIC
    for chip in _ENTRIES:
        if name.lower() in (chip.id, *chip.aliases):
            return chip
    raise OptionError(f"unknown chip {name!r}; choose from {AUTO}, {', '.join(names())}")
