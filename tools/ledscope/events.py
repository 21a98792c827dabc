"""Events files: one JSON object a line, optionally after a header that gives the version."""

import json
from collections.abc import Iterable
from typing import Any

Event = dict[str, Any]

FORMAT = "ledscope-events"
VERSION = 1


def dump(events: Iterable[Event], **header: Any) -> str:
    lines = [{"type": "header", "format": FORMAT, "version": VERSION, **header}, *events]
    return "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
