"""Pictures for the model to show."""

from collections.abc import Iterable
from pathlib import Path

from PIL import Image as Pillow
from PIL import ImageDraw

from ..errors import ModelError
from .bus import HUB75_LANES
from .checking import Word

Pixels = list[list[tuple[int, int, int]]]
# A gamma-encoded file, "test-card", or rows of (R, G, B) in the chip's own levels.
Image = str | Path | list[list[tuple[Word, Word, Word]]]

TEST_CARD = "test-card"
_GAMMA = 2.2


def _test_card(width: int, height: int) -> Pillow.Image:
    """Colour bars over a gray ramp, with a sun in one corner so that any flip shows."""
    card = Pillow.new("RGB", (width, height))
    pen = ImageDraw.Draw(card)
    for x in range(width):
        bar, gray = 7 - 7 * x // width, 255 * x // max(width - 1, 1)
        for y in range(height):
            shade = 255 - 220 * y // height
            colour = (shade * (bar >> 1 & 1), shade * (bar >> 2), shade * (bar & 1))
            card.putpixel((x, y), colour if 4 * y < 3 * height else (gray, gray, gray))
    radius = min(width, height) // 5
    if radius:
        pen.ellipse((radius, radius, 3 * radius, 3 * radius), (255, 160, 0), (0, 0, 0))
    return card


def levels(image: Image, width: int, height: int, maxval: int) -> Pixels:
    """Linear light from 0 to `maxval`. Raises ModelError."""
    if isinstance(image, list):
        pixels = image
    else:
        try:
            picture = _test_card(width, height) if image == TEST_CARD else Pillow.open(image)
            data = picture.convert("RGB").tobytes() if picture.size == (width, height) else b""
        except (OSError, ValueError, Pillow.DecompressionBombError) as error:
            raise ModelError(f"image: cannot read {image}: {error}") from None
        linear = [round((value / 255) ** _GAMMA * maxval) for value in data]
        flat = list(zip(linear[::3], linear[1::3], linear[2::3], strict=True))
        pixels = [flat[start : start + width] for start in range(0, len(flat), width)]
    if [len(row) for row in pixels] != [width] * height:
        raise ModelError(f"image: should be {width} x {height} pixels")
    if any(max(pixel) > maxval for row in pixels for pixel in row):
        raise ModelError(f"image: levels go up to {maxval}")
    return pixels


def lower_lanes(lanes: Iterable[str]) -> bool:
    return any(lane in HUB75_LANES[3:] for lane in lanes)


def lane_values(pixels: Pixels, lane: str, halves: bool) -> list[list[int]]:
    """The colour and, on a panel in two `halves`, the half that a lane carries."""
    lower, colour = divmod(HUB75_LANES.index(lane), 3)
    middle = len(pixels) // 2 if halves else len(pixels)
    return [
        [pixel[colour] for pixel in row] for row in (pixels[middle:] if lower else pixels[:middle])
    ]
