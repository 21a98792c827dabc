"""One channel of a .sal: a header, then chunks that each hold a first level and run lengths."""

import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from ..base import Unreadable, quoted
from ..limits import MAX_SALEAE_CHUNKS, MAX_SAMPLES
from ..table import SALEAE_ADVICE
from .binary import Cursor
from .merging import Flips, block_size
from .runs import decode_runs

DIGITAL = 100
_VERSIONS = (1, 2, 3)
_UNEVEN = "a chunk's runs do not add up to its length"
_RATE = struct.Struct("<xd16x")  # The time of day follows it.
_FLAG = struct.Struct("<B")
_NUMBER = struct.Struct("<Q")
_CHUNK_1 = struct.Struct("<QQQ16xQ")  # first sample, end, length, bytes of runs
_SEEK_POINT = struct.Struct("<QQI")  # sample and byte in the chunk, level
_CHUNK = struct.Struct("<QQHQ")  # first sample, end, level, bytes of runs


@dataclass(frozen=True)
class Header:
    """What a member says before its chunks."""

    version: int
    rate: float
    first_kept: int | None  # if the user trimmed the start
    last_kept: int | None
    chunks: int


@dataclass(frozen=True)
class _StoredChunk:
    first: int
    end: int
    level: int
    offset: int  # of its runs in the member
    size: int


@contextmanager
def _opened(archive: zipfile.ZipFile, name: str) -> Iterator[Cursor]:
    with archive.open(name) as stream:
        yield Cursor(stream, f"member {quoted(name)}", archive.getinfo(name).file_size)


def _optional_number(cursor: Cursor) -> int | None:
    (present,) = cursor.unpack(_FLAG)
    if present > 1:
        raise cursor.damaged("its header does not say whether it was trimmed")
    return int(cursor.unpack(_NUMBER)[0]) if present else None


def _header(cursor: Cursor) -> Header:
    version, kind = cursor.version_and_type()
    cursor.check_version(version, _VERSIONS)
    if kind != DIGITAL:
        raise Unreadable(f"{cursor.name} has the unknown type {kind}; {SALEAE_ADVICE}")
    (rate,) = cursor.unpack(_RATE)
    cursor.check_rate(rate)
    first_kept, last_kept = _optional_number(cursor), _optional_number(cursor)
    (chunks,) = cursor.unpack(_NUMBER)
    cursor.expect(chunks * _CHUNK.size)
    if chunks > MAX_SALEAE_CHUNKS:
        raise Unreadable(f"{cursor.name} has more than the limit of {MAX_SALEAE_CHUNKS:,} chunks")
    return Header(version, rate, first_kept, last_kept, chunks)


def _chunk_of_version_1(cursor: Cursor) -> tuple[_StoredChunk, int]:
    """Its level comes after its runs. Also returns where the next chunk starts."""
    first, end, length, size = cursor.unpack(_CHUNK_1)
    if length != end - first:
        raise cursor.damaged("a chunk's length does not match its ends")
    offset = cursor.position
    cursor.skip_to(offset + size)
    (points,) = cursor.unpack(_NUMBER)
    following = cursor.position + points * _SEEK_POINT.size
    sample, byte, level = cursor.unpack(_SEEK_POINT)
    if not points or sample or byte:
        raise cursor.damaged("a chunk has no first level")
    return _StoredChunk(first, end, level, offset, size), following


def _later_chunk(cursor: Cursor) -> tuple[_StoredChunk, int]:
    first, end, level, size = cursor.unpack(_CHUNK)
    return _StoredChunk(first, end, level, cursor.position, size), cursor.position + size


def _chunks(cursor: Cursor, header: Header) -> Iterator[_StoredChunk]:
    read_chunk = _chunk_of_version_1 if header.version == 1 else _later_chunk
    reached = None
    for _ in range(header.chunks):
        chunk, following = read_chunk(cursor)
        cursor.check_level(chunk.level)
        if reached not in (None, chunk.first):
            raise cursor.damaged(f"a chunk ends at {reached}, but the next starts at {chunk.first}")
        if chunk.end < chunk.first:
            raise cursor.damaged("a chunk ends before it starts")
        if chunk.end > MAX_SAMPLES:
            raise Unreadable(f"{cursor.name} is longer than the limit of 2**59 samples")
        yield chunk
        cursor.skip_to(following)
        reached = chunk.end
    cursor.finish()


def measure(archive: zipfile.ZipFile, name: str) -> tuple[Header, range]:
    """Checks all but the runs. Returns the header and the samples that are stored and kept."""
    with _opened(archive, name) as cursor:
        header = _header(cursor)
        first, end = MAX_SAMPLES, 0
        for chunk in _chunks(cursor, header):
            first, end = min(first, chunk.first), chunk.end
    if header.last_kept is not None:
        end = min(end, header.last_kept + 1)
    return header, range(max(first, header.first_kept or 0), end)


@dataclass
class _Block:
    """Run data. It spans chunks, since most are too small to be worth decoding alone."""

    data: bytearray = field(default_factory=bytearray)
    starts: list[tuple[int, _StoredChunk]] = field(default_factory=list)  # by position in `data`


def _blocks(cursor: Cursor, chunks: Iterator[_StoredChunk]) -> Iterator[_Block]:
    block, size = _Block(), block_size()
    for chunk in chunks:
        if not chunk.size:
            raise cursor.damaged(_UNEVEN)
        cursor.skip_to(chunk.offset)
        cursor.expect(chunk.size)
        block.starts.append((len(block.data), chunk))
        while left := chunk.offset + chunk.size - cursor.position:
            block.data += cursor.read(min(left, size - len(block.data)))
            if len(block.data) == size:
                yield block
                block = _Block()
    yield block


def _flips(cursor: Cursor, blocks: Iterator[_Block], origin: int) -> Flips:
    """Every run starts with a flip. A second one undoes it where a chunk keeps the level."""
    level, rest = 0, b""
    reached: int | None = None
    end = None
    for block in blocks:
        if block.starts:
            end = block.starts[-1][1].end - origin
            reached = block.starts[0][1].first - origin if reached is None else reached
        if reached is None or end is None:
            raise cursor.damaged("it has changed since it was opened")
        runs = decode_runs(rest + block.data, reached, cursor.name)
        if runs.bounds.max() > end:  # not just the last, since a sum may overflow
            raise cursor.damaged("a chunk's runs add up to more than its length")
        undone: list[int] = []
        for position, chunk in block.starts:
            index = runs.index_at(len(rest) + position)
            if index is None or runs.bounds[index] != chunk.first - origin:
                raise cursor.damaged(_UNEVEN)
            if (level + index + len(undone)) % 2 == chunk.level:
                undone.append(index)
        flips = runs.bounds[:-1]
        if undone:
            flips = np.insert(flips, undone, runs.bounds[undone])
        level, rest, reached = (level + len(flips)) % 2, runs.rest, int(runs.bounds[-1])
        yield flips
    if rest or reached != end:
        raise cursor.damaged(_UNEVEN)


def read_flips(archive: zipfile.ZipFile, name: str, kept: range) -> Flips:
    """Counted from the first sample kept."""
    with _opened(archive, name) as cursor, _opened(archive, name) as trailing:
        header = _header(cursor)
        chunks = (
            chunk
            for chunk in _chunks(cursor, header)
            if max(chunk.first, kept.start) < min(chunk.end, kept.stop)
        )
        runs = trailing if header.version == 1 else cursor
        yield from _flips(runs, _blocks(runs, chunks), kept.start)
