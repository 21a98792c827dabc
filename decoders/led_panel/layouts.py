"""Where on the panel each shifted bit lands."""

import json
from collections.abc import Callable  # noqa: F401

from .typed import NamedTuple

MAP_VERSION = 1
# These bound the time and memory that a wrong file can take. No panel comes near them.
_MAP_BYTES = 1 << 22
_MOST_PIXELS = 1 << 22
_LARGEST = 4096  # of any number in a map
_SIZE_KEYS = ("width", "height", "length", "skip")  # which must be positive

# `length` bits land from (x, y) on, each (dx, dy) from the last. With x None they are not wired.
Run = NamedTuple(
    "Run", [("x", "int | None"), ("y", int), ("length", int), ("dx", int), ("dy", int)]
)

# The part of the picture that one lane fills. It repeats to the right while there are bits.
Tile = NamedTuple(
    "Tile",
    [
        ("width", int),
        ("height", int),
        ("row_step", int),  # how much lower each further row address lies
        ("runs", "list[Run]"),  # on row address 0, in shift order
    ],
)

Layout = NamedTuple(
    "Layout",
    [
        ("tile", "Callable[[int, int], Tile]"),  # from the bits in a panel and the row addresses
        ("rows", int),  # row addresses; 0 if the layout does not say
        ("oe_level", "int | None"),  # that lights the LEDs; None if the layout does not say
        ("data_level", int),  # that lights an LED
    ],
)

# A run on one row address of the whole chain, with pixels counted line by line.
Stretch = NamedTuple(
    "Stretch", [("first_bit", int), ("length", int), ("first_pixel", int), ("pixel_step", int)]
)


class LayoutError(Exception):
    """A map is not valid, or a layout does not fit the capture."""


def _blocks(width: int, rows: int, order: "tuple[int, ...]") -> Tile:
    """Each address lights a line in each band of `rows` lines. `order` has them in shift order."""
    runs = [Run(x=0, y=rows * band, length=width, dx=1, dy=0) for band in order]
    return Tile(width=width, height=rows * len(order), row_step=1, runs=runs)


def _straight_tile(bits: int, rows: int) -> Tile:
    return _blocks(bits, rows, order=(0,))


def _hub12_tile(bits: int, rows: int) -> Tile:
    """For each 8 columns, a byte for each of four lines, from the lowest up."""
    return _blocks(8, rows, order=(3, 2, 1, 0))


def _stripe_tile(bits: int, rows: int) -> Tile:
    """The panel's whole lower line, and then its upper one."""
    return _blocks(max(bits // 2, 1), rows, order=(1, 0))


def _z_stripe_tile(bits: int, rows: int) -> Tile:
    """For each 8 columns, the upper line and then the lower one."""
    return _blocks(8, rows, order=(0, 1))


_STRAIGHT = Layout(tile=_straight_tile, rows=0, oe_level=None, data_level=1)
LAYOUTS = {
    "straight": _STRAIGHT,
    "static": _STRAIGHT._replace(rows=1),
    "hub75": _STRAIGHT,
    "hub08": _STRAIGHT._replace(rows=16, data_level=0),
    "hub12": Layout(tile=_hub12_tile, rows=4, oe_level=1, data_level=0),
    "stripe": _STRAIGHT._replace(tile=_stripe_tile),
    "z-stripe": _STRAIGHT._replace(tile=_z_stripe_tile),
}


def is_straight(layout: Layout) -> bool:
    return layout.tile is _STRAIGHT.tile


def _numbers(where: str, table: object, defaults: "dict[str, int | None]") -> "dict[str, int]":
    """The checked value for each key of `defaults`. A default of None means required."""
    if not isinstance(table, dict):
        raise LayoutError("%sshould be an object" % where)
    unknown = set(table) - set(defaults)
    if unknown:
        raise LayoutError("%s%s is an unknown key" % (where, min(unknown)))
    numbers = {}
    for key in sorted(defaults):
        value = table.get(key, defaults[key])
        lowest = 1 if key in _SIZE_KEYS else -_LARGEST
        if type(value) is not int or not lowest <= value <= _LARGEST:
            text = "%s%s should be a whole number, %d to %d"
            raise LayoutError(text % (where, key, lowest, _LARGEST))
        numbers[key] = value
    return numbers


def _run(number: int, table: object) -> Run:
    where = "runs[%d]: " % number
    if isinstance(table, dict) and "skip" in table:
        length = _numbers(where, table, {"skip": None})["skip"]
        return Run(x=None, y=0, length=length, dx=0, dy=0)
    return Run(**_numbers(where, table, {"x": None, "y": None, "length": None, "dx": 1, "dy": 0}))


def load_map(path: str) -> Layout:
    """Raises LayoutError."""
    try:
        with open(path, "rb") as file:
            data = file.read(_MAP_BYTES)
        table = json.loads(data.decode("utf-16" if b"\0" in data[:8] else "utf-8-sig"))
    except OSError as error:
        raise LayoutError(error.strerror) from None
    except (ValueError, RuntimeError) as error:
        raise LayoutError("not valid JSON (%s)" % error) from None
    if not isinstance(table, dict) or table.pop("version", None) != MAP_VERSION:
        raise LayoutError("version should be %d" % MAP_VERSION)
    runs = table.pop("runs", None)
    if not isinstance(runs, list) or not runs:
        raise LayoutError("runs should be a list that is not empty")
    size = _numbers("", table, {"width": None, "height": None, "row_step": 1})
    tile = Tile(runs=[_run(n, run) for n, run in enumerate(runs)], **size)
    return _STRAIGHT._replace(tile=lambda bits, rows: tile)


class Placement:
    """A tile repeated along a chain of `bits`, on `rows` addresses. Raises LayoutError."""

    def __init__(self, tile: Tile, bits: int, rows: int) -> None:
        tile_bits = sum(run.length for run in tile.runs)
        if bits % tile_bits:
            raise LayoutError("it takes a multiple of %d bits a row, not %d" % (tile_bits, bits))
        self.width, self.height = tile.width * (bits // tile_bits), tile.height
        if self.width * self.height > _MOST_PIXELS:
            raise LayoutError("%d x %d pixels are too many" % (self.width, self.height))
        self._tile = tile
        self._tile_bits = tile_bits
        self._tiles = bits // tile_bits
        taken = set()  # type: set[tuple[int, int]]
        self.stretches = [self._place(row, taken) for row in range(rows)]  # by row address

    def _place(self, row: int, taken: "set[tuple[int, int]]") -> "list[Stretch]":
        """Add the tile's pixels on this address to `taken`."""
        tile = self._tile
        stretches = []
        bit = 0
        for run in tile.runs:
            if run.x is not None:
                y = run.y + row * tile.row_step
                pixels = [(run.x + n * run.dx, y + n * run.dy) for n in range(run.length)]
                _claim(taken, tile, pixels, row)
                step = (run.dx + run.dy * self.width) or 1  # A single pixel may have no direction.
                for n in range(self._tiles):
                    first = y * self.width + n * tile.width + run.x
                    stretches.append(Stretch(n * self._tile_bits + bit, run.length, first, step))
            bit += run.length
        return stretches


def _claim(
    taken: "set[tuple[int, int]]", tile: Tile, pixels: "list[tuple[int, int]]", row: int
) -> None:
    for x, y in pixels:
        if not (0 <= x < tile.width and 0 <= y < tile.height) or (x, y) in taken:
            problem = "twice" if (x, y) in taken else "outside its size"
            raise LayoutError("on row address %d it reaches x %d, y %d %s" % (row, x, y, problem))
        taken.add((x, y))
