"""Frames of gray-scale chips."""

from .output import Output
from .publisher import Publisher


class GrayRows:
    """Takes the packets of a gray-scale decoder, and publishes its frames."""

    def __init__(self, out: Output, publisher: Publisher, options: dict, start: dict) -> None:
        self._publisher = publisher

    def gray(self, ss: int, es: int, packet: dict) -> None:
        rows, maxval = packet["rows"], packet["maxval"]
        shape = (len(rows[0]["sdi"]), len(rows), sorted(rows[0]), maxval)
        facts = {"depth": maxval.bit_length()}
        lines = dict(enumerate(rows))
        self._publisher.frame(ss, es, None, shape, lines.copy, packet["complete"], facts)

    def control(self, now: int, packet: dict) -> None:
        pass

    def idle(self, now: int) -> None:
        pass

    def finish(self, now: int) -> None:
        pass
