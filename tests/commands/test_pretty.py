"""`decode --format pretty` tells the meaning, in order, and folds without hiding anything."""

import re

import pytest

from golden import SCENARIOS
from harness import CAPTURES, Saved, in_process, on_a_terminal, outside, real
from ledscope import decode
from ledscope.model import BusController, load_scenario
from ledscope.results.narrative import phrases


def pretty(path, *flags):
    result = in_process("decode", path, "--format", "pretty", *flags)
    assert result.returncode == 0
    return result.stdout


def latches(words, width=16):
    bus = BusController()
    for word in words:
        bus.send([word])
    trace = Saved(bus)
    return pretty(trace.path, "--width", width)


@pytest.mark.parametrize("panel", [[], ["--panel"]], ids=["bus", "panel"])
@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.stem)
def test_golden_trace_is_in_order_and_has_every_finding(scenario, panel):
    chip, path = load_scenario(scenario).chip, scenario.with_suffix(".vcd")
    text = pretty(path, "--chip", chip, *panel)
    times = [float(time) for time in re.findall(r"^ *([\d.]+) ms  ", text, re.MULTILINE)]
    assert times
    assert times == sorted(times)
    rules = {e["rule"] for e in decode(path, chip, panel=bool(panel)) if e["type"] == "finding"}
    assert set(re.findall(r"(?:ERROR|WARNING|NOTE) ([\w-]+):", text)) == rules


def test_rows_are_those_that_the_lines_select():
    path = outside("TRACES", "qmk_ducky.sr")
    rows = re.findall(r"ms  row (\d+)", pretty(path, "--chip", "auto"))
    assert rows[:5] == ["0", "1", "2", "3", "4"] and len(set(rows)) == 5


def test_words_and_units():
    text = pretty(CAPTURES / "ru5024_chain.vcd", "--chip", "ru5024")
    assert "010F 8001 (chip 0 OUT0-3,8 on, chip 1 OUT0,15 on)" in text
    assert "lit for 2 us" in text


def test_words_are_as_wide_as_the_chip():
    assert "latch 0F 01 (" in latches([0x010F] * 2, width=8)
    assert re.search(
        r"latch [0-9A-F]{5} ", pretty(CAPTURES / "generic_20bit_cut.vcd", "--width", 20)
    )


def test_a_change_ends_a_run():
    lines = [line[15:] for line in latches([1] * 50 + [3] + [1] * 20).splitlines()]
    assert [line.split(",")[0] for line in lines] == [
        "latch 0001 (OUT0 on)",
        "... 49 more latches like it",
        "latch 0003 (OUT0-1 on)",
        "latch 0001 (OUT0 on)",
        "... 19 more latches like it",
    ]


def test_a_cycle_is_folded():
    text = latches([1, 2, 4] * 30 + [8])
    assert "the last 3 steps, 29 more times" in text
    assert "latch 0008" in text
    assert len(text.splitlines()) == 5


@pytest.mark.parametrize("flags", [[], ["--panel"]], ids=["scans", "pictures"])
@pytest.mark.parametrize("changes", [False, True])
def test_a_fold_tells_of_one_changed_pixel(changes, flags):
    bus = BusController(oe="active-low", row_lines=2)
    for scan in range(12):
        for row in range(4):
            bus.send([1 << row | (changes and scan >= 7 and row == 2) << 9])
            bus.row(row)
            bus.light(5000)
    trace = Saved(bus)
    text = pretty(trace.path, *flags)
    assert len(text.splitlines()) < 8
    assert ("changes once" in text) == changes
    assert ("the same" in text) != changes


def test_a_repeated_finding_comes_once():
    text = pretty(CAPTURES / "hx5042_rejected.vcd", "--chip", "hx5042")
    assert text.count("write-not-enabled") == 1
    assert "(2 times, the last at" in text


def test_an_unknown_event_has_units():
    event = {"type": "soft-start", "ss": 0, "es": 1, "seconds": 2e-6, "peak_ma": 30, "code": None}
    assert phrases.any_event(event, 16) == "soft start: seconds 2 us, peak 30 mA"


def test_default_follows_the_terminal():
    arguments = ("decode", CAPTURES / "hx5042_rejected.vcd", "--chip", "hx5042")
    assert in_process(*arguments).stdout == in_process(*arguments, "--format", "text").stdout
    assert "\x1b[31mERROR" in on_a_terminal(*arguments)
    plain = on_a_terminal(*arguments, NO_COLOR="1")
    assert "\x1b" not in plain
    assert "enable write" in plain


def test_hint_at_the_survey():
    path = CAPTURES / "ru5024_chain.vcd"
    assert in_process("decode", path).stderr.count("--chip auto") == 1
    assert "--chip auto" not in in_process("decode", path, "--chip", "generic").stderr


def test_real_panel_fits_a_screen():
    text = pretty(real("icn2053_64x64.sr"), "--chip", "icn2053")
    assert len(text.splitlines()) < 30
    assert "512 data latches" in text
    assert "register 1 = 1F70 x4 (rows: 32" in text
