"""Unzips on a second core. zlib releases the GIL, so a thread is enough.

Each call in the thread has to win the GIL back, which can take a millisecond. So it gets only a
few long calls: with the finding of edges too, it was slower than no thread on a busy machine.
"""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor

_DEPTH = 2  # blocks that may wait, which bounds memory


def read_ahead(blocks: Iterator[bytes]) -> Generator[bytes, None, None]:
    """The same blocks, none of them empty. An error of the source is raised here, in its turn."""
    reader = ThreadPoolExecutor(1, "ledscope-reader")
    try:
        coming = deque(reader.submit(next, blocks, b"") for _ in range(_DEPTH))
        while block := coming.popleft().result():
            coming.append(reader.submit(next, blocks, b""))
            yield block
    finally:
        reader.shutdown(cancel_futures=True)
