"""Which chips the traffic is meant for, by the order of its commands."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..chips import table
from ..chips.chip import Chip, Role
from .excerpt import Wire
from .transfers import Transfers, most_common

_WORD_BITS = 16
# Runs that are looked at. They hold hundreds of frames.
_MOST_RUNS = 2000
# No chip has more words in one sequence of keys and register.
_LONGEST_WRITE = 8
# With this many latches in a row, they are a panel's and no accident.
_PANEL_LATCHES = 8
# A count of GCLK that comes this often is a row's, and no accident.
_FEWEST_ROWS = 2


class Run(NamedTuple):
    """Transfers in a row with one LE length."""

    le_clocks: int
    transfers: int
    clocks: int  # of the last of them
    words: tuple[int | None, ...]  # the last word of the first few


@dataclass
class _Tally:
    proofs: int = 0  # sequences that are the chip's own
    misfits: int = 0  # commands that it lacks, or takes in another order
    doubts: int = 0  # frames of other rows than it is set to. The driver may be at fault.

    @property
    def score(self) -> tuple[int, int]:
        return self.proofs - 2 * self.misfits, -self.doubts


def runs_of(transfers: Transfers, data: Wire) -> list[Run]:
    """Without the cut transfer at the start, and without scraps that carry nothing."""
    lengths = transfers.le_clocks
    kept = np.flatnonzero((lengths > 1) | ((lengths >= 0) & (transfers.clocks >= _WORD_BITS)))
    starts = np.flatnonzero(np.diff(lengths[kept], prepend=-1))
    runs = []
    for numbers in np.split(kept, starts[1 : _MOST_RUNS + 1])[: min(len(starts), _MOST_RUNS)]:
        length = int(lengths[numbers[0]])
        read = numbers[:_LONGEST_WRITE].tolist() if length > 1 else []
        words = tuple(transfers.last_bits(data, number, _WORD_BITS) for number in read)
        runs.append(Run(length, len(numbers), int(transfers.clocks[numbers[-1]]), words))
    return runs


def fitting(runs: list[Run], *, oe_blanks: bool) -> list[Chip]:
    """Those that fit best, all of one kind; the first can stand for them all. None if it is plain.

    `oe_blanks` tells that OE pulses once for each latch, as on an on/off panel.
    """
    scores = {}
    for chip in table.CHIPS.values():
        if not chip.commands:
            continue
        tally = _gray_tally(chip, runs) if chip.has_gray_clock else _on_off_tally(chip, runs)
        needed = 2 if oe_blanks or not chip.has_gray_clock else 1
        if tally.proofs >= needed and tally.misfits <= tally.proofs:
            scores[chip.id] = tally.score
    best = [table.CHIPS[name] for name in scores if scores[name] == max(scores.values())]
    best = [chip for chip in best if chip.decoder == best[0].decoder]
    return sorted(best, key=_presumption)


def by_gray_clock(fits: list[Chip], gclk: Wire | None, wires: Iterable[Wire]) -> list[Chip]:
    """Those whose count of GCLK for a row is seen on some wire; all, if that tells nothing."""
    if gclk is None or len(fits) < 2:
        return fits
    periods = {_usual_period(wire, gclk) for wire in wires}
    # The clock of a row register rises once a row, and a binary line A once in two rows.
    counted = [
        chip for chip in fits if any({count, 2 * count} & periods for count in chip.gclk_per_row)
    ]
    return counted or fits


def _usual_period(wire: Wire, gclk: Wire) -> int:
    """The GCLK from one rise of the wire to the next, if that is mostly the same; else 0."""
    counts = np.diff(np.searchsorted(gclk.rises, wire.rises))
    usual = most_common(counts)
    alike = np.count_nonzero(counts == usual)
    return usual if alike >= _FEWEST_ROWS and 2 * alike > len(counts) else 0


def _presumption(chip: Chip) -> tuple[int, bool, int]:
    """The chip that presumes least comes first.

    The deepest drops no bit of any other's words. One that takes short latches too drops no
    picture. The smallest table gives the fewest lengths a meaning.
    """
    takes_short = any(command.role is Role.WEAK_LATCH for command in chip.commands.values())
    return -chip.gray_bits, not takes_short, len(chip.commands)


def stays_dark(chip: Chip, runs: list[Run]) -> bool:
    """Whether the chip would ignore these latches. Then the panel may well have plain chips."""
    roles = {_role(chip, run) for run in runs}
    if Role.LATCH in roles or Role.WEAK_LATCH not in roles:
        return False
    return not any(
        word is not None and chip.allows_weak_latch(run.le_clocks, word)
        for run in runs
        for word in run.words
    )


def _role(chip: Chip, run: Run) -> Role | None:
    command = chip.commands.get(run.le_clocks)
    return command.role if command else None


def _gray_tally(chip: Chip, runs: list[Run]) -> _Tally:
    tally = _Tally()
    latches = 0
    rows = 0  # as last written
    is_whole = False  # whether a command came before these data latches
    has_shown = False
    previous: Role | None = None
    for number, run in enumerate(runs):
        role = _role(chip, run)
        if role is Role.DATA:
            latches += run.transfers
        elif role is Role.SHOW:
            _count_frame(tally, chip, latches, is_whole=is_whole)
            tally.doubts += _has_other_rows(chip, latches, rows, is_whole=is_whole)
            latches, is_whole, has_shown = 0, True, True
        elif role is None:
            tally.misfits += 1
        else:
            is_whole = is_whole or not latches
        if role is Role.WRITE:
            rows = _rows_written(chip, run) or rows
            tally.proofs += _has_trailer(chip, run)
        if role is Role.WRITE and number:
            is_last = number == len(runs) - 1
            after_preamble = previous is Role.PREAMBLE
            _count_write(tally, chip, run, after_preamble=after_preamble, may_be_cut=is_last)
        previous = role
    if has_shown:
        _count_frame(tally, chip, latches, is_whole=False)
    tally.doubts += _has_other_rows(chip, latches, rows, is_whole=False)
    return tally


def _rows_written(chip: Chip, run: Run) -> int | None:
    counts = (chip.rows_set_by(run.le_clocks, word) for word in run.words if word is not None)
    return next(filter(None, counts), None)


def _has_trailer(chip: Chip, run: Run) -> bool:
    """Straight after the keys, that word is a register's."""
    return chip.trailer is not None and any(
        word == chip.trailer and before not in chip.keys
        for before, word in zip(run.words, run.words[1:], strict=False)
    )


def _has_other_rows(chip: Chip, latches: int, rows: int, *, is_whole: bool) -> bool:
    """`rows` is 0 if no register has told them."""
    expected = rows * min(chip.frame_latches)
    is_short = is_whole and 0 < latches < expected
    return is_short or latches > (expected or max(chip.frame_latches))


def _count_frame(tally: _Tally, chip: Chip, latches: int, *, is_whole: bool) -> None:
    fewest, most = min(chip.frame_latches), max(chip.frame_latches)
    if is_whole and latches in chip.frame_latches:
        tally.proofs += 2
    elif latches > 2 * most:
        tally.misfits += 1
    elif latches >= (fewest // 2 if is_whole else fewest):
        tally.proofs += 1  # The capture cuts it, or the driver miscounts.


def _count_write(
    tally: _Tally, chip: Chip, run: Run, *, after_preamble: bool, may_be_cut: bool
) -> None:
    if run.clocks < _WORD_BITS:
        tally.misfits += 1
    elif chip.keys:
        keys = chip.keys[: len(run.words)] if may_be_cut else chip.keys
        has_keys = run.words[: len(keys)] == keys
        tally.proofs += 2 * has_keys
        tally.misfits += not has_keys
    elif after_preamble and run.transfers == 1:
        tally.proofs += 1
    else:
        tally.misfits += 1


def _on_off_tally(chip: Chip, runs: list[Run]) -> _Tally:
    tally = _Tally()
    for run in runs:
        role = _role(chip, run)
        whole_words = run.clocks >= _WORD_BITS and run.clocks % _WORD_BITS <= 1
        if role is None:
            tally.misfits += 1
        elif role is Role.WRITE and run.transfers >= _PANEL_LATCHES and len(set(run.words)) > 1:
            tally.misfits += 1  # These are rows of a picture, under a long latch.
        elif role is Role.WRITE and whole_words:
            tally.proofs += 2 if run.words[0] in chip.prescribed else 1
        elif role is Role.LATCH and run.le_clocks > 1 and run.transfers >= _PANEL_LATCHES:
            tally.proofs += 2 * whole_words
    return tally
