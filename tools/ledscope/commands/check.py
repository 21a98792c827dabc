"""`ledscope check`: findings grouped by rule, and the margin to each limit."""

import textwrap
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path

from .. import stacks
from ..cli import complain
from ..errors import LedscopeError
from ..events import Event
from ..terminal import moment, printable, quantity, table
from .jobs import open_job, options_in

_SEVERITIES = ("error", "warning", "note")


@dataclass
class _Group:
    first: Event
    worst: Event
    count: int = 0


def _margin_row(margin: Event) -> tuple[str, ...]:
    worst, limit, unit = margin["worst"], margin["limit"], margin["unit"]
    room = limit - worst if margin["bound"] == "max" else worst - limit
    return (
        margin["rule"],
        quantity(worst, unit),
        f"{margin['bound']} {quantity(limit, unit)}",
        "+" * (room >= 0) + quantity(room, unit),
        margin["verdict"],
    )


def _check(args: Namespace, path: Path) -> int:
    job = open_job(args, path)
    if {"oe", "a"} <= job.mapping.keys():
        job.layers = stacks.build(job.chip, options_in(args), panel=True)
    groups: dict[tuple[int, str], _Group] = {}
    margins = []
    decoded = job.chip != "ln5924"
    for event in job.events(detail=False):
        if event["type"] == "finding":
            key = (_SEVERITIES.index(event["severity"]), event["rule"])
            group = groups.setdefault(key, _Group(event, event))
            group.count += event.get("count", 1)
            group.worst = max(group.worst, event, key=lambda e: e.get("excess", e.get("count", 0)))
        elif event["type"] == "margin":
            margins.append(event)
        decoded = decoded or event["type"] in ("level", "pwm", "enable")
    decoded = decoded or any(rank < 2 for rank, _ in groups)
    decoded = decoded and not {"no-clock", "no-latch"} & {rule for _, rule in groups}

    ranks = [rank for rank, _ in groups]
    tally = [
        f"{ranks.count(rank)} {name}{'s' * (ranks.count(rank) > 1)}"
        for rank, name in enumerate(_SEVERITIES)
        if rank in ranks
    ]
    verdict = ", ".join(tally) or "clean" if decoded else "nothing to decode"
    print(printable(f"{path} ({job.chip}): {verdict}"))
    for (rank, rule), group in sorted(groups.items()):
        first = moment(group.first.get("at") or group.first["ss"], job.capture.samplerate)
        print(f"  {_SEVERITIES[rank]} {rule}: {group.count} x, first at {first}")
        text = ("Worst: " if group.count > 1 else "") + group.worst["text"]
        print(textwrap.fill(text, 100, initial_indent=" " * 6, subsequent_indent=" " * 6))
    if margins:
        header = ("rule", "worst", "limit", "margin", "verdict")
        print("\n" + table([header, *map(_margin_row, margins)], indent=2))
    return int(min(ranks, default=2) <= args.strict) if decoded else 2


def run(args: Namespace) -> int:
    status = 0
    for path in args.captures:
        try:
            status = max(status, _check(args, path))
        except LedscopeError as error:
            complain(error)
            status = 2
    return status
