"""Writes sigrok session files."""

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..errors import FileError
from .capture import Chunk

MAX_SAMPLES = 1 << 34
FINEST_RATE = 10**9  # sigrok walks every sample, so a finer time base is only slow
_MEMBER_SAMPLES = 1 << 22


def _members(chunks: Iterable[Chunk], unit: int) -> Iterator[bytes]:
    done, level = 0, 0
    for chunk in chunks:
        if chunk.end > MAX_SAMPLES:
            raise FileError(f"a .sr file stores every sample, and {MAX_SAMPLES:,} is the limit")
        starts = np.concatenate(([done], chunk.samples, [chunk.end]))
        levels = np.concatenate((np.array([level], chunk.levels.dtype), chunk.levels))
        for start in range(done, chunk.end, _MEMBER_SAMPLES):
            lengths = np.diff(np.clip(starts, start, start + _MEMBER_SAMPLES))
            yield np.repeat(levels.astype(f"<u{unit}"), lengths).tobytes()
        done, level = chunk.end, int(levels[-1])


def write_sr(path: Path, names: Sequence[str], samplerate: int, chunks: Iterable[Chunk]) -> None:
    """Bit n of the chunks' levels is the channel `names[n]`."""
    unit = next(size for size in (1, 2, 4, 8) if len(names) <= 8 * size)
    lines = ["[global]", "sigrok version=0.5.2", "", "[device 1]", "capturefile=logic-1"]
    lines += [f"total probes={len(names)}", "total analog=0", f"unitsize={unit}"]
    if samplerate:
        lines.append(f"samplerate={samplerate} Hz")
    for number, name in enumerate(names, 1):
        escaped = name.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r")
        lines.append(f"probe{number}={escaped}")
    with zipfile.ZipFile(path, "w") as archive:

        def add(name: str, data: bytes) -> None:
            # A bare ZipInfo has a fixed date, so that every run writes the same bytes.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 3)

        add("version", b"2")
        add("metadata", "\n".join([*lines, ""]).encode())
        for number, data in enumerate(_members(chunks, unit), 1):
            add(f"logic-1-{number}", data)
