"""The last value of each register, for each lane and chip."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..chips import table
from ..chips.chip import Chip
from ..errors import OptionError
from ..formats.events import Event
from ..surveying.decoding import Job

Words = list[int | None]  # from chip 0; None where the capture does not show the word


@dataclass(frozen=True)
class Registers:
    """What the chips were last told to store."""

    chip: Chip
    lanes: dict[str, dict[str, Words]]  # by lane, then by register; only those that were written
    doubt: str | None  # why the words cannot be trusted


def require_registers(chip: str | None) -> None:
    """Raises OptionError for a chip that has none."""
    if not table.find(chip).has_registers:
        names = [each.id for each in table.CHIPS.values() if each.has_registers]
        raise OptionError(f"registers needs --chip, one of {', '.join(names)}")


def last_written(job: Job) -> Registers:
    found: dict[str, dict[str, Words]] = {lane: {} for lane in job.mapping}
    doubt = None
    for event in job.events(detail=False):
        if event.get("rule") == "undersampled":
            doubt = event["text"]
        for lane, name, words in _writes(event):
            found[lane][name] = words
    lanes = {lane: dict(sorted(values.items())) for lane, values in found.items() if values}
    return Registers(job.chip, lanes, doubt)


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
