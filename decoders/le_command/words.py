"""Cuts the shift register of a lane into the words of its chips.

Decoder folders cannot import each other, so hx5042 and le_command hold this same file.
"""

import struct
from collections import Counter

from .output import Output

# Spare clocks and cuts touch a latch or two. This many alike in a row mean another chain.
_NEW_CHAIN = 8


def held(packet: dict, lane: str, chips: int) -> "list":
    """Chip 0 first; None where the capture has not shown all the bits."""
    known = min(chips, packet["known"] // 16)
    bits = packet["registers"].get(lane, 0) & (1 << 16 * known) - 1
    words = list(struct.unpack("<%dH" % known, bits.to_bytes(2 * known, "little")))
    return words + [None] * (chips - known)


class ChipCount:
    """The chain's length: the usual number of words in the transfers that carry data."""

    def __init__(self, given: int) -> None:
        self._given = given
        self._votes = Counter()  # type: Counter[int]
        self._run_words = self._run = 0
        self._certain = bool(given)
        self.chips = given or 1

    def update(self, packet: dict, carries_data: bool) -> int:
        words = len(packet["edges"]) // 16
        if self._given or packet["chips_certain"]:
            self.chips = self._given or packet["chips"]
            self._certain = True
        elif carries_data and words:
            self._run = self._run + 1 if words == self._run_words else 1
            self._run_words = words
            if self._run == _NEW_CHAIN and words != self.chips:
                self._votes = Counter({words: self._run - 1})
            self._votes[words] += 1
            if (self._votes[words], words) > (self._votes[self.chips], self.chips):
                self.chips = words
        return self.chips

    def is_guess(self) -> bool:
        return not self._votes and not self._certain


def has_16_bits(out: Output, start: dict) -> bool:
    if start["width"] != 16:
        out.refuse("These chips have 16 bits, so `width=%d` does not fit" % start["width"])
    return bool(start["width"] == 16)
