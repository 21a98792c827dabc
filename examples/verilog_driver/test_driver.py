"""Golden-file testing of a Verilog driver. Needs Icarus Verilog and pytest."""

import subprocess
from pathlib import Path

import ledscope
from ledscope.model import load_scenario

HERE = Path(__file__).parent


def test_driver(tmp_path):
    sources = [HERE / "testbench.v", HERE / "driver.v"]
    subprocess.run(["iverilog", "-o", "sim", *sources], cwd=tmp_path, check=True)
    subprocess.run(["vvp", "sim"], cwd=tmp_path, check=True)
    expected = load_scenario(HERE / "golden.toml").save(tmp_path / "golden.vcd")

    ledscope.assert_same(tmp_path / "driver.vcd", expected)
    events = ledscope.decode(tmp_path / "driver.vcd", chip="ru5024")
    assert [event["text"] for event in events if event["type"] == "finding"] == []
