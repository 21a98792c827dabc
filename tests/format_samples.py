"""Writes a trace at 100 MHz in each file format, as its program would."""

import io
import struct
import zipfile
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import saleae_samples as saleae
from ledscope.errors import FileError


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as file:
        for name, content in members.items():
            file.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def dense(trace):
    """A row of levels for each sample."""
    rows = np.tile(np.array(list(trace.initial.values()), np.uint8), (trace.end, 1))
    for time, levels, _ in trace.instants():
        rows[time:] = list(levels.values())
    return rows


def session(settings, members, version="2"):
    metadata = "[device 1]\ncapturefile=logic-1\n" + settings
    return zipped({"version": version, "metadata": metadata, **members})


def as_sr(trace, piece=101):
    packed = np.packbits(dense(trace), axis=1, bitorder="little")
    data = packed.tobytes()
    settings = f"unitsize={packed.shape[1]}\nsamplerate=100 MHz\n"
    settings += "".join(f"probe{n}={pin}\n" for n, pin in enumerate(trace.initial, 1))
    starts = range(0, len(data), piece)
    members = {f"logic-1-{n}": data[at : at + piece] for n, at in enumerate(starts, 1)}
    return session(settings, dict(sorted(members.items())))


def as_dsl(trace, piece=11, without=None):
    header = f"[header]\ntotal samples = {trace.end}\ntotal blocks = 1\nsamplerate = 100 MHz\n"
    members = {}
    for n, (pin, column) in enumerate(zip(trace.initial, dense(trace).T)):
        header += f"probe{2 * n} = {pin}\n"
        data = np.packbits(column, bitorder="little").tobytes()
        for block, at in enumerate(range(0, len(data), piece)):
            members[f"L-{2 * n}/{block}"] = data[at : at + piece]
    members.pop(without, None)
    return zipped({"header": header, **members})


def as_kvdat(trace):
    names = "".join(f"<chnShowName{n}>{p}</chnShowName{n}>" for n, p in enumerate(trace.initial))
    enabled = "1," * len(trace.initial) + "0"
    data = f"<settings>{names}<chnEnable>{enabled}</chnEnable></settings>\r\n".encode()
    data += b"kvdat\0\0\0" + struct.pack("<4Q", trace.end, 10**8, 0, len(trace.initial) + 1)
    for n, (pin, level) in enumerate(trace.initial.items()):
        flips = [time for time, changed, _ in trace.edges() if changed == pin] + [trace.end]
        data += struct.pack("<4sBBxxQ", b"##D", n, level, len(flips))
        data += b"".join(time.to_bytes(5, "little") for time in flips)
    return data


def as_sal(trace, version=3, piece=97, **trim):
    return zipped(saleae.members(trace, version, piece, **trim))


def as_saleae_export(trace):
    (pin,) = trace.initial
    return saleae.export_file(trace, pin, version=1)


def as_vcd(trace):
    return trace.to_vcd().encode()


def as_csv(trace):
    rows = [",".join(map(str, row)) for row in dense(trace).tolist()]
    return "\n".join(["; Samplerate: 100 MHz", ",".join(trace.initial), *rows, ""]).encode()


class Sample(NamedTuple):
    write: Callable
    knows_its_length: bool  # so that any cut must be refused
    has_checksums: bool  # so that a wrong byte must be refused, or change nothing
    only_channel: str | None = None  # its name, if a file holds just one


# One for each entry of ledscope.formats.table.FORMATS.
SAMPLES = {
    ".sr": Sample(as_sr, knows_its_length=True, has_checksums=True),
    ".dsl": Sample(as_dsl, knows_its_length=True, has_checksums=True),
    ".sal": Sample(as_sal, knows_its_length=True, has_checksums=True),
    ".bin": Sample(
        as_saleae_export, knows_its_length=True, has_checksums=False, only_channel="Channel 0"
    ),
    ".kvdat": Sample(as_kvdat, knows_its_length=True, has_checksums=False),
    ".vcd": Sample(as_vcd, knows_its_length=False, has_checksums=False),
    ".csv": Sample(as_csv, knows_its_length=False, has_checksums=False),
}


def read_or_refuse(read, path):
    """What was read; None if the file was refused in one line."""
    try:
        return read(path)
    except FileError as error:
        assert len(str(error).splitlines()) == 1
        return None
