"""`ledscope install`: puts the decoders where sigrok looks for them."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ..terminal import printable
from . import arguments

if TYPE_CHECKING:
    from ..results.installation import Change, Loading


def add_parser(commands: arguments.Commands) -> ArgumentParser:
    parser = arguments.add_command(
        commands,
        "install",
        summary="copy the decoders to where sigrok-cli and PulseView find them",
        more="Replaces an older copy, and never touches anyone else's decoder. Exits 1 if "
        "sigrok-cli is there but does not load them.",
        examples=["", "--uninstall"],
    )
    parser.add_argument("--uninstall", action="store_true", help="remove them again")
    parser.add_argument("--dir", type=Path, help="in place of sigrok's folder for this user")
    return parser


def run(args: Namespace) -> int:
    from ..results import installation

    directory = args.dir or installation.user_directory(sys.platform, os.environ)
    if args.uninstall:
        changes = installation.uninstall(directory)
        _print_changes(changes)
        if not changes:
            print(printable(f"nothing of ledscope is in {directory}"))
        return 0
    _print_changes(installation.install(directory))
    is_searched = args.dir is None
    loading = installation.try_loading(directory, is_searched=is_searched)
    if loading is None:
        print("sigrok-cli is not on the PATH, so loading was not checked. Restart PulseView.")
    elif loading.missing:
        print(f"ledscope: sigrok-cli does not load {', '.join(loading.missing)}.", file=sys.stderr)
        print(_cause(loading, directory), file=sys.stderr)
        return 1
    else:
        needs = "" if is_searched else f" with SIGROKDECODE_DIR={directory}"
        print(printable(f"sigrok-cli loads all of them{needs}. Restart PulseView."))
    return 0


def _print_changes(changes: list[Change]) -> None:
    for change in changes:
        print(printable(str(change)))


def _cause(loading: Loading, directory: Path) -> str:
    if loading.complaints:
        return f"It says:\n{loading.complaints}"
    if not loading.has_stock_decoders:
        return "It lists no decoders at all: it was built without libsigrokdecode."
    return f"It does not search {directory}; set SIGROKDECODE_DIR to that."
