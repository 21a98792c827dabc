"""Where on the panel each shifted bit lands."""

import json
from collections import namedtuple

MAP_VERSION = 1
_MAP_BYTES = 1 << 22
_MOST_PIXELS = 1 << 22

# `length` bits land from (x, y) on, each (dx, dy) from the last. With x None they are not wired.
Run = namedtuple("Run", "x y length dx dy")
# The part of the picture that one lane's `runs` fill, on row address 0. Each further address is
# `row_step` lower, and the tile repeats to the right for as long as there are bits.
Tile = namedtuple("Tile", "width height row_step runs")
# `rows` is 0 and the levels are None where the layout does not say.
Layout = namedtuple("Layout", "tile rows oe_level data_level")


class LayoutError(Exception):
    pass


def _blocks(width: int, rows: int, *order: int) -> Tile:
    return Tile(width, rows * len(order), 1, [Run(0, rows * n, width, 1, 0) for n in order])


# Each `tile` takes the bits in a panel and the number of row addresses.
_STRAIGHT = Layout(lambda bits, rows: _blocks(bits, rows, 0), 0, None, 1)
LAYOUTS = {
    "straight": _STRAIGHT,
    "static": _STRAIGHT._replace(rows=1),
    "hub75": _STRAIGHT,
    "hub08": _STRAIGHT._replace(rows=16, data_level=0),
    "hub12": Layout(lambda bits, rows: _blocks(8, rows, 3, 2, 1, 0), 4, 1, 0),
    "stripe": _STRAIGHT._replace(tile=lambda bits, rows: _blocks(max(bits // 2, 1), rows, 1, 0)),
    "z-stripe": _STRAIGHT._replace(tile=lambda bits, rows: _blocks(8, rows, 0, 1)),
}


def is_straight(layout: Layout) -> bool:
    return layout.tile is _STRAIGHT.tile


def _numbers(where: str, table: object, defaults: dict) -> "list[int]":
    """The values of `defaults`' keys in sorted order; a default of None means required."""
    if not isinstance(table, dict):
        raise LayoutError("%sshould be an object" % where)
    for key in sorted(set(table) - set(defaults)):
        raise LayoutError("%s%s is an unknown key" % (where, key))
    values = [table.get(key, defaults[key]) for key in sorted(defaults)]
    for key, value in zip(sorted(defaults), values):
        lowest = 1 if key in ("width", "height", "length", "skip") else -4096
        if type(value) is not int or not lowest <= value <= 4096:
            raise LayoutError("%s%s should be a whole number, %d to 4096" % (where, key, lowest))
    return values


def _run(number: int, table: object) -> Run:
    where = "runs[%d]: " % number
    if isinstance(table, dict) and "skip" in table:
        return Run(None, 0, _numbers(where, table, {"skip": None})[0], 0, 0)
    defaults = {"x": None, "y": None, "length": None, "dx": 1, "dy": 0}
    dx, dy, length, x, y = _numbers(where, table, defaults)
    return Run(x, y, length, dx, dy)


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
    height, row_step, width = _numbers("", table, {"width": None, "height": None, "row_step": 1})
    tile = Tile(width, height, row_step, [_run(n, run) for n, run in enumerate(runs)])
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
        # For each address: (first bit, length, first pixel, distance between pixels).
        self.runs = [[] for _ in range(rows)]  # type: list[list[tuple[int, int, int, int]]]
        taken = set()  # type: set[tuple[int, int]]
        for row in range(rows):
            bit = 0
            for run in tile.runs:
                if run.x is not None:
                    y = run.y + row * tile.row_step
                    _claim(taken, tile, run._replace(y=y), row)
                    step = run.dx + run.dy * self.width or 1
                    for n in range(bits // tile_bits):
                        first = y * self.width + n * tile.width + run.x
                        self.runs[row].append((n * tile_bits + bit, run.length, first, step))
                bit += run.length


def _claim(taken: "set[tuple[int, int]]", tile: Tile, run: Run, row: int) -> None:
    for n in range(run.length):
        x, y = run.x + n * run.dx, run.y + n * run.dy
        if not (0 <= x < tile.width and 0 <= y < tile.height) or (x, y) in taken:
            problem = "twice" if (x, y) in taken else "outside its size"
            raise LayoutError("on row address %d it reaches x %d, y %d %s" % (row, x, y, problem))
        taken.add((x, y))
