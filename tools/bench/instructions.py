"""The decoders in sigrok-cli: instructions for each clock, counted by callgrind.

A figure is the difference between two lengths of the same traffic, so start-up cancels out.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from traffic import CLOCKS, capture

_DECODERS = Path(__file__).resolve().parents[2] / "decoders"
_WAIT_ONLY = Path(__file__).with_name("decoders")

# The two lengths, in transfers. Both are past the 16,384 clocks that `shift_latch` spends on
# judging the sampling. Where the traffic has frames, they are a whole number of frames apart.
_LENGTHS = {
    "bus": (136, 200),
    "hx5042": (136, 200),
    "icn2053": (136, 265),
    "panel": (400, 496),  # `led_panel` believes a schedule only after three periods
}


@dataclass(frozen=True)
class Case:
    """A stack of decoders on one kind of traffic."""

    title: str
    kind: str
    stack: str
    shown: str = "shift_latch=sdi-word"
    under: "Case | None" = None  # what a stacked decoder adds to


def _stacked(decoder: str, kind: str, lower: str, shown: str, options: str = "") -> Case:
    under = Case(f"under `{decoder}`", kind, lower)
    return Case(f"`{decoder}` stacked", kind, f"{lower},{decoder}{options}", shown, under)


_BUS = "shift_latch:clk=CLK:le=LE:sdi=SDI"
_WAITS = "wait_only:clk=CLK:le=LE:sdi=SDI:edges="
_SPI = Case("stock `spi`", "bus", "spi:clk=CLK:mosi=SDI:wordsize=16", "spi=mosi-data")
_GENERIC = Case("`shift_latch`", "bus", _BUS)
_CASES = [
    _SPI,
    Case("the same with `cs=LE`", "bus", _SPI.stack + ":cs=LE", _SPI.shown),
    _GENERIC,
    Case("its waits alone", "bus", _WAITS + "generic", shown=""),
    Case("`shift_latch` with `chip=tc5020`", "bus", _BUS + ":chip=tc5020"),
    Case("its waits alone", "bus", _WAITS + "timed", shown=""),
    _stacked("hx5042", "hx5042", _BUS, "hx5042=sdi-gray"),
    _stacked("le_command", "icn2053", _BUS, "le_command=sdi-gray", ":chip=icn2053"),
    _stacked("led_panel", "panel", _BUS + ":oe=OE:a=A:b=B:c=C:d=D", "led_panel"),
]


def _count(case: Case, path: Path) -> int:
    """The instructions of one whole process."""
    decoders = _WAIT_ONLY if case.stack.startswith("wait_only") else _DECODERS
    # A fixed hash seed lays out Python's dicts alike in every run.
    environment = {**os.environ, "SIGROKDECODE_DIR": str(decoders), "PYTHONHASHSEED": "0"}
    command = ["sigrok-cli", "-i", str(path), "-P", case.stack]
    if case.shown:
        command += ["-A", case.shown]
    with tempfile.TemporaryDirectory() as folder:
        profile = Path(folder, "profile")
        callgrind = ["valgrind", "-q", "--tool=callgrind", f"--callgrind-out-file={profile}"]
        result = subprocess.run(
            callgrind + command, env=environment, capture_output=True, text=True
        )
        # sigrok-cli exits with 0 when a decoder raises.
        if result.returncode or result.stderr or (case.shown and not result.stdout):
            sys.exit(f"{shlex.join(command)} failed:\n{result.stderr or 'it printed nothing'}")
        return int(re.findall(r"^totals: (\d+)", profile.read_text(), re.MULTILINE)[0])


def _per_clock(cases: list[Case], inputs: Path) -> dict[Case, float]:
    """A count does not depend on the machine's load, so the runs share the cores."""
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        counts = {
            case: [
                pool.submit(_count, case, capture(inputs, case.kind, transfers * CLOCKS))
                for transfers in _LENGTHS[case.kind]
            ]
            for case in cases
        }
        figures = {}
        for case, (short, long) in counts.items():
            fewer, more = _LENGTHS[case.kind]
            figures[case] = (long.result() - short.result()) / ((more - fewer) * CLOCKS)
            print(f"{case.title}: {figures[case]:,.0f}", file=sys.stderr)
        return figures
    finally:
        pool.shutdown(cancel_futures=True)


def instructions(inputs: Path, *, quick: bool) -> list[dict[str, str]]:
    cases = [_SPI, _GENERIC] if quick else _CASES
    figures = _per_clock(cases + [case.under for case in cases if case.under], inputs)
    rows = []
    for case in cases:
        added = ""
        if case.under:
            extra = figures[case] - figures[case.under]
            added = f"{extra:,.0f} ({extra / figures[case.under]:.0%})"
        rows.append(
            {
                "In sigrok-cli": case.title,
                "Instructions a clock": f"{figures[case]:,.0f}",
                "Speed / `spi`'s": f"{figures[_SPI] / figures[case]:.2f}x",
                "Added to `shift_latch`": added,
            }
        )
    return rows
