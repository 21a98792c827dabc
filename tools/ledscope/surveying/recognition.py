"""Tells which chips a capture's LE lengths fit."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from ..chips import table
from ..chips.chip import Family
from ..formats.capture import Capture
from .decoding import Job

# Real captures have a little garbage, at their end for one.
_MOSTLY = 0.95
# Any slow signal cuts a clock into a transfer or two, so fewer must be whole words to count.
_TRANSFERS_FOR_A_PATTERN = 3


def le_lengths(
    capture: Capture, mapping: Mapping[str, int], on_progress: Callable[[float], None]
) -> tuple[Counter[int], dict[int, int]]:
    """How often each LE length occurs, and its usual number of clocks."""
    only: dict[str, str | None] = dict.fromkeys(table.GENERIC.pins)
    only |= {pin: f"@{mapping[pin]}" for pin in ("clk", "le", "sdi")}
    job = Job(capture.path, None, only, {})
    job.on_progress = on_progress
    shapes: Counter[tuple[int, int]] = Counter()

    def count(ss: int, es: int, kind: str, packet: dict[str, Any]) -> None:
        if kind == "TRANSFER" and packet["le_rise"] >= 0:
            shapes[packet["le_clocks"], packet["clocks"]] += 1

    for _ in job.batches(count, detail=False):
        pass
    lengths: Counter[int] = Counter()
    for (length, _clocks), number in shapes.items():
        lengths[length] += number
    return lengths, dict(shape for shape, _ in reversed(shapes.most_common()))


def fitting_chips(lengths: Counter[int], clocks: Mapping[int, int]) -> list[str]:
    has_words = any(count and count % 16 == 0 for count in clocks.values())
    if lengths.total() < _TRANSFERS_FOR_A_PATTERN and not has_words:
        return []
    if lengths[0] >= _MOSTLY * lengths.total() and not any(length > 3 for length in lengths):
        return [chip.id for chip in table.named(Family.SHIFT_LATCH)]
    # A gray-scale chip takes many data latches for each other command, and an on/off chip none.
    mostly_data = lengths[1] > lengths.total() / 2
    may_be_gray = mostly_data if lengths[1] else max(lengths) > 3
    fits = [chip.id for chip in table.CHIPS.values() if chip.fits and chip.fits(lengths)]
    for chip in table.named(Family.LE_COMMAND):
        if lengths.keys() <= chip.commands.keys() and (may_be_gray or not chip.has_gray_clock):
            fits.append(chip.id)
    return fits
