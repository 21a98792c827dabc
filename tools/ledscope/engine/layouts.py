"""What the rest of the package may know of led_panel's layouts."""

from ..decoders.led_panel.layouts import LAYOUTS, MULTIPLEXED, NAMES, place
from ..decoders.led_panel.publisher import Shape
from ..decoders.led_panel.tiles import LayoutError

__all__ = ["LAYOUTS", "MULTIPLEXED", "NAMES", "LayoutError", "Shape", "place"]
