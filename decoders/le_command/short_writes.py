"""Register writes that do not reach the end of the chain."""

from collections import deque

from .output import Output, counted
from .typed import MYPY

if MYPY:
    import packets

# One or two latches may be cut, or carry spare clocks. This many alike give the chain's length.
_AGREEING_LATCHES = 4
# Bounds the memory. It is more than a full set of FM6373 registers with their keys.
_MOST_WAITING = 256


class ShortWrites:
    """Judges each write by the data that follows it, since drivers write their registers first."""

    def __init__(self, out: Output, start: "packets.Start") -> None:
        self._out = out
        self._held = start["held_words"]
        self._waiting = deque(maxlen=_MOST_WAITING)  # type: deque[tuple[int, int, packets.Transfer]]
        self._words = self._agreeing = 0  # of the latches since the last write
        self._chips = 0  # 0 while unknown

    def write(self, ss: int, es: int, packet: "packets.Transfer") -> None:
        self._agreeing = 0
        if packet["known"] > packet["clocks"]:  # Else it may have begun before the capture.
            self._waiting.append((ss, es, packet))
        if packet["chips_certain"]:
            self._chips = packet["chips"]
            self.judge(certain=True)

    def latch(self, packet: "packets.Transfer") -> None:
        words = packet["chips"] if packet["chips_certain"] else len(packet["edges"]) // 16
        self._agreeing = self._agreeing + 1 if words == self._words else 1
        self._words = words
        if self._agreeing == _AGREEING_LATCHES and words:
            self._chips = words
            self.judge(certain=packet["chips_certain"])

    def judge(self, *, certain: bool) -> None:
        short = [write for write in self._waiting if self._falls_short(write[2])]
        self._waiting.clear()
        if short:
            ss, es, packet = short[0]
            text = "Register write of %s, the chain of %s takes %d: " % (
                (counted(packet["clocks"], "clock"), counted(self._chips, "chip"), 16 * self._chips)
            )
            text += "the far chips get other bits, and may stay dark or show garbage"
            severity = "error" if certain else "warning"
            self._out.finding(ss, es, "short-write", severity, text, count=len(short))

    def _falls_short(self, packet: "packets.Transfer") -> bool:
        """It does not if the bits before it happen to give every chip the same word."""
        return packet["clocks"] < 16 * self._chips and any(
            len(set(self._held(packet, lane, self._chips))) > 1 for lane in packet["registers"]
        )
