"""Times whole processes side by side, and prints the tables of docs/speed.md."""

import argparse
import compileall
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from traffic import capture

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "build" / "bench"
LEDSCOPE = str(Path(sys.executable).with_name("ledscope"))
CLOCKS, PANEL_CLOCKS = 3_072_000, 25_088_000
BUS = "shift_latch:clk=CLK:le=LE:sdi=SDI"
PANEL = BUS + ":oe=OE:a=A:b=B:c=C:d=D"


@dataclass(frozen=True)
class Case:
    kind: str
    command: tuple[str, ...]  # {} is the capture
    clocks: int = CLOCKS
    suffix: str = ".sr"


def sigrok(
    kind: str, stack: str, shown: str = "", clocks: int = CLOCKS, suffix: str = ".sr"
) -> Case:
    command = ("sigrok-cli", "-i", "{}", "-P", stack, *(("-A", shown) if shown else ()))
    return Case(kind, command, clocks, suffix)


def spi(kind: str, suffix: str = ".sr") -> Case:
    return sigrok(kind, "spi:clk=CLK:mosi=SDI:wordsize=16", "spi=mosi-data", suffix=suffix)


def decode(clocks: int = CLOCKS, suffix: str = ".sr") -> Case:
    command = (LEDSCOPE, "decode", "{}", "--chip", "tc5020", "--format", "jsonl")
    return Case("bus", command, clocks, suffix)


def render(clocks: int) -> Case:
    return Case("hub75", (LEDSCOPE, "render", "{}", "-o", str(FOLDER / "frame.png")), clocks)


WORDS = "shift_latch=sdi-word"
CASES = {
    "spi": spi("bus"),
    "wait-only": sigrok("bus", "wait_only:clk=CLK"),
    "generic waits": sigrok("bus", "wait_only:clk=CLK:le=LE:sdi=SDI:edges=generic"),
    "timed waits": sigrok("bus", "wait_only:clk=CLK:le=LE:sdi=SDI:edges=timed"),
    "generic": sigrok("bus", BUS, WORDS),
    "generic, all rows": sigrok("bus", BUS),
    "tc5020": sigrok("bus", BUS + ":chip=tc5020", WORDS),
    "under hx5042": sigrok("hx5042", BUS, WORDS),
    "hx5042": sigrok("hx5042", BUS + ",hx5042", "hx5042=sdi-gray"),
    "under le_command": sigrok("icn2053", BUS, WORDS),
    "le_command": sigrok("icn2053", BUS + ",le_command:chip=icn2053", "le_command=sdi-gray"),
    "under led_panel": sigrok("panel", PANEL, WORDS),
    "led_panel": sigrok("panel", PANEL + ",led_panel", "led_panel"),
    "gclk": sigrok("hx5042-gclk", BUS + ":gclk=GCLK", WORDS),
    "decode": decode(),
    "render": render(PANEL_CLOCKS),
    "spi, vcd": spi("bus", ".vcd"),
    "decode, vcd": decode(suffix=".vcd"),
}
# title, case, its baseline, and how to put the ratio
RATIOS = [
    ("`shift_latch` in sigrok-cli", "generic", "spi", "{faster:.1f}x spi"),
    ("the same", "generic", "wait-only", "{slower:.1f}x the time of wait-only"),
    ("the same, printing every row", "generic, all rows", "spi", "{faster:.1f}x spi"),
    ("its waits alone", "generic waits", "spi", "{faster:.1f}x spi"),
    ("`shift_latch` with `chip=tc5020`", "tc5020", "spi", "{faster:.1f}x spi"),
    ("its waits alone", "timed waits", "spi", "{faster:.1f}x spi"),
    ("`hx5042` stacked on it", "hx5042", "under hx5042", "adds {adds:.0%}"),
    ("`le_command` stacked on it", "le_command", "under le_command", "adds {adds:.0%}"),
    ("`led_panel` stacked on it", "led_panel", "under led_panel", "adds {adds:.0%}"),
    ("a GCLK with as many edges as CLK", "gclk", "under hx5042", "{slower:.1f}x the time"),
    ("`ledscope decode --chip tc5020 --format jsonl`", "decode", "spi", "{faster:.0f}x spi"),
    ("`ledscope render`, six-lane HUB75", "render", "spi", "{faster:.0f}x one spi lane, per clock"),
    ("`ledscope decode` of a VCD", "decode, vcd", "spi, vcd", "{faster:.0f}x spi"),
]
GROWTH = {
    "`shift_latch` in sigrok-cli": ("generic", sigrok("bus", BUS, WORDS, 10 * CLOCKS)),
    "`ledscope decode`": ("decode", decode(10 * CLOCKS)),
    "`ledscope decode` of a VCD": ("decode, vcd", decode(10 * CLOCKS, ".vcd")),
    "`ledscope render`": ("render", render(10 * PANEL_CLOCKS)),
}


def measure(case: Case) -> tuple[float, float]:
    """(seconds, peak MB) of one run, with its output thrown away."""
    path = capture(FOLDER, case.kind, case.clocks, case.suffix)
    own = any("wait_only" in part for part in case.command)
    decoders = Path(__file__).with_name("decoders") if own else ROOT / "decoders"
    # Through `time`: a child of this process would inherit its peak memory.
    command = ["time", "-f", "%M", *(str(path) if part == "{}" else part for part in case.command)]
    environment = {**os.environ, "SIGROKDECODE_DIR": str(decoders)}
    start = time.perf_counter()
    result = subprocess.run(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    seconds = time.perf_counter() - start
    *messages, kilobytes = result.stderr.splitlines()
    if result.returncode or (messages and case.command[0] == "sigrok-cli"):
        sys.exit(f"{' '.join(command)} failed:\n{result.stderr}")
    return seconds, int(kilobytes) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="only these, and no growth test")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    for folder in ("decoders", "tools/ledscope"):  # as an installation has them
        compileall.compile_dir(ROOT / folder, quiet=1)
    runs: dict[str, list[tuple[float, float]]] = {}
    # In turns, so that a busy spell of the machine hits every case alike.
    for _ in range(args.rounds):
        for name in args.cases or CASES:
            result = measure(CASES[name])
            runs.setdefault(name, []).append(result)
            print(f"{name}: {result[0]:.2f} s, {result[1]:.0f} MB", file=sys.stderr)
    middle = {name: sorted(results)[len(results) // 2] for name, results in runs.items()}
    print("| Work | Seconds | Baseline | Ratio |\n|---|---|---|---|")
    for title, name, baseline, wording in RATIOS:
        if name in middle and baseline in middle:
            slower = middle[name][0] / CASES[name].clocks / (middle[baseline][0] / CLOCKS)
            ratio = wording.format(slower=slower, faster=1 / slower, adds=slower - 1)
            print(f"| {title} | {middle[name][0]:.2f} | {middle[baseline][0]:.2f} | {ratio} |")
    if not args.cases:
        print("\n| At ten times the size | Time | Peak memory |\n|---|---|---|")
        for title, (name, case) in GROWTH.items():
            (seconds, megabytes), small = measure(case), middle[name]
            print(f"| {title} | {seconds / small[0]:.1f}x | {small[1]:.0f} to {megabytes:.0f} MB |")


if __name__ == "__main__":
    main()
