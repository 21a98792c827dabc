"""Stands in for libsigrokdecode: creates the decoders, and connects them."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from ..formats.events import Event
from . import decoder_folders
from .layers import Layer, declared

Receiver = Callable[[int, int, str, dict[str, Any]], None]


def _ignore(*_: object) -> None:
    pass


class Stack:
    """Decoders whose events gather in `events`.

    `top` gets the packets of the last decoder. Without `detail`, the decoders skip the events
    that come with every transfer.
    """

    def __init__(self, layers: Sequence[Layer], top: Receiver | None, detail: bool) -> None:
        self.events: list[Event] = []
        decoders = [self._create(layer, detail) for layer in layers]
        for lower, upper in pairwise(decoders):
            self._connect(lower, upper)
        decoders[-1].out.forward = top or _ignore
        decoders[-1].out.stacked = top is not None
        self.bottom = decoders[0]

    def take(self) -> list[Event]:
        taken = self.events[:]
        self.events.clear()
        return taken

    def _create(self, layer: Layer, detail: bool) -> Any:
        name, append = layer.decoder, self.events.append

        def record(event: Event) -> None:
            event["decoder"] = name
            append(event)

        decoder = decoder_folders.load(name).Decoder()
        decoder.register = decoder.put = _ignore
        decoder.options = {o["id"]: o["default"] for o in declared(name)} | layer.options
        decoder.start()
        out = decoder.out
        out.annotating, out.drawing, out.recording, out.event = False, False, detail, record
        return decoder

    @staticmethod
    def _connect(lower: Any, upper: Any) -> None:
        def start(ss: int, es: int, kind: str, packet: dict[str, Any]) -> None:
            upper.decode(ss, es, (kind, packet))
            # From now on the adapter has nothing to add.
            lower.out.forward = upper.logic.receive if upper.logic else _ignore

        lower.out.forward = start
