"""Joins the quick steps of a stepping dimmer, whose levels on the way nobody sees."""

from collections.abc import Iterable, Iterator

from ...formats.events import Event

# A level that lasts longer is told: a fade has such, and a driver's loop does not.
_GLIMPSE_SECONDS = 250e-6
# Findings that may wait for the end of a burst. More end it.
_MOST_WAITING = 100


def joined(events: Iterable[Event], samplerate: int) -> Iterator[Event]:
    """Each burst of steps becomes its last `level`, with the start and the pulses of them all."""
    burst: Event | None = None
    waiting: list[Event] = []
    for event in events:
        is_step = event["type"] == "level" and event["decoder"] == "step_dimmer" and event["pulses"]
        if burst and event["ss"] - burst["es"] <= _GLIMPSE_SECONDS * samplerate:
            if is_step:
                burst = event | {"ss": burst["ss"], "pulses": burst["pulses"] + 1}
                continue
            if event["type"] == "finding" and len(waiting) < _MOST_WAITING:
                waiting.append(event)
                continue
        if burst:
            yield from (burst, *waiting)
            burst, waiting = None, []
        if is_step:
            burst = event
        else:
            yield event
    if burst:
        yield from (burst, *waiting)
