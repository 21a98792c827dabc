"""An events file as one side of a comparison."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from ..chips import stacks, table
from ..chips.chip import Chip, Reduction
from ..errors import FileError
from ..formats import events
from .received import Message, messages

# A header comes first, and a chip's decoder speaks within a few transfers.
_EVENTS_SEARCHED = 100


def settings_of(path: Path) -> tuple[str | None, dict[str, Any]]:
    """The chip and options that the file names."""
    first = list(islice(events.read(path), _EVENTS_SEARCHED))
    if not first:
        raise FileError(f"{path}: the file is empty")
    for event in first:
        if event["type"] == "header":
            return _header_settings(path, event)
        for chip in table.CHIPS.values():
            if chip.id == chip.decoder == event.get("decoder"):  # a decoder of just one chip
                return chip.id, {}
    return None, {}


def _header_settings(path: Path, header: events.Event) -> tuple[str | None, dict[str, Any]]:
    chip, options = header.get("chip"), header.get("options", {})
    if not isinstance(chip, str | None) or not isinstance(options, dict):
        raise FileError(f"{path}: the header's chip or options are of the wrong type")
    # The light is not compared. The bus has `oe_polarity` too.
    of_the_light = stacks.options_of(stacks.PANEL).keys() - {"oe_polarity"}
    return chip, {name: value for name, value in options.items() if name not in of_the_light}


def messages_in(path: Path, chip: Chip) -> Iterator[Message]:
    if chip.reduction is not Reduction.LEVELS:
        _require_whole_stack(path, chip)
    try:
        yield from messages(events.read(path), chip)
    except (KeyError, TypeError, AttributeError) as error:
        raise FileError(f"{path}: an event lacks a field or has a wrong one ({error})") from None


def _require_whole_stack(path: Path, chip: Chip) -> None:
    """sigrok-cli writes one decoder's events; compared alone, they would seem to differ."""
    decoder_of = {"transfer": chip.stack[0].decoder}
    if chip.reduction is Reduction.GRAY_ROWS:
        decoder_of["command"] = chip.decoder
    seen = set()
    for event in events.read(path):
        if event["type"] in ("transfer", "command"):
            seen.add(event["type"])
            if seen >= decoder_of.keys():
                return
    if seen:
        missing = next(decoder for kind, decoder in decoder_of.items() if kind not in seen)
        raise FileError(
            f"{path}: it lacks the events of {missing}; store them with "
            f"`ledscope decode --chip {chip.id} --format jsonl`"
        )
