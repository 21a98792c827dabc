"""What every capture reader provides."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Chunk:
    """A stretch of a capture, as the samples at which the levels change.

    The first chunk of a capture starts with sample 0. Samples rise strictly, across chunks too,
    and every later entry differs from the one before it. A chunk may be empty.
    """

    samples: NDArray[np.int64]
    levels: NDArray[np.unsignedinteger]
    end: int  # all samples before this one are accounted for; in the last chunk, the length
    progress: float  # the share of the file that has been read, 0 to 1
