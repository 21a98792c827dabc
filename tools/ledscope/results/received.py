"""Reduces events to what the chips received, without any timing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ..engine import decoder_folders
from ..formats.events import Event
from ..terminal import value_text

# Two PWM cycles count as the same if their duty is this close.
_DUTY_TOLERANCE = 0.01


@dataclass(frozen=True, eq=False)
class Message:
    name: str
    content: dict[str, Any] = field(default_factory=dict)
    sample: int | None = None

    def same_as(self, other: "Message") -> bool:
        if self.name == other.name == "pwm":
            return bool(abs(self.content["duty"] - other.content["duty"]) <= _DUTY_TOLERANCE)
        return (self.name, self.content) == (other.name, other.content)

    def __str__(self) -> str:
        return " ".join([self.name, *(f"{k} {value_text(k, v)}" for k, v in self.content.items())])


def _message(name: str, event: Event, *keys: str) -> Message:
    content = {key: event[key] for key in keys}
    if "words" in content:
        content["words"] = {k: v for k, v in sorted(content["words"].items()) if k != "sdo"}
    return Message(name, content, event.get("es"))


def _latches(events: Iterable[Event], commands_matter: bool) -> Iterator[Message]:
    transfer: Event | None = None
    for event in events:
        if event["type"] == "transfer":
            transfer = event
        elif event["type"] == "outputs":
            length = transfer["le_clocks"] if transfer and commands_matter else 0
            name = f"LE {length}" if length else "latch"
            bare = length > 1 and transfer and not transfer["words"]["sdi"]
            yield _message(name, event, *(() if bare else ("words",)))
            transfer = None


def _hx5042(events: Iterable[Event]) -> Iterator[Message]:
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


def _le_commands(events: Iterable[Event], commands: dict[int, Any]) -> Iterator[Message]:
    for event in events:
        if event["type"] != "transfer":
            continue
        command = commands.get(event["le_clocks"])
        if command is None:
            yield _message(f"LE {event['le_clocks']}", event, "words")
        elif command.kind in ("vsync", "preamble", "other"):
            yield _message(command.name, event)
        else:
            yield _message(command.name, event, "words")


def _ln5924(events: Iterable[Event]) -> Iterator[Message]:
    keys = {"level": ("code",), "off": (), "pwm": ("duty",)}
    last = Message("off")  # The chip starts shut down, however long the capture shows that.
    for event in events:
        if event["type"] in keys:
            message = _message(event["type"], event, *keys[event["type"]])
            if message.name == "level" or not message.same_as(last):
                yield message
                last = message


def messages(events: Iterable[Event], chip: str) -> Iterator[Message]:
    table = decoder_folders.load("le_command.chips").CHIPS
    if chip in table:
        return _le_commands(events, table[chip].commands)
    if chip == "hx5042":
        return _hx5042(events)
    if chip == "ln5924":
        return _ln5924(events)
    return _latches(events, commands_matter=chip in ("generic", "unknown"))
