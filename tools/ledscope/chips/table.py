"""Every value of --chip, built from the rows of the decoders' own tables."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from ..engine import decoders
from ..engine.layers import Layer, declared
from ..errors import OptionError
from .chip import Chip, Command, Family, Limits, Reduction

_BUS = "shift_latch"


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
    for name, row in sorted(decoders.hx5042_chips.CHIPS.items()):
        yield Chip(
            id=name,
            aliases=row.aliases,
            source=row.source,
            family=Family.GRAY_ROW,
            stack=_on_the_bus("hx5042", name),
            fits=decoders.hx5042_chips.fits,
            has_gray_clock=True,
            has_registers=True,
            limits=Limits.CLOCK_RATE,
            has_current_formula=True,
            reduction=Reduction.GRAY_ROWS,
        )


def _panel_drivers() -> Iterator[Chip]:
    kinds = decoders.le_command_row
    wordless = (kinds.VSYNC, kinds.PREAMBLE, kinds.OTHER)
    for name, row in sorted(decoders.le_command_chips.CHIPS.items()):
        commands = {
            length: Command(command.name, carries_words=command.kind not in wordless)
            for length, command in row.commands.items()
        }
        yield Chip(
            id=name,
            aliases=row.aliases,
            source=row.source,
            family=Family.LE_COMMAND,
            stack=_on_the_bus("le_command", name),
            commands=commands,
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
    raise OptionError(f"unknown chip {name!r}; choose from {', '.join(names())}")
