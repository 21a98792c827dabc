"""What kind of traffic a capture holds, which settles how much of it is worth a line."""

from dataclasses import dataclass

from ...surveying.decoding import Job
from ...surveying.lanes import LANES
from ..unjudged import has_row_lines
from .timeline import Timeline

# Up to a screen of latches is listed, whatever they are for.
FEW_LATCHES = 24
# With no row line probed, so many latches on three lanes still are a panel's.
_PANEL_LATCHES = 200
_COLOUR_LANES = 3
# An OE that pulses more often than this for each latch is a gray clock, with rows of its own pace.
_MOST_WINDOWS_PER_LATCH = 4


@dataclass(frozen=True)
class Traffic:
    """What holds for the whole capture."""

    usual_le: int  # the commonest LE length
    rows_move: bool
    is_scanned: bool  # Latches are told as scans, not one by one.
    latches_set_rows: bool  # False where a gray clock steps through the rows
    pictures_tell_all: bool  # Pictures stand for the latches, row changes and OE windows.
    pictures_tell_rows: bool  # They stand for the rows of gray values too.


def traffic_of(job: Job, timeline: Timeline) -> Traffic:
    latches, windows = timeline.counts["transfer"], timeline.counts["enable"]
    rows_move = has_row_lines(job.mapping) and timeline.counts["row"] > 1
    has_colours = len(set(LANES) & set(job.mapping)) >= _COLOUR_LANES
    is_panel = rows_move or (has_colours and latches >= _PANEL_LATCHES)
    usual_le = max(timeline.le_lengths, key=timeline.le_lengths.__getitem__, default=0)
    may_be_gray = not job.chip.is_named and usual_le == 1 and latches >= _PANEL_LATCHES
    latches_set_rows = windows <= _MOST_WINDOWS_PER_LATCH * latches
    if may_be_gray:  # Then only an OE window for each latch shows that it is not.
        latches_set_rows &= 2 * windows >= latches
    pictures_tell_all = bool(timeline.counts["picture"]) and latches > FEW_LATCHES
    return Traffic(
        usual_le=usual_le,
        rows_move=rows_move,
        is_scanned=(is_panel and latches > FEW_LATCHES) or may_be_gray,
        latches_set_rows=latches_set_rows,
        pictures_tell_all=pictures_tell_all,
        pictures_tell_rows=pictures_tell_all and rows_move and job.chip.holds_one_gray_row,
    )
