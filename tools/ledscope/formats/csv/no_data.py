"""What `X` in a cell means: Logic 2 has no data for that channel. It is NaN in `levels`."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from ..capture import Gap
from ..changes import Integers
from ..time_grid import Floats


def are_sampled(levels: Floats) -> NDArray[np.bool_]:
    """For all but the outer rows: False if it only marks where data begins or ends."""
    lacking = np.asarray(np.isnan(levels).any(axis=1))
    sampled: NDArray[np.bool_] = ~(lacking[:-2] | lacking[1:-1] | lacking[2:])
    if not sampled.all():
        sampled |= (np.abs(levels[1:-1] - levels[:-2]) > 0).any(axis=1)
    return sampled


def first_known(blocks: Iterable[Floats], masks: Mapping[int, int]) -> int:
    """The masks of the channels that are high when first known. Until then there is no edge."""
    unknown, high = set(masks), 0
    for levels in blocks:
        for channel in sorted(unknown):
            known = levels[~np.isnan(levels[:, channel]), channel]
            if len(known):
                unknown.remove(channel)
                high |= masks[channel] if known[0] else 0
        if not unknown:
            break
    return high


def add_gaps(gaps: list[Gap], levels: Floats, samples: Integers) -> None:
    """Rows of nothing but X make a gap. A second reading of the file adds none again."""
    is_open = bool(gaps) and gaps[-1].end is None
    if not is_open and not np.isnan(levels[:, 0]).any():
        return
    blank = np.asarray(np.isnan(levels).all(axis=1))
    for row in [0, *np.flatnonzero(blank[1:] != blank[:-1]) + 1]:
        sample, latest = int(samples[row]), gaps[-1] if gaps else Gap(0, 0)
        if latest.end is None:
            if not blank[row] and sample > latest.start:
                latest.end = sample
        elif blank[row] and sample > latest.end:
            gaps.append(Gap(sample - 1))
