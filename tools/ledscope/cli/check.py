"""`ledscope check`: prints the verdict on each capture."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ..chips import wording
from ..engine.decoders import quantity
from ..errors import LedscopeError
from ..terminal import moment, printable, table
from . import arguments
from .jobs import open_job
from .printing import complain

if TYPE_CHECKING:
    from ..formats.events import Event
    from ..results.verdict import Group


def add_parser(commands: arguments.Commands) -> ArgumentParser:
    parser = arguments.add_command(
        commands,
        "check",
        summary="list what is wrong, what was not judged, and the margin to each limit",
        more="Exits 0 without errors, 1 on errors, 2 when a capture could not be decoded or was "
        "sampled too slowly.",
        examples=["capture.sr --chip ru5024", "a.vcd b.vcd --chip tc5020 --chips 4 --strict"],
    )
    parser.add_argument(
        "captures", type=Path, nargs="+", metavar="CAPTURE", help=arguments.CAPTURE_HELP
    )
    parser.add_argument("--strict", action="store_true", help="exit 1 on warnings too")
    arguments.add_decoding(parser)
    return parser


def run(args: Namespace) -> int:
    status = 0
    for path in args.captures:
        try:
            status = max(status, _check(args, path))
        except LedscopeError as error:
            complain(error)
            status = 2
    return status


def _check(args: Namespace, path: Path) -> int:
    from ..results.verdict import judge

    job = open_job(args, path)
    verdict = judge(job)
    print(printable(f"{path} ({job.chip.id}): {verdict.headline}"))
    for group in verdict.groups:
        _print_group(group, job.capture.samplerate)
    for gap in verdict.unjudged:
        _print_wrapped(f"not judged: {gap.subject}, since {gap.reason}. {gap.remedy}", indent=2)
    if verdict.margins:
        header = ("rule", "worst", "limit", "margin", "verdict")
        print("\n" + table([header, *map(_margin_row, verdict.margins)], indent=2))
    return verdict.exit_status(strict=args.strict)


def _print_wrapped(text: str, *, indent: int) -> None:
    lines = textwrap.wrap(
        printable(wording.for_command(text)),
        width=100,
        initial_indent=" " * indent,
        subsequent_indent=" " * 6,
        break_on_hyphens=False,  # A flag stays in one piece.
    )
    print(*lines, sep="\n")


def _print_group(group: Group, samplerate: int) -> None:
    first = moment(group.first_sample, samplerate)
    print(f"  {group.severity} {group.rule}: {group.count} x, first at {first}")
    _print_wrapped(("Worst: " if group.count > 1 else "") + group.worst["text"], indent=6)


def _margin_row(margin: Event) -> tuple[str, ...]:
    worst, limit, unit = margin["worst"], margin["limit"], margin["unit"]
    room = limit - worst if margin["bound"] == "max" else worst - limit
    return (
        margin["rule"],
        quantity(worst, unit),
        f"{margin['bound']} {quantity(limit, unit)}",
        ("+" if room >= 0 else "") + quantity(room, unit),
        margin["verdict"],
    )
