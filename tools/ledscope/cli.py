"""The `ledscope` command: its arguments, and how errors end it."""

import argparse
import importlib
import sys
from collections.abc import Sequence
from pathlib import Path

from .errors import LedscopeError


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ledscope")
    commands = parser.add_subparsers(dest="command", required=True)
    generate = commands.add_parser("generate", help="write a golden trace from a scenario")
    generate.add_argument("scenario", type=Path)
    generate.add_argument("-o", "--output", type=Path, required=True)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    try:
        return int(importlib.import_module(f"ledscope.commands.{args.command}").run(args))
    except LedscopeError as error:
        print(f"ledscope: {error}", file=sys.stderr)
        return 2
