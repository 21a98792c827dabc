"""What the members of a .sal and the files of a binary export have in common."""

import math
import struct
from collections.abc import Collection
from typing import IO, Any

from ..base import Unreadable
from ..table import SALEAE_ADVICE, SALEAE_MARK
from ..units import checked_samplerate

_START = struct.Struct("<8sII")  # mark, version, type
_SKIP_BYTES = 1 << 18


class Cursor:
    """Reads forward through a stream of known size. Its errors name the stream."""

    def __init__(self, stream: IO[bytes], name: str, size: int) -> None:
        self._stream, self.name, self.size = stream, name, size
        self.position = 0

    def damaged(self, cause: str) -> Unreadable:
        return Unreadable(f"{self.name} is damaged: {cause}")

    def expect(self, size: int) -> None:
        if size > self.size - self.position:
            raise Unreadable(f"{self.name} is cut short, or a count in it is too large")

    def read(self, size: int) -> bytes:
        data = self._stream.read(size)
        self.position += len(data)
        if len(data) < size:
            raise Unreadable(f"{self.name} is cut short")
        return data

    def unpack(self, layout: struct.Struct) -> tuple[Any, ...]:
        return layout.unpack(self.read(layout.size))

    def skip_to(self, position: int) -> None:
        """By reading, since a seek would turn off a zip member's checksum."""
        self.expect(position - self.position)
        while self.position < position:
            self.read(min(position - self.position, _SKIP_BYTES))

    def finish(self) -> None:
        if self._stream.read(1):
            raise self.damaged("data follows its end")

    def version_and_type(self) -> tuple[int, int]:
        mark, version, kind = self.unpack(_START)
        if mark != SALEAE_MARK:
            raise self.damaged("it does not start with <SALEAE>")
        return version, kind

    def check_version(self, version: int, known: Collection[int]) -> None:
        if version not in known:
            raise Unreadable(f"{self.name} has the unknown version {version}; {SALEAE_ADVICE}")

    def check_level(self, level: int) -> None:
        if level > 1:
            raise self.damaged(f"a level is {level}, not 0 or 1")

    def check_rate(self, rate: float) -> None:
        if not math.isfinite(rate) or rate < 1:
            raise self.damaged(f"its sample rate is {rate:g}")
        checked_samplerate(round(rate))


def default_name(number: int) -> str:
    return f"Channel {number}"
