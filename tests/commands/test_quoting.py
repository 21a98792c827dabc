import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness import CAPTURES, ENVIRONMENT, in_process
from ledscope import shell


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\captures\a-1.sr", r"C:\captures\a-1.sr"),
        ("--chip", "--chip"),
        ("--gain=-1.5", '"--gain=-1.5"'),
        ("clk=@3,le=D1", '"clk=@3,le=D1"'),
        ("Bob's R&D (2).sr", '"Bob\'s R&D (2).sr"'),
        ("50% duty.sr", '"50% duty.sr"'),
        (r"\\host\C$\a.sr", r'"\\host\C$\a.sr"'),
        ("a b\\", r'"a b\\"'),
        ("a$b c.sr", 'a"$"b" "c.sr'),
        ("a%PATH%.sr", 'a"%"PATH"%".sr'),
        ("it's`n.sr", "'it''s`n.sr'"),
        ("$a.sr", "'$a.sr'"),
    ],
)
def test_windows_form(monkeypatch, word, quoted):
    monkeypatch.setattr(shell, "sys", SimpleNamespace(platform="win32"))
    assert shell.quote(word) == quoted


@pytest.mark.parametrize("name", ["-a.vcd", "it's $HOME; `a` *.vcd"])
def test_printed_commands_run(tmp_path, monkeypatch, name):
    shutil.copy(CAPTURES / "ln5924_levels.vcd", tmp_path / name)
    monkeypatch.chdir(tmp_path)
    output = in_process(f"./{name}").stdout + in_process("info", f"./{name}").stdout
    lines = [line.strip() for line in output.splitlines()]
    commands = [line for line in lines if line.startswith(("ledscope ", "sigrok-cli "))]
    assert {command.split()[0] for command in commands} == {"ledscope", "sigrok-cli"}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command in commands:
        result = subprocess.run(
            command, shell=True, capture_output=True, env=ENVIRONMENT | {"PATH": path}
        )
        assert result.returncode == 0, result.stderr
        assert result.stderr == b"" or command.startswith("ledscope")
