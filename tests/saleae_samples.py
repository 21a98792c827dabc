"""Writes the parts of Saleae's files, one number at a time."""

import json
import struct
from itertools import pairwise


def run_bytes(length):
    number, groups = length - 1, []
    while number >= 0x40:
        groups.insert(0, number & 0x7F | (0x80 if groups else 0))
        number >>= 7
    return bytes([number | (0x40 if groups else 0), *groups])


def chunk(first, end, level, runs, version=3):
    if version > 1:
        return struct.pack("<QQHQ", first, end, level, len(runs)) + runs
    head = struct.pack("<6Q", first, end, end - first, 10**8, 1, len(runs))
    return head + runs + struct.pack("<QQQIQQI", 2, 0, 0, level, 1, 1, 1 - level)


def member(chunks, version=3, rate=1e8, first_kept=None, last_kept=None, count=None):
    data = b"<SALEAE>" + struct.pack("<IIBdQd", version, 100, 1, rate, 1_700_000_000_000, 0.5)
    for kept in (first_kept, last_kept):
        data += b"\0" if kept is None else struct.pack("<BQ", 1, kept)
    return data + struct.pack("<Q", len(chunks) if count is None else count) + b"".join(chunks)


def flips_of(trace, pin):
    return [time for time, changed, _ in trace.edges() if changed == pin]


def chunks_of(trace, pin, version, piece):
    flips, chunks = flips_of(trace, pin), []
    for first, end in pairwise([*range(0, trace.end, piece), trace.end]):
        level = (trace.initial[pin] + sum(flip <= first for flip in flips)) % 2
        borders = [first, *(flip for flip in flips if first < flip < end), end]
        runs = b"".join(run_bytes(b - a) for a, b in pairwise(borders))
        chunks.append(chunk(first, end, level, runs, version))
    return chunks


def meta(names, key="deviceChannel"):
    """`names` by (type, number)."""
    files = [{"type": t, key: n, "file": f"./{t.lower()}-{n}.bin"} for t, n in names]
    rows = [{"name": v, "channel": {"type": t, "deviceChannel": n}} for (t, n), v in names.items()]
    return json.dumps({"binData": files[::-1], "data": {"rowsSettings": [{"name": "SPI"}, *rows]}})


def members(trace, version, piece, **trim):
    """The channel numbers have holes."""
    names = {("Digital", 3 * n): pin for n, pin in enumerate(trace.initial)}
    files = {"meta.json": meta(names, "index" if version == 1 else "deviceChannel")}
    for (_, n), pin in names.items():
        chunks = chunks_of(trace, pin, version, piece)
        files[f"digital-{n}.bin"] = member(chunks, version, trace.samplerate, **trim)
    return files


def export(pieces, version=1, rate=1e8, kind=0):
    """Each piece is (level, begin, end, times)."""
    data = b"<SALEAE>" + struct.pack("<II", version, kind)
    data += struct.pack("<Q", len(pieces)) if version else b""
    for level, begin, end, times in pieces:
        data += struct.pack("<I", level) + (struct.pack("<d", rate) if version else b"")
        data += struct.pack(f"<ddQ{len(times)}d", begin, end, len(times), *times)
    return data


def export_file(trace, pin, version, begin=-0.25):
    rate = trace.samplerate
    times = [begin + flip / rate for flip in flips_of(trace, pin)]
    return export([(trace.initial[pin], begin, begin + trace.end / rate, times)], version, rate)
