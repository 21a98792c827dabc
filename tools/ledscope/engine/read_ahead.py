"""Reads on a second core. zlib and NumPy release the GIL, so a thread is enough."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from ..formats.capture import Chunk

_DEPTH = 2  # chunks that may wait, which bounds memory


def read_ahead(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """The same chunks. An error of the reader is raised here, in its turn."""
    reader = ThreadPoolExecutor(1, "ledscope-reader")
    try:
        coming = deque(reader.submit(next, chunks, None) for _ in range(_DEPTH))
        while chunk := coming.popleft().result():
            coming.append(reader.submit(next, chunks, None))
            yield chunk
    finally:
        reader.shutdown(cancel_futures=True)
