"""What is known of an on/off panel before any light falls, and how its bits become light."""

from collections import Counter

from . import pictures
from .layouts import Layout
from .row_select import ROW_SELECTS
from .turns import Hold, Turn
from .typed import MYPY

if MYPY:
    import packets

# Healthy drivers light one row up to 4 % longer, while they prepare the next scan. Rows within
# this share are drawn as equally bright, and are not `uneven-rows`.
EVEN = 0.05
_LEVELS = {"active-low": 0, "active-high": 1}


class Board:
    """The options and the probed pins, as frame finding needs them."""

    def __init__(self, layout: Layout, options: dict, start: "packets.Start") -> None:
        self.samplerate = start["samplerate"]  # type: int
        self.given_rows = options["rows"] or layout.rows  # type: int
        self.given_scans = options["scans"]  # type: int
        lines = 0 if self.given_rows == 1 else start["row_lines"]
        self.selector = ROW_SELECTS[options["row_select"]](lines, self.given_rows)
        self.rows = self.given_rows or self.selector.most_rows  # 0 if nothing tells
        self.static = self.rows == 1
        self.binary = options["row_select"] == "binary"  # type: bool
        self.may_hide_rows = self.binary and not self.given_rows
        usual_level = start["lit_level"] if layout.oe_level is None else layout.oe_level
        self.lit_level = _LEVELS.get(options["oe_polarity"], usual_level)  # type: int
        self.inverted = not _LEVELS.get(options["data_polarity"], layout.data_level)
        self.lanes = []  # type: list[str]

    def lit_leds(self, turn: Turn) -> "tuple[int, ...]":
        """For each latch of the turn, a bit for each LED."""
        own = [hold.latch for hold in turn.holds if hold.row == turn.row]
        return tuple(
            pictures.pack(latch, self.lanes, latch.shifted_bits, invert=self.inverted)
            for latch in own[-max(turn.latches, 1) :]
        )

    def scans(self, turns: "list[Turn]", rows: int) -> "list[tuple[int, ...]]":
        """For each whole scan of these turns, the lit LEDs of each turn's last latch."""
        leds = [self.lit_leds(turn)[-1] for turn in turns]
        return [tuple(leds[end - rows : end]) for end in range(rows, len(leds) + 1, rows)]

    def lines(self, holds: "dict[int, list[Hold]]", bits: int) -> "dict[int, dict]":
        """For each row and lane, each LED's lit time over that of the longest-lit row."""
        lit = {row: sum([hold.lit for hold in holds[row]]) for row in holds}
        longest = max(lit.values())
        full = {row: _full_scale(lit[row], len(holds[row]), longest) for row in lit}
        return {
            row: pictures.integrate(holds[row], self.lanes, bits, full[row], invert=self.inverted)
            for row in holds
        }

    def levels(self, turns: "list[Turn]") -> "list[int]":
        lines = self.lines(holds_by_row(turns), bits_in_a_row(turns))
        return [level for row in sorted(lines) for lane in self.lanes for level in lines[row][lane]]


def _full_scale(lit: int, holds: int, longest: int) -> int:
    """Sampling alone can make each hold of one row a sample longer than that of another."""
    return lit if longest - lit <= EVEN * lit + holds else longest


def holds_by_row(turns: "list[Turn]") -> "dict[int, list[Hold]]":
    holds = {}  # type: dict[int, list[Hold]]
    for turn in turns:
        for hold in turn.holds:
            holds.setdefault(hold.row, []).append(hold)
    return holds


def bits_in_a_row(turns: "list[Turn]") -> int:
    """What most turns shift. A single latch may be a short one, so there the chain decides."""
    latch = turns[-1].holds[-1].latch
    if len(turns) == 1:
        return latch.chain_bits
    votes = Counter(turn.bits or latch.chain_bits for turn in turns)
    return max((count, bits) for bits, count in votes.items())[1]
