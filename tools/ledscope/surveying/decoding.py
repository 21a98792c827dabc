"""From a capture file to events."""

import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ..chips import stacks, table, wording
from ..engine import samplers
from ..engine.host import Receiver, Stack
from ..errors import OptionError
from ..formats.events import Event
from ..formats.readers import open_capture
from . import channels as channel_names

PathLike = str | os.PathLike[str]
Channels = Mapping[str, str | None]


class Job:
    """An opened capture, with its channels matched and its decoders chosen."""

    def __init__(
        self,
        path: PathLike,
        chip: str | None,
        channels: Channels,
        options: Mapping[str, Any],
        panel: bool = False,
    ) -> None:
        self.chip = table.find(chip)
        self.options = dict(options)
        self.layers = stacks.build(self.chip, options, panel=panel)
        self.capture = open_capture(Path(path))
        self.mapping = channel_names.match(self.capture, self.chip, channels)
        self.on_progress: Callable[[float], None] = lambda share: None

    @property
    def has_panel(self) -> bool:
        return self.layers[-1].decoder == stacks.PANEL

    def add_panel(self) -> None:
        self.layers = stacks.build(self.chip, self.options, panel=True)

    def batches(self, top: Receiver | None = None, detail: bool = True) -> Iterator[list[Event]]:
        """The events, a chunk of the file at a time. `Stack` explains the arguments."""
        pins = self.chip.pins
        last = max(map(pins.index, self.mapping))
        wanted = [self.mapping.get(pin) for pin in pins[: last + 1]]
        probed = sum(1 << pins.index(pin) for pin in self.mapping)
        stack = Stack(self.layers, top, detail)
        sampler = samplers.for_decoder(stack.bottom, self.capture.samplerate, probed)
        length = 0
        for chunk in self.capture.chunks(wanted):
            sampler.feed(chunk)
            events = stack.take()
            if not length:
                _raise_bad_option(events)
            length = chunk.end
            self.on_progress(chunk.progress)
            yield events
        sampler.finish(length)
        yield stack.take()

    def events(self, top: Receiver | None = None, detail: bool = True) -> Iterator[Event]:
        for batch in self.batches(top, detail):
            yield from batch


def _raise_bad_option(events: list[Event]) -> None:
    for event in events:
        if event.get("rule") == "bad-option":
            raise OptionError(wording.for_python(event["text"]))


def decode(
    capture: PathLike,
    chip: str | None = None,
    *,
    channels: Channels | None = None,
    panel: bool = False,
    **options: Any,
) -> Iterator[Event]:
    """The events of every decoder for this chip; by default, of the generic bus.

    `channels` maps pins to channel names where the names do not tell, as in {"clk": "D3"}.
    `panel` adds led_panel, and `options` are the decoders'. Raises OptionError, ChannelError or
    FileError; the last also while iterating.
    """
    return Job(capture, chip, channels or {}, options, panel=panel).events()
