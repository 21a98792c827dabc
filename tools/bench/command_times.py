"""The `ledscope` command: its time against the floor and real time, and its memory."""

import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from processes import Run, measure
from traffic import HUB75_LANES, capture, duration

_LEDSCOPE = str(Path(sys.executable).with_name("ledscope"))
_FLOOR = Path(__file__).with_name("floor.py")
_QUICK_SHARE = 10  # the quick form has a tenth of the clocks
_GROWTH_CLOCKS = 5_000_000


@dataclass(frozen=True)
class Work:
    """One use of the command, and the traffic that it is given."""

    title: str
    arguments: str  # the capture follows them
    kind: str
    clocks: int
    lanes: tuple[str, ...] = ("SDI",)
    suffix: str = ".sr"


_JSONL = "decode --chip tc5020 --format jsonl"
_RENDER = Work("`render`, six-lane HUB75", "render -o {picture}", "hub75", 25_000_000, HUB75_LANES)
_CHECK = Work("`check --chip tc5020`", "check --chip tc5020", "bus", 25_000_000)
_WORKS = [
    _RENDER,
    _CHECK,
    Work(f"`{_JSONL}`", _JSONL, "bus", 3_072_000),
    Work("the same, of a VCD", _JSONL, "bus", 3_072_000, suffix=".vcd"),
]


def _run(ledscope: str, work: Work, inputs: Path) -> Run:
    path = capture(inputs, work.kind, work.clocks, work.suffix)
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "frame.png")
        arguments = [word.format(picture=picture) for word in work.arguments.split()]
        return measure([ledscope, *arguments, str(path)])


def _run_floor(work: Work, inputs: Path) -> Run:
    path = capture(inputs, work.kind, work.clocks)
    return measure([sys.executable, str(_FLOOR), str(path), "CLK", "LE", *work.lanes])


def _best(runs: list[Run]) -> float:
    """Other work on the host only ever slows a run."""
    return min(run.seconds for run in runs)


def _timed(work: Work, inputs: Path, rounds: int, against: str | None) -> dict[str, str]:
    ours, floors, others = [], [], []
    # In turns, so that a busy spell of the machine hits all three alike.
    for _ in range(rounds):
        ours.append(_run(_LEDSCOPE, work, inputs))
        if work.suffix == ".sr":
            floors.append(_run_floor(work, inputs))
        if against:
            others.append(_run(against, work, inputs))
    print(f"{work.title}:", *(f"{run.seconds:.2f} s" for run in ours), file=sys.stderr)
    seconds = _best(ours)
    row = {
        "Work": work.title,
        "Clocks": f"{work.clocks:,}",
        "Time": f"{seconds:.2f} s",
        "Floor": f"{_best(floors):.2f} s" if floors else "none",
        "Time / floor": f"{seconds / _best(floors):.1f}x" if floors else "none",
        "Speed / real time": f"{duration(work.kind, work.clocks) / seconds:.2f}x",
        "Peak memory": f"{max(run.megabytes for run in ours):.0f} MB",
    }
    if others:
        row["The other's time"] = f"{_best(others):.2f} s"
        row["Speed / the other's"] = f"{_best(others) / seconds:.2f}x"
    return row


def times(inputs: Path, *, quick: bool, against: str | None) -> list[dict[str, str]]:
    share, rounds = (_QUICK_SHARE, 1) if quick else (1, 3)
    works = [replace(work, clocks=work.clocks // share) for work in _WORKS]
    return [_timed(work, inputs, rounds, against) for work in works]


def growth(inputs: Path, *, quick: bool) -> list[dict[str, str]]:
    """Time and memory at one size and at ten times that, from one run of each."""
    clocks = _GROWTH_CLOCKS // (_QUICK_SHARE if quick else 1)
    rows = []
    for work in (_RENDER, _CHECK):
        small = _run(_LEDSCOPE, replace(work, clocks=clocks), inputs)
        large = _run(_LEDSCOPE, replace(work, clocks=10 * clocks), inputs)
        rows.append(
            {
                f"From {clocks:,} to {10 * clocks:,} clocks": work.title,
                "Time": f"{small.seconds:.2f} to {large.seconds:.2f} s",
                "Peak memory": f"{small.megabytes:.0f} to {large.megabytes:.0f} MB",
            }
        )
    return rows
