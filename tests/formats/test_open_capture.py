import os
import subprocess
import sys

import pytest

from ledscope.errors import FileError
from ledscope.formats import readers


def test_what_is_no_file(tmp_path, saved, refusal):
    assert refusal(tmp_path / "absent.sr") == "No such file or directory"
    assert "directory" in refusal(tmp_path)
    assert refusal(saved(b"")) == "the file is empty"
    os.mkfifo(tmp_path / "pipe")
    assert "not a regular file" in refusal(tmp_path / "pipe")


def test_size_limit(monkeypatch, saved, refusal):
    monkeypatch.setattr(readers, "MAX_FILE_BYTES", 3)
    assert "larger than the limit" in refusal(saved("0\n1\n"))


def test_a_file_that_vanishes_after_opening(saved):
    capture = readers.open_capture(saved("a\n0\n1\n"))
    capture.path.unlink()
    with pytest.raises(FileError, match="No such file"):
        list(capture.chunks([0]))


def test_readers_are_imported_on_demand():
    code = "import sys, ledscope.formats.readers; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {f"ledscope.formats.{name}" for name in ("sr", "vcd", "csv")} & set(loaded)
