"""info and convert."""

import re
import subprocess

import pytest

import ledscope as api
from harness import (
    CAPTURES,
    ENVIRONMENT,
    Saved,
    events,
    in_process,
    ledscope,
    of_type,
    outside,
    simulate_example,
)
from ledscope.model import BusController


@pytest.mark.parametrize(
    ("name", "unfit"),
    [
        ("ru5024_chain", {"hx5042", "fm6126a", "icn2053", "mbi5153", "fm6373"}),
        ("hx5042_frames", {"ru5024", "fm6126a", "icn2053", "mbi5153", "fm6373"}),
        ("fm6126a_panel", {"ru5024", "hx5042", "icn2053", "mbi5153", "fm6373"}),
        ("fm6373_panel", {"ru5024", "hx5042", "fm6126a", "icn2053"}),
    ],
)
def test_info_rules_out_other_chips(name, unfit):
    text = in_process("info", CAPTURES / f"{name}.vcd").stdout
    (fits,) = re.findall("Chips that fit: (.*)", text)
    assert unfit.isdisjoint(fits.split(", "))


@pytest.mark.parametrize(
    ("name", "decoder"),
    [
        ("ru5024_chain", "shift_latch"),
        ("hx5042_frames", "hx5042"),
        ("fm6126a_panel", "le_command"),
        ("fm6373_panel", "le_command"),
        ("ln5924_levels", "ln5924"),
    ],
)
def test_info_gives_a_line_that_works(tmp_path, name, decoder):
    path = tmp_path / "it's $here.vcd"
    path.write_bytes((CAPTURES / f"{name}.vcd").read_bytes())
    line = ledscope("info", path).stdout.splitlines()[-1]
    result = subprocess.run(line, shell=True, env=ENVIRONMENT, capture_output=True, text=True)
    assert result.stderr == "" and f"{decoder}-1: " in result.stdout


@pytest.mark.parametrize(("clocks", "fits"), [(45, False), (48, True)])
def test_a_lone_transfer_fits_a_chip_only_if_it_is_whole_words(clocks, fits):
    bus = BusController()
    bus.clocks(clocks, latch=True)
    trace = Saved(bus)
    assert ("Chips that fit: none" not in ledscope("info", trace.path).stdout) == fits


def test_no_chip_fits_a_counter():
    assert "Chips that fit: none" in in_process("info", outside("FILES", "up_counter.vcd")).stdout


def test_convert_keeps_every_event_and_never_its_input(tmp_path):
    source, target = CAPTURES / "hx5042_frames.vcd", tmp_path / "x.sr"
    assert ledscope("convert", source, "--chip", "hx5042", "-o", target).returncode == 0
    stack = "shift_latch:clk=CLK:le=LE:sdi=SDI,hx5042"
    assert events(target, stack) == events(source, stack)
    assert "decoder1\\id=hx5042" in target.with_suffix(".pvs").read_text()
    before = target.read_bytes()
    (tmp_path / "link.sr").symlink_to(target)
    for output in (target, tmp_path / "link.sr"):
        assert ledscope("convert", target, "-o", output).returncode == 2
    assert target.read_bytes() == before


def test_convert_coarsens_a_simulators_time_base(tmp_path):
    simulate_example(tmp_path)
    assert ledscope("convert", "driver.vcd", "-o", "x.sr", cwd=tmp_path).returncode == 0
    before, after = (
        of_type(api.decode(tmp_path / name), "transfer") for name in ("driver.vcd", "x.sr")
    )
    assert [(t["es"] // 100, t["words"]) for t in before] == [(t["es"], t["words"]) for t in after]
