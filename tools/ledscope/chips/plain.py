"""The plain shift/latch chips, from their decoder's rows."""

from collections.abc import Iterator

from ..engine import decoders
from .chip import Chip, Family, Limits, Reduction
from .layers import BUS, layer


def plain_drivers() -> Iterator[Chip]:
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
            stack=(layer(BUS, name),),
            limits=limits,
            has_current_formula=row.current is not None,
            reduction=Reduction.LATCHES,
        )
