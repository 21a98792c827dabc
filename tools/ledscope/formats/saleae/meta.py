"""Reads a .sal's meta.json: which member holds which channel, and what the user called it."""

from dataclasses import dataclass

import orjson

from ..base import Unreadable, check_channel_count
from ..table import SALEAE_ADVICE
from .binary import default_name


@dataclass(frozen=True)
class Listed:
    """A recorded channel. An analog and a digital one can share a number."""

    number: int
    is_digital: bool
    name: str
    member: str


def _at(value: object, *keys: str) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _unknown(what: str) -> Unreadable:
    return Unreadable(f"its meta.json {what}, unlike Saleae's known versions; {SALEAE_ADVICE}")


def _names(meta: object) -> dict[tuple[str, int], str]:
    """By type and number. Rows that show something other than a channel have neither."""
    rows = _at(meta, "data", "rowsSettings")
    names = {}
    for row in rows if isinstance(rows, list) else []:
        kind, number = _at(row, "channel", "type"), _at(row, "channel", "deviceChannel")
        name = _at(row, "name")
        if isinstance(kind, str) and isinstance(number, int) and isinstance(name, str):
            names[kind, number] = name.strip()
    return names


def _listed(entry: object, names: dict[tuple[str, int], str]) -> Listed:
    kind, member, number = _at(entry, "type"), _at(entry, "file"), _at(entry, "deviceChannel")
    if number is None:
        number = _at(entry, "index")
    if not isinstance(kind, str) or kind not in ("Digital", "Analog"):
        raise _unknown("lists a channel that is neither digital nor analog")
    if not isinstance(member, str) or type(number) is not int or number < 0:
        raise _unknown("lists a channel without its file or number")
    name = names.get((kind, number)) or default_name(number)
    return Listed(number, kind == "Digital", name, member.removeprefix("./"))


def listed_channels(text: str) -> list[Listed]:
    """In the order of their numbers."""
    try:
        meta = orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise Unreadable(f"its meta.json is damaged at character {error.pos}") from None
    entries = _at(meta, "binData")
    if not isinstance(entries, list):
        raise _unknown("has no list of channels")
    check_channel_count(len(entries))
    names = _names(meta)
    channels = [_listed(entry, names) for entry in entries]
    numbers = {(channel.is_digital, channel.number) for channel in channels}
    members = {channel.member for channel in channels}
    if min(len(numbers), len(members)) < len(channels):
        raise Unreadable("its meta.json is damaged: it lists a channel twice")
    return sorted(channels, key=lambda channel: channel.number)
