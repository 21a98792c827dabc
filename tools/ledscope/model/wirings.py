"""How outdoor panels are wired, told as the order in which an address's LEDs get their bits."""

from collections.abc import Callable
from typing import NamedTuple

from ..errors import ModelError
from .images import Pixels

ONE_LINE = "one-line"


class Wiring(NamedTuple):
    """`order` takes an LED's x, its fold and the panel's width. Lower keys are shifted earlier."""

    order: Callable[[int, int, int], tuple[int, ...]]
    folds: int = 2  # lines that an address lights on each lane
    pitch: int = 0  # lines between two folds; 0 for as many as there are addresses
    width: int = 0  # the only one; 0 for any
    height: int = 0
    halves: int = 2
    turned: bool = False  # by 180 degrees


def _snake(x: int, fold: int, block: int) -> tuple[int, ...]:
    """Downwards through each block, with the even folds running to the left."""
    return x // block, fold, x if fold % 2 else -x


WIRINGS = {
    "mux-1": Wiring(lambda x, fold, width: (-fold, x)),
    "mux-2": Wiring(lambda x, fold, width: (2 * x // width, -fold, x)),
    "mux-3": Wiring(lambda x, fold, width: _snake(x, fold, width // 4)),
    "mux-4": Wiring(lambda x, fold, width: (x // 8, fold, x), pitch=4),
    "mux-5": Wiring(lambda x, fold, width: ((x + 4 - 4 * fold) // 8, fold, x), pitch=4),
    "mux-6": Wiring(lambda x, fold, width: (2 * x // width, fold, x), height=32),
    "mux-7": Wiring(
        lambda x, fold, width: (fold < 2, *_snake(x, fold, 8)), folds=4, pitch=2, width=32
    ),
    "mux-8": Wiring(lambda x, fold, width: (x // 8, -fold, x), pitch=4),
    "mux-9": Wiring(
        lambda x, fold, width: _snake(x, fold, 8), folds=4, width=32, height=16, turned=True
    ),
    "mux-10": Wiring(lambda x, fold, width: (x // 4, -fold, x), height=20),
    "mux-11": Wiring(lambda x, fold, width: (x // 8, -fold, x if fold else -x), pitch=4),
    "mux-12": Wiring(lambda x, fold, width: (x // 8, -fold, -x), pitch=4),
    "mux-13": Wiring(lambda x, fold, width: _snake(x, fold, 8), pitch=4),
    "mux-14": Wiring(lambda x, fold, width: (x // 8, fold, -x if fold else x), pitch=4),
    "mux-15": Wiring(
        lambda x, fold, width: (fold < 2, x // 8, -fold, x), folds=4, pitch=2, width=32
    ),
    "mux-16": Wiring(lambda x, fold, width: _snake(x, fold, 8), width=40, height=20, turned=True),
    "mux-17": Wiring(lambda x, fold, width: (fold, x)),
    "mux-18": Wiring(lambda x, fold, width: _snake(x, -fold, 8), folds=4, height=16),
    "mux-19": Wiring(lambda x, fold, width: (x // 8, -fold, x), folds=4, height=16, halves=1),
    "mux-20": Wiring(lambda x, fold, width: (x, -fold)),
    "mux-21": Wiring(lambda x, fold, width: (4 * x // width, -fold, x)),
    "mux-22": Wiring(lambda x, fold, width: _snake(x, fold, 8), pitch=10),
}
NAMES = (ONE_LINE, *WIRINGS)


def shifted_size(layout: str, columns: int, height: int, panels: int) -> tuple[int, int]:
    """The width and height of what `as_shifted` gives. Raises ModelError."""
    if layout == ONE_LINE:
        if height % 2:
            raise ModelError(f"height: {height} is not two equal halves")
        return 6 * columns, height // 2
    wiring = WIRINGS[layout]
    if columns % (8 * panels) or wiring.width not in (0, columns // panels):
        raise ModelError(f"columns: {columns} do not fit {layout} with panels = {panels}")
    unit = wiring.folds * wiring.halves * (wiring.pitch or 1)
    if height % unit or wiring.height not in (0, height):
        raise ModelError(f"height: {height} does not fit {layout}")
    return columns * wiring.folds, height // wiring.folds


def as_shifted(layout: str, pixels: Pixels, panels: int = 1) -> Pixels:
    """What a straight panel would show of the bits that put `pixels` on this one."""
    _, lines = shifted_size(layout, len(pixels[0]), len(pixels), panels)
    if layout == ONE_LINE:
        return [
            [(pixel[c], 0, 0) for c in (2, 1, 0) for y in (row + lines, row) for pixel in pixels[y]]
            for row in range(lines)
        ]
    wiring, width = WIRINGS[layout], len(pixels[0]) // panels
    pitch = wiring.pitch or lines // wiring.halves
    leds = [(x, fold) for x in range(width) for fold in range(wiring.folds)]
    leds.sort(key=lambda led: wiring.order(led[0], led[1], width))

    def pixel_at(panel: int, line: int, x: int, fold: int) -> tuple[int, int, int]:
        y = (line // pitch * wiring.folds + fold) * pitch + line % pitch
        if wiring.turned:
            x, y = width - 1 - x, len(pixels) - 1 - y
        return pixels[y][panel * width + x]

    return [
        [pixel_at(panel, line, *led) for panel in range(panels) for led in leds]
        for line in range(lines)
    ]
