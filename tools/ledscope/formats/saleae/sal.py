"""Reads the captures that Logic 2 saves: a zip with meta.json and a member for each channel."""

from collections.abc import Iterator

from .. import archive as zips
from ..base import Reader, Unreadable, Wanted, check_length, quoted
from ..capture import Chunk
from ..changes import level_type, output_masks
from .member import measure, read_flips
from .merging import merged
from .meta import listed_channels


class SaleaeCapture(Reader):
    """Sample 0 is the first that the user kept, wherever the trigger is."""

    format = "Saleae capture"

    def _open(self) -> None:
        with zips.open_archive(self.path) as archive:
            listed = listed_channels(zips.read_member(archive, "meta.json"))
            self._members = [channel.member for channel in listed if channel.is_digital]
            if not self._members:
                return
            if missing := set(self._members).difference(archive.namelist()):
                raise Unreadable(f"member {quoted(min(missing))} is missing")
            headers, spans = zip(*(measure(archive, name) for name in self._members), strict=True)
        if len({header.rate for header in headers}) > 1:
            raise Unreadable("its digital channels have different sample rates")
        self.samplerate = round(headers[0].rate)
        self.channels = [channel.name for channel in listed if channel.is_digital]
        self._kept = range(max(span.start for span in spans), min(span.stop for span in spans))
        check_length(self._kept.stop - self._kept.start)
        if lost := max(map(len, spans)) - len(self._kept):
            self._remark(f"samples that only some channels have were left out: {lost:,}")
        if analog := [channel.name for channel in listed if not channel.is_digital]:
            self._remark(f"analog channels were left out: {', '.join(analog)}")

    def _read(self, wanted: Wanted) -> Iterator[Chunk]:
        with zips.open_archive(self.path) as archive:
            channels = {
                mask: read_flips(archive, self._members[channel], self._kept)
                for channel, mask in output_masks(wanted).items()
            }
            yield from merged(channels, len(self._kept), level_type(wanted))
