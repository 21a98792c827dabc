"""Which decoders serve a chip, and with which options."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..engine import decoder_folders
from ..errors import OptionError

ALIASES = {"mbi5042": "hx5042", "icn2038s": "fm6126a", "fm6353": "icn2053"}
# Options of led_panel, under the names that they have outside it.
_RENAMED = {"map": "layout_map"}


@dataclass(frozen=True)
class Layer:
    decoder: str
    options: dict[str, Any]  # only those that were chosen


def declared(decoder: str) -> tuple[dict[str, Any], ...]:
    return tuple(decoder_folders.load(decoder).Decoder.options)


def options_of(decoder: str) -> dict[str, dict[str, Any]]:
    """A decoder's options but `chip`, by the names that the command and the API use."""
    return {_RENAMED.get(o["id"], o["id"]): o for o in declared(decoder) if o["id"] != "chip"}


def keyword_of(name: str) -> str | None:
    """What the command and the API call a decoder's option; None if there is no such option."""
    keyword = _RENAMED.get(name, name)
    known = keyword == "chip" or any(keyword in options_of(each) for each in decoder_folders.NAMES)
    return keyword if known else None


def _chips_of(decoder: str) -> tuple[str, ...]:
    return next(tuple(option["values"]) for option in declared(decoder) if option["id"] == "chip")


def chip_names() -> list[str]:
    return [*_chips_of("shift_latch"), "hx5042", *_chips_of("le_command"), "ln5924", *ALIASES]


def canonical(chip: str | None) -> str:
    name = (chip or "generic").lower()
    if name not in chip_names():
        raise OptionError(f"unknown chip {chip!r}; choose from {', '.join(chip_names())}")
    return ALIASES.get(name, name)


def has_gray_clock(chip: str) -> bool:
    """Whether the chip has GCLK where others have OE."""
    table = decoder_folders.load("le_command.chips").CHIPS
    return chip == "hx5042" or (chip in table and bool(table[chip].gray_bits))


def has_registers(chip: str) -> bool:
    return chip == "hx5042" or chip in decoder_folders.load("le_command.chips").CHIPS


def has_current_range(chip: str) -> bool:
    """Whether Rext tells the chip's current, and its datasheet the range."""
    return chip == "hx5042" or chip in decoder_folders.load("shift_latch.chips").CHIPS


def chips_with_limits() -> list[str]:
    """Those whose timing is checked against a datasheet."""
    return [*sorted(decoder_folders.load("shift_latch.chips").CHIPS), "hx5042", "ln5924"]


def build(chip: str, options: Mapping[str, Any], panel: bool = False) -> list[Layer]:
    """From the bottom up. Any option of its own adds led_panel. Raises OptionError."""
    if chip == "ln5924":
        layers = [Layer(chip, {})]
    elif chip == "hx5042":
        layers = [Layer("shift_latch", {}), Layer(chip, {})]
    elif chip in _chips_of("le_command"):
        layers = [Layer("shift_latch", {}), Layer("le_command", {"chip": chip})]
    else:
        layers = [Layer("shift_latch", {"chip": chip})]
    unclaimed = set(options).difference(*(options_of(layer.decoder) for layer in layers))
    if chip != "ln5924" and (panel or unclaimed & options_of("led_panel").keys()):
        layers.append(Layer("led_panel", {}))
    for name, value in options.items():
        takers = [layer for layer in layers if name in options_of(layer.decoder)]
        if not takers:
            raise OptionError(f"the option `{name}` does not apply to the chip {chip}")
        # Each chip has its own formula for the current.
        for layer in takers[-1:] if name == "rext" else takers:
            option = options_of(layer.decoder)[name]
            layer.options[option["id"]] = _checked(name, option, value)
    return layers


def _checked(name: str, option: dict[str, Any], value: Any) -> Any:
    kind = type(option["default"])
    if kind is int and isinstance(value, float) and value.is_integer():
        value = int(value)
    if kind is int and type(value) is not int:
        raise OptionError(f"`{name}` should be a whole number, not {value!r}")
    value = kind(value)
    if "values" in option and value not in option["values"]:
        raise OptionError(f"`{name}={value}` is not one of {', '.join(option['values'])}")
    if "range" in option:
        lowest, highest = option["range"]
        if not lowest <= value <= highest:
            raise OptionError(f"`{name}={value}` is outside {lowest} to {highest}")
    return value
