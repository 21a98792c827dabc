"""The last value of each register, for each lane and chip."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..chips import table
from ..chips.chip import Chip
from ..errors import OptionError
from ..formats.events import Event
from ..surveying.decoding import Job
from ..surveying.setup import Setup, Source

Words = list[int | None]  # from chip 0; None where the capture does not show the word


@dataclass(frozen=True)
class Registers:
    """What the chips were last told to store."""

    chip: Chip
    lanes: dict[str, dict[str, Words]]  # by lane, then by register; only those that were written
    doubt: str | None  # why the words cannot be trusted


class RegisterLog:
    """Keeps the last write to each register, of the events that it is given."""

    def __init__(self, job: Job) -> None:
        self._chip = job.chip
        self._found: dict[str, dict[str, Words]] = {lane: {} for lane in job.mapping}
        self._doubt: str | None = None

    def add(self, event: Event) -> None:
        if event.get("rule") == "undersampled":
            self._doubt = event["text"]
        for lane, name, words in _writes(event):
            self._found[lane][name] = words

    def registers(self) -> Registers:
        lanes = {lane: dict(sorted(found.items())) for lane, found in self._found.items() if found}
        return Registers(self._chip, lanes, self._doubt)


def require_registers(setup: Setup) -> None:
    """Raises OptionError for a chip that has none."""
    chip = table.find(setup.chip.value)
    if chip.has_registers:
        return
    if chip.is_named:
        reason = f"the {chip.title} has no registers"
    elif setup.chip.source is Source.MEASURED:
        reason = "this traffic reads as a plain shift/latch bus, whose chips have no registers"
    else:
        reason = "no chip is named, so no registers are known"
    names = ", ".join(each.id for each in table.CHIPS.values() if each.has_registers)
    raise OptionError(
        f"{reason}. For a chip that has some, capture its power-up; `chip` is then one of {names}"
    )


def last_written(job: Job) -> Registers:
    log = RegisterLog(job)
    for event in job.events(detail=False):
        log.add(event)
    return log.registers()


def _writes(event: Event) -> Iterator[tuple[str, str, Words]]:
    """(lane, register, words) for each write that the chips took."""
    if event["type"] == "config":
        yield event["lane"], "config", event["values"]
    elif event["type"] == "register":
        if event["register"] is None or event["enabled"] is False:
            return
        for lane, words in event["words"].items():
            # Each lane may write another address.
            has_address = event["addressed"] and words[0] is not None
            name = f"0x{words[0] >> 8:02X}" if has_address else str(event["register"])
            yield lane, name, words
