"""Puts the decoders where sigrok looks for them, and takes them away again."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from ..engine import decoder_folders
from ..errors import FileError


class Action(Enum):
    INSTALLED = "installed"
    REPLACED = "replaced"
    REMOVED = "removed"
    LEFT = "left"


@dataclass(frozen=True)
class Change:
    """What became of one decoder's folder."""

    action: Action
    folder: Path

    def __str__(self) -> str:
        why = ", which is someone else's decoder" if self.action is Action.LEFT else ""
        return f"{self.action.value} {self.folder}{why}"


@dataclass(frozen=True)
class Loading:
    """What sigrok-cli made of the installed decoders."""

    missing: list[str]
    complaints: str  # its stderr
    has_stock_decoders: bool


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


@contextmanager
def _changing(directory: Path) -> Iterator[None]:
    """Guards the decoders' source, and turns the system's errors into FileError."""
    if directory.resolve() == decoder_folders.directory().resolve():
        raise FileError(f"{directory} is where the decoders come from")
    try:
        yield
    except OSError as error:
        raise FileError(f"{error.filename or directory}: {error.strerror or error}") from None


def install(directory: Path) -> list[Change]:
    """Replaces older copies. Raises FileError, before any change, at someone else's decoder."""
    targets = [directory / name for name in decoder_folders.NAMES]
    with _changing(directory):
        for target in targets:
            if os.path.lexists(target) and not _is_ours(target):
                raise FileError(f"{target} is someone else's decoder; nothing was installed")
        directory.mkdir(parents=True, exist_ok=True)
        # Beside the directory, since sigrok imports whatever is inside it.
        beside = directory.resolve().parent
        with tempfile.TemporaryDirectory(prefix=".ledscope-", dir=beside) as staging:
            compiled = shutil.ignore_patterns("__pycache__")
            for name in decoder_folders.NAMES:
                source = decoder_folders.directory() / name
                shutil.copytree(source, Path(staging, name), ignore=compiled)
            return [_move_in(Path(staging, target.name), target) for target in targets]


def _move_in(copy: Path, target: Path) -> Change:
    existed = os.path.lexists(target)
    if existed:
        target.rename(copy.with_suffix(".old"))
    copy.rename(target)
    return Change(Action.REPLACED if existed else Action.INSTALLED, target)


def uninstall(directory: Path) -> list[Change]:
    targets = [directory / name for name in decoder_folders.NAMES]
    with _changing(directory):
        return [_remove(target) for target in targets if os.path.lexists(target)]


def _remove(target: Path) -> Change:
    if not _is_ours(target):
        return Change(Action.LEFT, target)
    if target.is_symlink():
        target.unlink()
    else:
        shutil.rmtree(target)
    return Change(Action.REMOVED, target)


def try_loading(directory: Path, *, is_searched: bool) -> Loading | None:
    """None without sigrok-cli. `is_searched` tells if it should find the directory by itself."""
    if not shutil.which("sigrok-cli"):
        return None
    environment = {key: value for key, value in os.environ.items() if key != "SIGROKDECODE_DIR"}
    if not is_searched:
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
    return Loading(missing, result.stderr.strip(), has_stock_decoders="spi" in listed)
