"""Reads DSView's files: for each channel, a row of members with one bit a sample."""

from collections.abc import Iterator

import numpy as np

from . import archive as zips
from .base import Reader, Unreadable, Wanted, check_channel_count, check_length
from .capture import Chunk
from .changes import BLOCK_SAMPLES, Levels, dense_chunks, level_type, output_masks
from .units import parse_samplerate

_LOGIC_MODE = "0"


class DsviewSession(Reader):
    format = "DSView session"

    def _open(self) -> None:
        with zips.open_archive(self.path) as archive:
            header = zips.read_settings(archive, "header").get("header", {})
            if header.get("device mode", _LOGIC_MODE) != _LOGIC_MODE:
                raise Unreadable("it has no logic channels: it is an oscilloscope or analog file")
            if "total blocks" not in header and "data" in archive.namelist():
                raise Unreadable("this is DSView's first format; save it with a newer DSView")
            self.samplerate = parse_samplerate(header.get("samplerate", "0"))
            self._length = zips.whole_setting(header, "total samples")
            check_length(self._length)
            probes = zips.numbered(header, "probe")
            check_channel_count(len(probes))
            self.channels = [header[key] for key in probes.values()]
            self._members = [zips.member_sequence(archive, f"L-{n}/", 0) for n in probes]
            stored = [8 * zips.total_size(archive, members) for members in self._members]
            if self._is_range(header.get("total blocks"), stored):
                self._length = stored[0]
                self._remark("it holds a range of a longer capture")
            for probe, samples in zip(probes, stored, strict=True):
                if samples < self._length:
                    cause = f"channel {probe} holds {samples:,} of the {self._length:,} samples"
                    raise Unreadable(cause)

    def _is_range(self, total_blocks: str | None, stored: list[int]) -> bool:
        """Saved between cursors, a file still counts all samples, but only its own blocks."""
        has_all_blocks = all(str(len(members)) == total_blocks for members in self._members)
        return has_all_blocks and len(set(stored)) == 1 and 0 < stored[0] < self._length

    def _read(self, wanted: Wanted) -> Iterator[Chunk]:
        return dense_chunks(self._levels(wanted), self._length)

    def _levels(self, wanted: Wanted) -> Iterator[Levels]:
        output = level_type(wanted)
        with zips.open_archive(self.path) as archive:
            streams = {
                output.type(mask): zips.joined_blocks(archive, self._members[n], BLOCK_SAMPLES // 8)
                for n, mask in output_masks(wanted).items()
            }
            for start in range(0, self._length, BLOCK_SAMPLES):
                levels = np.zeros(min(BLOCK_SAMPLES, self._length - start), output)
                for mask, stream in streams.items():
                    packed = np.frombuffer(next(stream), np.uint8)
                    bits = np.unpackbits(packed, count=len(levels), bitorder="little")
                    levels |= bits.astype(output, copy=False) * mask
                yield levels
            for stream in streams.values():
                for _ in stream:  # A member's checksum is only compared at its end.
                    pass
