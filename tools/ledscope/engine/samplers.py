"""Feeds chunks of changes to the decoder at the bottom of a stack."""

from typing import Any, Protocol

from ..formats.capture import Chunk
from . import decoder_folders
from .bus_sampler import BusSampler


class Sampler(Protocol):
    def feed(self, chunk: Chunk) -> None: ...

    def finish(self, length: int) -> None: ...


class FilteredSampler:
    """The glitch filter goes change by change, through the decoder's own collector."""

    def __init__(self, bus: Any) -> None:
        self._collector = decoder_folders.load("shift_latch.collector").Collector(bus)
        self._filter: Any = None

    def feed(self, chunk: Chunk) -> None:
        for sample, pins in zip(chunk.samples.tolist(), chunk.levels.tolist(), strict=True):
            if self._filter:
                self._filter.feed(sample, pins)
            else:
                module = decoder_folders.load("shift_latch.glitch_filter")
                self._filter = module.GlitchFilter(self._collector, pins)

    def finish(self, length: int) -> None:
        self._filter.rest(length - 1)
        self._filter.flush()
        self._collector.finish()


class CtrlSampler:
    def __init__(self, decoder: Any, samplerate: int) -> None:
        self._arguments = (decoder.out, decoder.options, samplerate)
        self._dimmer: Any = None

    def feed(self, chunk: Chunk) -> None:
        for sample in chunk.samples.tolist():
            if self._dimmer:
                self._dimmer.edge(sample)
            else:
                module = decoder_folders.load("ln5924.dimmer")
                self._dimmer = module.Dimmer(*self._arguments, int(chunk.levels[0]))

    def finish(self, length: int) -> None:
        if self._dimmer.deadline is not None and self._dimmer.deadline < length:
            self._dimmer.expire()
        self._dimmer.finish()


def for_decoder(decoder: Any, samplerate: int, probed: int) -> Sampler:
    """`probed` has a bit for each connected channel."""
    if decoder.id == "ln5924":
        return CtrlSampler(decoder, samplerate)
    module = decoder_folders.load("shift_latch.gate")
    bus = module.Gate(decoder.out, decoder.options, samplerate, probed)
    return FilteredSampler(bus) if bus.plan.filter else BusSampler(bus)
