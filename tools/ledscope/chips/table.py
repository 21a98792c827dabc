"""Every value of --chip, built from the rows of the decoders' own tables."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from ..engine import decoders
from ..errors import OptionError
from .chip import Chip, Family, Limits, Reduction
from .commanded import gray_row_drivers, panel_drivers
from .layers import BUS, layer, on_the_bus
from .plain import plain_drivers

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


def _dimmers(decoder: str, rows: Mapping[str, _Row]) -> Iterator[Chip]:
    for name, row in sorted(rows.items()):
        yield Chip(
            id=name,
            aliases=row.aliases,
            source=row.source,
            family=Family.ONE_WIRE,
            stack=(layer(decoder, name),),
            limits=Limits.ALL,
            shows_picture=False,
            reduction=Reduction.LEVELS,
        )


GENERIC = Chip(
    id="generic",
    source="What all shift/latch drivers have in common",
    family=Family.SHIFT_LATCH,
    is_named=False,
    stack=(layer(BUS, "generic"),),
    reduction=Reduction.LATCHES_AND_LENGTHS,
)
UNKNOWN = Chip(
    id="unknown",
    source="What all LE-length drivers have in common",
    family=Family.LE_COMMAND,
    is_named=False,
    stack=on_the_bus("le_command", "unknown"),
    reduction=Reduction.LATCHES_AND_LENGTHS,
)

# In the order of --help.
_ENTRIES = (
    GENERIC,
    *plain_drivers(),
    *gray_row_drivers(),
    UNKNOWN,
    *panel_drivers(),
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
