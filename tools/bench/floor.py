"""The least that any reader of a session file must do: unzip, find the edges and pack the bits.

Usage: floor.py CAPTURE.sr CLOCK LATCH LANE...

It runs as a process of its own, on one core, and imports nothing of ledscope.
"""

import configparser
import sys
import zipfile
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.uint16]


def _pieces(archive: zipfile.ZipFile, unit: int) -> Iterator[Samples]:
    """Each starts with the last sample of the one before, so that no edge falls between two."""
    last = b""
    for name in archive.namelist():
        if name.startswith("logic-1-"):
            data = last + archive.read(name)
            yield np.frombuffer(data, f"<u{unit}")
            last = data[-unit:]


def _rises(samples: Samples, mask: int) -> NDArray[np.intp]:
    high = (samples & mask) != 0
    return np.flatnonzero(high[1:] > high[:-1]) + 1


def main() -> None:
    path, clock, latch, *lanes = sys.argv[1:]
    clocks = latches = packed = 0
    with zipfile.ZipFile(path) as archive:
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("metadata").decode())
        device = metadata["device 1"]
        masks = {device[f"probe{n + 1}"]: 1 << n for n in range(int(device["total probes"]))}
        for samples in _pieces(archive, int(device["unitsize"])):
            levels = samples[_rises(samples, masks[clock])]
            clocks += len(levels)
            latches += len(_rises(samples, masks[latch]))
            packed += sum(len(np.packbits((levels & masks[lane]) != 0)) for lane in lanes)
    print(f"{clocks} clocks, {latches} latches, {packed} bytes")


if __name__ == "__main__":
    main()
