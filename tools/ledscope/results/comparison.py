"""Compares two captures, or a capture and stored events, by what the chips received."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from ..chips import stacks, wording
from ..errors import FileError, LedscopeError
from ..formats import events
from ..surveying.decoding import Channels, Job, PathLike
from ..terminal import moment, printable
from .received import Message, messages

_CONTEXT = 3


@dataclass(frozen=True)
class Difference:
    """The first place where two inputs differ. `str()` shows it in context."""

    index: int  # how many messages were the same before it
    a: Message | None  # None where that input has ended
    b: Message | None
    report: str

    def __str__(self) -> str:
        return self.report


@dataclass
class _Side:
    path: Path
    messages: Iterator[Message]
    samplerate: int

    def title(self, message: Message | None) -> str:
        name = printable(str(self.path))
        if message is None or message.sample is None:
            return name
        return f"{name}, at {moment(message.sample, self.samplerate)}"


def _check_whole_stack(path: Path, chip: str) -> None:
    """sigrok-cli writes one decoder's events; compared alone, they would seem to differ."""
    needed = {"transfer": "shift_latch"} | ({"command": chip} if chip == "hx5042" else {})
    seen = set()
    for event in events.read(path):
        if event["type"] in ("transfer", "command"):
            seen.add(event["type"])
            if seen >= needed.keys():
                return
    if seen:
        missing = next(decoder for kind, decoder in needed.items() if kind not in seen)
        raise FileError(
            f"{path}: it lacks the events of {missing}; store them with "
            f"`ledscope decode --chip {chip} --format jsonl`"
        )


def _stored(path: Path, chip: str) -> Iterator[Message]:
    if chip != "ln5924":
        _check_whole_stack(path, chip)
    try:
        yield from messages(events.read(path), chip)
    except (KeyError, TypeError, AttributeError) as error:
        raise FileError(f"{path}: an event lacks a field or has a wrong one ({error})") from None


def _decoded(job: Job) -> Iterator[events.Event]:
    """Decoding stops at lost clock edges, which must not pass for the end of the traffic."""
    for event in job.events():
        if event.get("rule") == "undersampled":
            raise FileError(f"{job.capture.path}: {wording.for_command(event['text'])}")
        yield event


def _settings_of(path: Path) -> tuple[str | None, dict[str, Any]]:
    """The chip and options that a stored file names."""
    first = list(islice(events.read(path), 100))
    if not first:
        raise FileError(f"{path}: the file is empty")
    for event in first:
        if event["type"] == "header":
            chip, options = event.get("chip"), event.get("options", {})
            if not isinstance(chip, str | None) or not isinstance(options, dict):
                raise FileError(f"{path}: the header's chip or options are of the wrong type")
            panel = stacks.options_of("led_panel").keys() - {"oe_polarity"}
            return chip, {key: value for key, value in options.items() if key not in panel}
        if event.get("decoder") in ("hx5042", "ln5924"):
            return event["decoder"], {}
    return None, {}


def _detail(a: Any, b: Any, where: str = "") -> str:
    """The first value that differs inside two messages."""
    if isinstance(a, dict) and isinstance(b, dict) and a.keys() == b.keys():
        key = next(key for key in a if a[key] != b[key])
        return _detail(a[key], b[key], f"{where} {key}")
    if isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
        index = next(i for i in range(len(a)) if a[i] != b[i])
        return _detail(
            a[index], b[index], f"{where} {'OUT' if 'chip' in where else 'chip '}{index}"
        )
    if isinstance(a, int) and isinstance(b, int) and "chip" in where:
        return f"{where.strip()}: {a:04X} against {b:04X}, bits {a ^ b:04X}"
    return ""


def compare(
    a: PathLike,
    b: PathLike,
    chip: str | None,
    options: Mapping[str, Any],
    skip: tuple[int, int],
    open_job: Callable[[int, Path, str, Mapping[str, Any]], Job],
) -> tuple[int, Difference | None]:
    """(how many messages were the same, the first difference). `open_job` gets 0 for A, 1 for B."""
    paths = [Path(a), Path(b)]
    stored = [path for path in paths if events.is_events_file(path)]
    for path in stored:
        stored_chip, stored_options = _settings_of(path)
        if stored_chip and stacks.canonical(chip or stored_chip) == stacks.canonical(stored_chip):
            chip, options = stored_chip, stored_options | dict(options)
    name = stacks.canonical(chip)
    sides = []
    for number, path in enumerate(paths):
        if path in stored:
            side = _Side(path, _stored(path, name), 0)
        else:
            job = open_job(number, path, name, options)
            side = _Side(path, messages(_decoded(job), name), job.capture.samplerate)
        side.messages = islice(side.messages, skip[number], None)
        sides.append(side)
    before: deque[Message] = deque(maxlen=_CONTEXT)
    count = 0
    for one, other in zip_longest(sides[0].messages, sides[1].messages):
        if not (one and other and one.same_as(other)):
            return count, Difference(count, one, other, _report(count, before, sides, one, other))
        before.append(one)
        count += 1
    if not count:
        raise LedscopeError(f"nothing to compare: neither {a} nor {b} tells the chip anything")
    return count, None


def _report(
    count: int, before: deque[Message], sides: list[_Side], a: Message | None, b: Message | None
) -> str:
    lines = [f"First difference at message {count + 1}"]
    if a and b and a.name == b.name and (detail := _detail(a.content, b.content)):
        lines[0] += f", {detail}"
    lines += [f"--- {sides[0].title(a)}", f"+++ {sides[1].title(b)}"]
    lines += [f"  {message}" for message in before]
    lines += [f"- {a or '(nothing more)'}", f"+ {b or '(nothing more)'}"]
    return "\n".join(map(printable, lines))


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

    def open_job(_: int, path: Path, name: str, chosen: Mapping[str, Any]) -> Job:
        return Job(path, name, channels or {}, chosen)

    return compare(a, b, chip, options, skip, open_job)[1]


def assert_same(a: PathLike, b: PathLike, chip: str | None = None, **settings: Any) -> None:
    """For tests: like `diff`, but raises AssertionError with the difference."""
    __tracebackhide__ = True
    difference = diff(a, b, chip, **settings)
    if difference:
        raise AssertionError(str(difference))
