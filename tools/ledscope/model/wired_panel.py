"""A controller for on/off panels with one of the wirings of `wirings`."""

from typing import Any

from ..errors import ModelError
from . import wirings
from .bus import HUB75_LANES
from .checking import Positive, checked, step
from .images import Image, levels
from .panel import Fault, PanelController


class WiredPanelController(PanelController):
    """`columns` are those of all the `panels`. The other settings are PanelController's."""

    @checked
    def __init__(
        self,
        layout: str,
        columns: Positive = 32,
        height: Positive = 16,
        panels: Positive = 1,
        **settings: Any,
    ) -> None:
        if layout not in wirings.NAMES:
            raise ModelError(f"layout: should be one of {', '.join(wirings.NAMES)}")
        if "lanes" in settings:
            raise ModelError(f"lanes: {layout} has its own")
        count = 1 if layout == wirings.ONE_LINE else 3 * wirings.WIRINGS[layout].halves
        bits, lines = wirings.shifted_size(layout, columns, height, panels)
        lanes = HUB75_LANES[:count]
        super().__init__(layout="straight", columns=bits, height=lines, lanes=lanes, **settings)
        self._wiring, self._size, self._panels = layout, (columns, height), panels

    @step
    def show(self, image: Image, frames: Positive = 1, fault: Fault | None = None) -> None:
        pixels = levels(image, *self._size, (1 << self.depth) - 1)
        super().show(wirings.as_shifted(self._wiring, pixels, self._panels), frames, fault)

    def _options(self) -> dict[str, Any]:
        chain = {"panels": self._panels} if self._panels > 1 else {}
        return super()._options() | {"layout": self._wiring} | chain
