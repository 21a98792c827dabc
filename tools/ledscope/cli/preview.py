"""A picture in a terminal's half blocks: two pixels to a character."""

import os
from math import ceil

import numpy as np

from ..engine.decoders import pictures
from ..results.pictures import array_of

# The levels of xterm's colour cube, which starts at colour 16.
_CUBE = (0, 95, 135, 175, 215, 255)
_MOST_ENLARGEMENT = 4


def half_blocks(picture: pictures.Picture, *, columns: int, lines: int) -> list[str]:
    """At most this large, by a whole factor. Shrinking averages the light."""
    light = array_of(picture) / picture.maxval
    factor = max(ceil(picture.width / columns), ceil(picture.height / (2 * lines)))
    growth = min(columns // picture.width, lines // picture.height, _MOST_ENLARGEMENT) or 1
    for axis in (0, 1):
        starts = range(0, light.shape[axis], factor)
        blocks = np.split(light, starts[1:], axis)
        light = np.stack([block.mean(axis) for block in blocks], axis).repeat(growth, axis)
    rows = np.rint(255 * light ** (1 / pictures.GAMMA)).astype(int).tolist()
    colour = _true_colour if os.environ.get("COLORTERM") in ("truecolor", "24bit") else _cube_colour
    drawn = []
    for y in range(0, len(rows), 2):
        cells = [f"\x1b[38;{colour(pixel)}m" for pixel in rows[y]]
        if y + 1 < len(rows):
            below = zip(cells, rows[y + 1], strict=True)
            cells = [f"{cell}\x1b[48;{colour(pixel)}m" for cell, pixel in below]
        drawn.append("".join(cell + "\N{UPPER HALF BLOCK}" for cell in cells) + "\x1b[0m")
    return drawn


def _true_colour(pixel: list[int]) -> str:
    return "2;" + ";".join(map(str, pixel))


def _cube_colour(pixel: list[int]) -> str:
    red, green, blue = map(_nearest_in_cube, pixel)
    return f"5;{16 + 36 * red + 6 * green + blue}"


def _nearest_in_cube(value: int) -> int:
    return min(range(len(_CUBE)), key=lambda step: abs(_CUBE[step] - value))
