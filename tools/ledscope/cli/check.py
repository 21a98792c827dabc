"""`ledscope check`: prints the verdict on each capture."""

import textwrap
from argparse import Namespace
from collections import Counter
from pathlib import Path

from ..chips import wording
from ..errors import LedscopeError
from ..formats.events import Event
from ..results.verdict import Group, Status, Verdict, judge
from ..terminal import moment, printable, quantity, table
from .jobs import open_job
from .main import complain


def _headline(verdict: Verdict) -> str:
    if verdict.status is Status.UNDERSAMPLED:
        return "sampled too slowly to judge"
    if verdict.status is Status.NOTHING_DECODED:
        return "nothing to decode"
    if verdict.groups:
        tally = Counter(group.severity for group in verdict.groups)
        return ", ".join(f"{count} {name}{'s' * (count > 1)}" for name, count in tally.items())
    return "clean as far as judged" if verdict.unjudged else "clean"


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


def _check(args: Namespace, path: Path) -> int:
    job = open_job(args, path)
    verdict = judge(job)
    print(printable(f"{path} ({job.chip}): {_headline(verdict)}"))
    for group in verdict.groups:
        _print_group(group, job.capture.samplerate)
    for gap in verdict.unjudged:
        _print_wrapped(f"not judged: {gap.subject}, since {gap.reason}. {gap.remedy}", indent=2)
    if verdict.margins:
        header = ("rule", "worst", "limit", "margin", "verdict")
        print("\n" + table([header, *map(_margin_row, verdict.margins)], indent=2))
    return verdict.exit_status(strict=args.strict)


def run(args: Namespace) -> int:
    status = 0
    for path in args.captures:
        try:
            status = max(status, _check(args, path))
        except LedscopeError as error:
            complain(error)
            status = 2
    return status
