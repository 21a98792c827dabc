"""Sandboxed PulseViews, and installations that fail part of the way."""

import errno
import itertools
import os
import shlex
import shutil
import tempfile
from functools import partial
from pathlib import Path

import pytest

from harness import in_process
from ledscope.engine.decoder_folders import NAMES
from ledscope.results import decoder_places

TAIL = "libsigrokdecode/decoders"
FLATPAK = ".var/app/org.sigrok.PulseView"


@pytest.fixture
def home(tmp_path, monkeypatch):
    """Also the root of the system, which has no sigrok-cli."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    rooted = partial(decoder_places.sandboxes, root=tmp_path)
    monkeypatch.setattr(decoder_places, "sandboxes", rooted)
    return tmp_path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("sign", "data"),
    [
        (FLATPAK, f"{FLATPAK}/data"),
        ("var/lib/flatpak/app/org.sigrok.PulseView", f"{FLATPAK}/data"),
        (".local/share/flatpak/app/org.sigrok.PulseView", f"{FLATPAK}/data"),
        ("snap/pulseview/current", "snap/pulseview/current/.local/share"),
    ],
)
def test_a_sandbox_is_served_unless_a_folder_is_given(home, sign, data):
    (home / sign).mkdir(parents=True)
    directory = home / data / TAIL
    assert in_process("install", "--dir", home / "other").returncode == 0
    assert not directory.exists()
    assert f"installed {directory / 'hx5042'}" in in_process("install").stdout
    in_process("install", "--uninstall", "--dir", home / "other")
    assert set(os.listdir(directory)) == set(os.listdir(home / ".local/share" / TAIL)) == {*NAMES}
    assert f"removed {directory / 'hx5042'}" in in_process("install", "--uninstall").stdout
    assert os.listdir(directory) == []


def test_no_sandbox_is_invented(home):
    in_process("install")
    assert os.listdir(home) == [".local"]


def test_a_snap_that_never_ran_is_served_by_its_revision(home):
    installed = home / "var/lib/snapd/snap/pulseview"
    (installed / "42").mkdir(parents=True)
    (installed / "current").symlink_to("42")
    in_process("install")
    assert os.listdir(home / "snap/pulseview") == ["42"]
    assert (home / "snap/pulseview/42/.local/share" / TAIL / "hx5042").is_dir()


@pytest.fixture
def old(home):
    """An older copy that lacks a decoder, and a Flatpak with none."""
    in_process("install")
    directory = home / ".local/share" / TAIL
    shutil.rmtree(directory / NAMES[1])
    for folder in directory.iterdir():
        (folder / "pd.py").write_text("old")
    (home / FLATPAK).mkdir(parents=True)
    return directory


def fail(patch, module, name, numbers, error):
    real, calls = getattr(module, name), itertools.count()

    def failing(*arguments, **keywords):
        if next(calls) in numbers:
            raise error
        return real(*arguments, **keywords)

    patch.setattr(module, name, failing)


FULL = OSError(errno.ENOSPC, "No space left")


@pytest.mark.parametrize(
    ("module", "name", "error", "stride"),
    [
        (tempfile, "mkdtemp", FULL, 1),
        (shutil, "copytree", FULL, 1),
        (shutil, "copyfile", FULL, 17),
        (Path, "rename", FULL, 1),
        (Path, "rename", KeyboardInterrupt(), 1),
    ],
)
def test_a_failure_at_any_step_changes_nothing(home, old, module, name, error, stride):
    before = contents(home)
    for number in itertools.count(0, stride):
        with pytest.MonkeyPatch.context() as patch:
            fail(patch, module, name, [number], error)
            result = in_process("install")
        if result.returncode == 0:
            break
        assert contents(home) == before and result.stdout == ""
        if error is FULL:
            assert result.returncode == 2
            assert "No space left; nothing was installed" in result.stderr
    assert number >= 2 and b"old" not in contents(home).values()


def test_a_sandbox_that_cannot_be_made_changes_nothing(home, old):
    (home / FLATPAK / "data").touch()
    before = contents(home)
    assert in_process("install").returncode == 2
    assert contents(home) == before


def test_an_old_copy_that_cannot_go_back_is_kept_and_named(old, monkeypatch):
    fail(monkeypatch, Path, "rename", range(1, 1000), FULL)
    result = in_process("install")
    (kept,) = old.parent.glob(f".ledscope-*/{NAMES[0]}.old")
    assert (kept / "pd.py").read_text() == "old"
    assert result.returncode == 2 and str(kept.parent) in result.stderr


def test_an_old_copy_that_cannot_be_deleted_is_named(old, monkeypatch):
    monkeypatch.setattr(shutil, "rmtree", lambda *arguments, **keywords: None)
    result = in_process("install")
    assert result.returncode == 0
    assert f"could not delete the old copy in {old.parent}" in result.stdout


def test_the_variable_is_quoted(tmp_path):
    directory = tmp_path / "it's $mine"
    output = in_process("install", "--dir", directory).stdout
    setting = output.split(" them with ")[1].splitlines()[0]
    assert shlex.split(setting) == [f"SIGROKDECODE_DIR={directory}"]
