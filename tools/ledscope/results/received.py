"""Reduces events to what the chips received, without any timing."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..chips.chip import Chip, Command, Reduction
from ..formats.events import Event
from ..terminal import value_text

# Two PWM cycles count as the same if their duty is this close.
_DUTY_TOLERANCE = 0.01
_DIMMER_FIELDS = {"level": ("code",), "off": (), "pwm": ("duty",)}


@dataclass(frozen=True, eq=False)
class Message:
    """One thing that the chips were told. `sample` is when it arrived, if that is known."""

    name: str
    content: dict[str, Any] = field(default_factory=dict)
    sample: int | None = None

    def same_as(self, other: "Message") -> bool:
        if self.name == other.name == "pwm":
            return bool(abs(self.content["duty"] - other.content["duty"]) <= _DUTY_TOLERANCE)
        return (self.name, self.content) == (other.name, other.content)

    def __str__(self) -> str:
        fields = [f"{key} {value_text(key, value)}" for key, value in self.content.items()]
        return " ".join([self.name, *fields])


def messages(events: Iterable[Event], chip: Chip) -> Iterator[Message]:
    match chip.reduction:
        case Reduction.LATCHES:
            return _latches(events)
        case Reduction.LATCHES_AND_LENGTHS:
            return _latches_and_lengths(events)
        case Reduction.GRAY_ROWS:
            return _gray_rows(events)
        case Reduction.COMMANDS:
            return _commands(events, chip.commands)
        case Reduction.LEVELS:
            return _levels(events)


def _message(name: str, event: Event, *keys: str) -> Message:
    """With these fields of the event. SDO is what the chips sent, so it is left out."""
    content = {key: event[key] for key in keys}
    if "words" in content:
        lanes = sorted(content["words"].items())
        content["words"] = {lane: words for lane, words in lanes if lane != "sdo"}
    return Message(name, content, event.get("es"))


def _latches(events: Iterable[Event]) -> Iterator[Message]:
    for event in events:
        if event["type"] == "outputs":
            yield _message("latch", event, "words")


def _latches_and_lengths(events: Iterable[Event]) -> Iterator[Message]:
    transfer: Event | None = None
    for event in events:
        if event["type"] == "transfer":
            transfer = event
        elif event["type"] == "outputs":
            yield _latch_or_command(transfer, event)
            transfer = None


def _latch_or_command(transfer: Event | None, outputs: Event) -> Message:
    if transfer is None or not transfer["le_clocks"]:
        return _message("latch", outputs, "words")
    name = f"LE {transfer['le_clocks']}"
    is_bare_command = transfer["le_clocks"] > 1 and not transfer["words"]["sdi"]
    if is_bare_command:
        return _message(name, outputs)
    return _message(name, outputs, "words")


def _gray_rows(events: Iterable[Event]) -> Iterator[Message]:
    transfer: Event | None = None
    for event in events:
        if event["type"] == "transfer":
            transfer = event
        elif event["type"] == "command" and event["name"] == "data-latch" and transfer:
            yield _message("data-latch", transfer, "words")
        elif event["type"] == "command":
            yield _message(event["name"], event)
        elif event["type"] == "config":
            yield _message("config", event, "lane", "values")
        elif event["type"] == "frame" and "gray" in event:
            yield _message("frame", event, "lane", "gray")


def _commands(events: Iterable[Event], commands: Mapping[int, Command]) -> Iterator[Message]:
    for event in events:
        if event["type"] != "transfer":
            continue
        command = commands.get(event["le_clocks"])
        if command is None:
            yield _message(f"LE {event['le_clocks']}", event, "words")
        elif command.carries_words:
            yield _message(command.name, event, "words")
        else:
            yield _message(command.name, event)


def _levels(events: Iterable[Event]) -> Iterator[Message]:
    """Each level counts. Being off, or at one duty, counts once however long it lasts."""
    last = Message("off")  # The chip starts shut down.
    for event in events:
        kind = event["type"]
        if kind not in _DIMMER_FIELDS:
            continue
        message = _message(kind, event, *_DIMMER_FIELDS[kind])
        if kind == "level" or not message.same_as(last):
            yield message
            last = message
