"""The command line and its help. Nothing here may import NumPy."""

import argparse
import textwrap
from pathlib import Path
from typing import Any

from .. import __version__
from ..chips import stacks, wording
from ..engine import decoder_folders

_CAPTURE = "a .sr, .vcd, .csv, .dsl or .kvdat file"


def _whole_number(lowest: int, highest: int) -> Any:
    def parse(text: str) -> int:
        if not text.isdecimal() or not lowest <= int(text) <= highest:
            raise argparse.ArgumentTypeError(f"should be a whole number, {lowest} to {highest}")
        return int(text)

    return parse


def _pairs(text: str) -> list[tuple[str, str | None]]:
    pairs = [item.partition("=") for item in text.split(",")]
    if not all(pin and sign for pin, sign, _ in pairs):
        raise argparse.ArgumentTypeError("should be like clk=D3,le=D4")
    return [
        (pin.strip().lower(), None if name == "none" else name or None) for pin, _, name in pairs
    ]


def _add_decoding(parser: argparse.ArgumentParser) -> None:
    chips = ", ".join(stacks.chip_names())
    parser.add_argument("--chip", metavar="NAME", help=f"{chips} (default: generic)")
    parser.add_argument(
        "--map",
        type=_pairs,
        action="extend",
        default=[],
        metavar="PIN=CHANNEL",
        help="where names do not tell, as in clk=D3,le=D4; @5 is channel 5, and none leaves it out",
    )
    group = parser.add_argument_group("decoder options")
    options: dict[str, dict[str, Any]] = {}
    for decoder in decoder_folders.NAMES:
        options = options | stacks.options_of(decoder) | options
    parser.set_defaults(option_names=list(options))
    for name, option in options.items():
        values = option.get("values", ())
        group.add_argument(
            wording.flag(name),
            type=str.lower if values else type(option["default"]),
            metavar="NAME" if values else "FILE" if option["default"] == "" else "N",
            help=option["desc"] + (f": {', '.join(values)}" if values else ""),
        )


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ledscope",
        description="What an LED driver was told, what the LEDs showed, and what is wrong.",
        epilog="Start with `ledscope info CAPTURE`. Each command has its own --help.",
    )
    parser.add_argument("--version", action="version", version=f"ledscope {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, more: str, *examples: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            description=textwrap.fill(f"{summary[0].upper()}{summary[1:]}. {more}", 78),
            epilog="examples:\n"
            + "\n".join(f"  ledscope {name} {line}".rstrip() for line in examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    info = command(
        "info",
        "show a capture's channels, LE lengths and the chips that fit",
        "Ends with the sigrok-cli line that decodes it.",
        "capture.sr",
    )
    decode = command(
        "decode",
        "print the events of every decoder for a chip",
        "Words are listed from chip 0, the one nearest the controller.",
        "capture.sr --chip hx5042 --rext 560",
        "capture.csv --map clk=D0,le=D1,sdi=D2 --format jsonl > golden.jsonl",
    )
    decode.add_argument("--format", choices=("text", "jsonl", "csv"), default="text")
    decode.add_argument("--panel", action="store_true", help="add the events of led_panel")
    check = command(
        "check",
        "list what is wrong, what was not judged, and the margin to each limit",
        "Exits 0 without errors, 1 on errors, 2 when a capture could not be decoded or was "
        "sampled too slowly.",
        "capture.sr --chip ru5024",
        "a.vcd b.vcd --chip tc5020 --chips 4 --strict",
    )
    check.add_argument("captures", type=Path, nargs="+", metavar="CAPTURE", help=_CAPTURE)
    check.add_argument("--strict", action="store_true", help="exit 1 on warnings too")
    render = command(
        "render",
        "draw what the LEDs showed",
        "A .png is the last complete frame and a .gif all of them, enlarged and gamma-encoded. "
        "A .ppm holds all of them exactly, in linear light.",
        "hub75.sr -o frame.png",
        "panel.kvdat --chip fm6373 -o frames.gif",
        "p10.sr --layout hub12 --frame 3 -o frame.ppm",
    )
    render.add_argument(
        "--frame", type=_whole_number(1, 10**9), metavar="N", help="only frame N, from 1"
    )
    render.add_argument(
        "--scale", type=_whole_number(1, 64), metavar="N", help="pixels for each LED"
    )
    registers = command(
        "registers",
        "print the last value of each register for each lane",
        "For the HX5042 and the LE-length panel chips.",
        "vendor.sr --chip icn2053 --format c",
    )
    registers.add_argument("--format", choices=("table", "json", "c"), default="table")
    diff = command(
        "diff",
        "compare what the chips received, regardless of timing",
        "Each input is a capture or an events file. Exits 0 when they are the same, 1 when they "
        "differ, 2 when they could not be compared.",
        "vendor.sr mine.sr --chip icn2053",
        "firmware.vcd golden.expected.jsonl",
    )
    diff.add_argument("a", type=Path, metavar="A")
    diff.add_argument("b", type=Path, metavar="B")
    diff.add_argument(
        "--map-b",
        type=_pairs,
        action="extend",
        metavar="PIN=CHANNEL",
        help="for B, in place of --map",
    )
    diff.add_argument(
        "--skip",
        type=_whole_number(0, 10**12),
        nargs=2,
        default=(0, 0),
        metavar=("NA", "NB"),
        help="drop this many messages from the start of A, and of B",
    )
    convert = command(
        "convert",
        "write a .sr for PulseView, and a .pvs that sets up the decoders",
        "PulseView loads the .pvs beside a capture by itself.",
        "capture.kvdat --chip fm6373 -o capture.sr",
    )
    generate = command(
        "generate",
        "write a golden trace and its expected events from a scenario",
        "The events go beside the trace, as .expected.jsonl.",
        "scenario.toml -o golden.vcd",
    )
    generate.add_argument("scenario", type=Path, metavar="SCENARIO", help="a .toml file")
    install = command(
        "install",
        "copy the decoders to where sigrok-cli and PulseView find them",
        "Replaces an older copy, and never touches anyone else's decoder. Exits 1 if sigrok-cli "
        "is there but does not load them.",
        "",
        "--uninstall",
    )
    install.add_argument("--uninstall", action="store_true", help="remove them again")
    install.add_argument("--dir", type=Path, help="in place of sigrok's folder for this user")

    for sub in (info, decode, render, registers, convert):
        sub.add_argument("capture", type=Path, metavar="CAPTURE", help=_CAPTURE)
    for sub, kinds in ((render, ".png, .gif or .ppm"), (convert, ".sr"), (generate, ".vcd or .sr")):
        sub.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=kinds)
    for sub in (info, decode, check, render, registers, diff, convert):
        _add_decoding(sub)
    return parser
