"""Cuts the shift register of a lane into the words of its chips."""

import struct


def held(packet: dict, lane: str, chips: int) -> "list":
    """Chip 0 first; None where the capture has not shown all the bits."""
    known = min(chips, packet["known"] // 16)
    bits = packet["registers"].get(lane, 0) & (1 << 16 * known) - 1
    words = list(struct.unpack("<%dH" % known, bits.to_bytes(2 * known, "little")))
    return words + [None] * (chips - known)
