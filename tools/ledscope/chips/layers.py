"""The decoders that serve a chip."""

from ..engine.layers import Layer, declared

BUS = "shift_latch"


def layer(decoder: str, chip: str) -> Layer:
    """A decoder that serves several chips is told which."""
    has_choice = any(option["id"] == "chip" for option in declared(decoder))
    return Layer(decoder, {"chip": chip} if has_choice else {})


def on_the_bus(decoder: str, chip: str) -> tuple[Layer, ...]:
    return (Layer(BUS, {}), layer(decoder, chip))
