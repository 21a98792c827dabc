"""Compares two captures, or a capture and stored events, by what the chips received."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from ..chips import table, wording
from ..chips.chip import Chip
from ..errors import FileError, LedscopeError
from ..formats import events
from ..surveying.decoding import Job, PathLike
from ..surveying.names import Channels
from ..terminal import moment, printable
from . import stored
from .received import Message, messages

_CONTEXT = 3  # messages that are shown before a difference


@dataclass(frozen=True)
class Input:
    """A capture or an events file to compare."""

    path: Path
    channels: Channels
    skip: int = 0  # messages to drop from the start


@dataclass(frozen=True)
class Difference:
    """The first place where two inputs differ. `str()` shows it in context."""

    index: int  # how many messages were the same before it
    a: Message | None  # None where that input has ended
    b: Message | None
    report: str

    def __str__(self) -> str:
        return self.report


@dataclass(frozen=True)
class Comparison:
    """How two inputs compare."""

    same: int  # how many messages, up to any difference
    difference: Difference | None


@dataclass
class _Side:
    """An opened input."""

    path: Path
    messages: Iterator[Message]
    samplerate: int

    def title(self, message: Message | None) -> str:
        name = printable(str(self.path))
        if message is None or message.sample is None:
            return name
        return f"{name}, at {moment(message.sample, self.samplerate)}"


def compare(
    a: Input,
    b: Input,
    chip: str | None,
    options: Mapping[str, Any],
    *,
    on_open: Callable[[Job], None] = lambda job: None,
) -> Comparison:
    """`on_open` is given the job of each capture, before it is decoded."""
    found, options = _settle(chip, options, [a.path, b.path])
    side_a = _open(a, found, options, on_open)
    side_b = _open(b, found, options, on_open)
    before: deque[Message] = deque(maxlen=_CONTEXT)
    same = 0
    for from_a, from_b in zip_longest(side_a.messages, side_b.messages):
        if from_a is None or from_b is None or not from_a.same_as(from_b):
            lines = [
                _headline(same + 1, from_a, from_b),
                f"--- {side_a.title(from_a)}",
                f"+++ {side_b.title(from_b)}",
                *(f"  {message}" for message in before),
                f"- {from_a or '(nothing more)'}",
                f"+ {from_b or '(nothing more)'}",
            ]
            report = "\n".join(map(printable, lines))
            return Comparison(same, Difference(same, from_a, from_b, report))
        before.append(from_a)
        same += 1
    if not same:
        raise LedscopeError(
            f"nothing to compare: neither {a.path} nor {b.path} tells the chip anything"
        )
    return Comparison(same, difference=None)


def _settle(
    chip: str | None, options: Mapping[str, Any], paths: list[Path]
) -> tuple[Chip, Mapping[str, Any]]:
    """Events files supply what was not given, unless they are of another chip."""
    for path in filter(events.is_events_file, paths):
        its_chip, its_options = stored.settings_of(path)
        if its_chip and table.find(chip or its_chip) is table.find(its_chip):
            chip = its_chip
            options = {**its_options, **options}
    return table.find(chip), options


def _open(
    source: Input, chip: Chip, options: Mapping[str, Any], on_open: Callable[[Job], None]
) -> _Side:
    if events.is_events_file(source.path):
        received = stored.messages_in(source.path, chip)
        samplerate = 0
    else:
        job = Job(source.path, chip.id, source.channels, options)
        on_open(job)
        received = messages(_decoded(job), chip)
        samplerate = job.capture.samplerate
    return _Side(source.path, islice(received, source.skip, None), samplerate)


def _decoded(job: Job) -> Iterator[events.Event]:
    """Decoding stops at lost clock edges, which must not pass for the end of the traffic."""
    for event in job.events():
        if event.get("rule") == "undersampled":
            raise FileError(f"{job.capture.path}: {wording.for_command(event['text'])}")
        yield event


def _headline(number: int, a: Message | None, b: Message | None) -> str:
    headline = f"First difference at message {number}"
    if a is None or b is None or a.name != b.name:
        return headline
    word = _first_differing_word(a.content, b.content, place=[], in_chip=False)
    return f"{headline}, {word}" if word else headline


def _first_differing_word(a: Any, b: Any, *, place: list[str], in_chip: bool) -> str | None:
    """Descends into two unequal values. A list is of chips, and within a chip, of outputs."""
    if isinstance(a, dict) and isinstance(b, dict) and a.keys() == b.keys():
        key = next(key for key in a if a[key] != b[key])
        return _first_differing_word(a[key], b[key], place=[*place, key], in_chip=in_chip)
    if isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
        index = next(index for index in range(len(a)) if a[index] != b[index])
        step = f"OUT{index}" if in_chip else f"chip {index}"
        return _first_differing_word(a[index], b[index], place=[*place, step], in_chip=True)
    if isinstance(a, int) and isinstance(b, int) and in_chip:
        return f"{' '.join(place)}: {a:04X} against {b:04X}, bits {a ^ b:04X}"
    return None


def diff(
    a: PathLike,
    b: PathLike,
    chip: str | None = None,
    *,
    channels: Channels | None = None,
    skip: tuple[int, int] = (0, 0),
    **options: Any,
) -> Difference | None:
    """None if the chips received the same, whatever the timing.

    Each input is a capture or an events file, whose header may supply the chip. `skip` drops
    messages from the start of each. The rest is as for `decode`. Raises LedscopeError.
    """
    input_a = Input(Path(a), channels or {}, skip=skip[0])
    input_b = Input(Path(b), channels or {}, skip=skip[1])
    return compare(input_a, input_b, chip, options).difference


def assert_same(a: PathLike, b: PathLike, chip: str | None = None, **settings: Any) -> None:
    """For tests: like `diff`, but raises AssertionError with the difference."""
    __tracebackhide__ = True
    difference = diff(a, b, chip, **settings)
    if difference:
        raise AssertionError(str(difference))
