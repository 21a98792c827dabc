"""The stretches from `$dumpoff` to `$dumpon`, in which a simulator recorded nothing."""

import numpy as np
from numpy.typing import NDArray

from ..capture import Gap
from ..changes import Integers
from .tokens import Tokens


class GapFinder:
    """Follows one reading of a file. `gaps` outlasts it, and gains those that it lacks."""

    def __init__(self, gaps: list[Gap]) -> None:
        self._gaps = gaps
        self._seen = 0
        self._is_off = False

    def recorded(self, tokens: Tokens, stamps: Integers, samples: Integers) -> NDArray[np.bool_]:
        """Which tokens lie outside gaps. `samples[n]` is the time up to the token `stamps[n]`."""
        recorded = np.full(len(tokens), not self._is_off)
        for token, is_off in tokens.dump_switches:
            if is_off == self._is_off:
                continue
            self._is_off = is_off
            recorded[token:] = not is_off
            sample = int(samples[np.searchsorted(stamps, token)])
            if not is_off:
                self._gaps[self._seen].end = sample
                self._seen += 1
            elif self._seen == len(self._gaps):
                self._gaps.append(Gap(sample))
        return recorded
