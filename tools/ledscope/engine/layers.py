"""How a stack of decoders is asked for."""

from dataclasses import dataclass
from typing import Any

from .decoders import DECODERS


@dataclass(frozen=True)
class Layer:
    """One decoder of a stack."""

    decoder: str
    options: dict[str, Any]  # only those that were chosen


def declared(decoder: str) -> tuple[dict[str, Any], ...]:
    """The decoder's options, as it declares them to sigrok."""
    return tuple(DECODERS[decoder].options)
