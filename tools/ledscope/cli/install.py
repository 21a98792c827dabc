"""`ledscope install`: puts the decoders where sigrok looks for them."""

import os
import shutil
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

from ..engine import decoder_folders
from ..errors import FileError
from ..terminal import printable


def user_directory(platform: str, environment: Mapping[str, str]) -> Path:
    """GLib's user data directory, which is where libsigrokdecode looks."""
    if platform == "win32":
        base = environment.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local"
    else:
        base = environment.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(base) / "libsigrokdecode" / "decoders"


def _is_ours(folder: Path) -> bool:
    try:
        return decoder_folders.MARK.encode() in (folder / "__init__.py").read_bytes()
    except OSError:
        return False


def _install(directory: Path) -> None:
    targets = [directory / name for name in decoder_folders.NAMES]
    for target in targets:
        if os.path.lexists(target) and not _is_ours(target):
            raise FileError(f"{target} is someone else's decoder; nothing was installed")
    directory.mkdir(parents=True, exist_ok=True)
    # Beside the directory, since sigrok imports whatever is inside it.
    with tempfile.TemporaryDirectory(prefix=".ledscope-", dir=directory.resolve().parent) as name:
        staging, compiled = Path(name), shutil.ignore_patterns("__pycache__")
        for target in targets:
            source = decoder_folders.directory() / target.name
            shutil.copytree(source, staging / target.name, ignore=compiled)
        for target in targets:
            existed = os.path.lexists(target)
            if existed:
                target.rename(staging / f"{target.name}.old")
            (staging / target.name).rename(target)
            print(printable(f"{'replaced' if existed else 'installed'} {target}"))


def _uninstall(directory: Path) -> None:
    present = [directory / n for n in decoder_folders.NAMES if os.path.lexists(directory / n)]
    for target in present:
        if not _is_ours(target):
            print(printable(f"left {target}, which is someone else's decoder"))
            continue
        if target.is_symlink():
            target.unlink()
        else:
            shutil.rmtree(target)
        print(printable(f"removed {target}"))
    if not present:
        print(printable(f"nothing of ledscope is in {directory}"))


def _confirm(directory: Path, searched: bool) -> int:
    """`searched` tells whether sigrok should find the directory by itself."""
    if not shutil.which("sigrok-cli"):
        print("sigrok-cli is not on the PATH, so loading was not checked. Restart PulseView.")
        return 0
    environment = {key: value for key, value in os.environ.items() if key != "SIGROKDECODE_DIR"}
    if not searched:
        environment["SIGROKDECODE_DIR"] = str(directory)
    result = subprocess.run(
        ["sigrok-cli", "--list-supported"],
        env=environment,
        capture_output=True,
        text=True,
        errors="replace",
    )
    listed = {word for line in result.stdout.splitlines() for word in line.split()[:1]}
    missing = [name for name in decoder_folders.NAMES if name not in listed]
    if not missing:
        needs = "" if searched else f" with SIGROKDECODE_DIR={directory}"
        print(printable(f"sigrok-cli loads all of them{needs}. Restart PulseView."))
        return 0
    print(f"ledscope: sigrok-cli does not load {', '.join(missing)}.", file=sys.stderr)
    if result.stderr.strip():
        cause = "It says:\n" + result.stderr.strip()
    elif "spi" not in listed:
        cause = "It lists no decoders at all: it was built without libsigrokdecode."
    else:
        cause = f"It does not search {directory}; set SIGROKDECODE_DIR to that."
    print(cause, file=sys.stderr)
    return 1


def run(args: Namespace) -> int:
    directory = args.dir or user_directory(sys.platform, os.environ)
    if directory.resolve() == decoder_folders.directory().resolve():
        raise FileError(f"{directory} is where the decoders come from")
    try:
        if args.uninstall:
            _uninstall(directory)
            return 0
        _install(directory)
    except OSError as error:
        raise FileError(f"{error.filename or directory}: {error.strerror or error}") from None
    return _confirm(directory, searched=args.dir is None)
