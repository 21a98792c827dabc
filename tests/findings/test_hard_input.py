"""Captures and options that nobody intended."""

import json
import random
import subprocess

import pytest

from harness import CAPTURES, ENVIRONMENT, Saved, events, findings, of_type, sigrok, top
from ledscope.model import BusController, Hx5042Controller

BUS = "shift_latch:clk=CLK:le=LE:sdi=SDI"
RAW = "shift_latch:clk=0:le=1:sdi=2"


def decode_raw(tmp_path, samples, stack, rate=0):
    """Bytes of pin levels, with channel n in bit n."""
    (tmp_path / "raw").write_bytes(samples)
    form = f"binary:samplerate={rate}" if rate else "binary"
    arguments = ["-I", form, "-i", tmp_path / "raw", "-P", stack, "-B", f"{top(stack)}=events"]
    return [json.loads(line) for line in sigrok(*arguments).splitlines()]


def test_capture_without_activity():
    assert findings(Saved(BusController()).events()) == ["no-clock"]
    assert Saved(Hx5042Controller()).events() == []


def test_no_sample_rate(tmp_path):
    samples = bytes(level for bit in f"{0xBEEF:016b}" for level in (4 * int(bit), 4 * int(bit) + 1))
    found = decode_raw(tmp_path, samples + b"\0\2\0\0", RAW + ":chip=ru5024")
    assert of_type(found, "transfer")[0]["words"] == {"sdi": [0xBEEF]}
    (note,) = of_type(found, "finding")
    assert note["rule"] == "no-sample-rate" and "timing checks are skipped" in note["text"]
    found = decode_raw(tmp_path, samples, "ln5924:ctrl=2")
    assert [event.get("rule") for event in found] == ["no-sample-rate"]


@pytest.mark.parametrize(
    ("stack", "cause"),
    [
        (BUS + ":width=0", "width=0"),
        (BUS + ":chips=-1", "chips=-1"),
        (BUS + ":rext=-5", "rext=-5"),
        (BUS + ":chip=ws2812", "chip=ws2812"),
        (BUS + ":clock_edge=both", "clock_edge=both"),
        (BUS + ",hx5042:chips=-2", "chips=-2"),
        (BUS + ":width=8,hx5042", "width=8"),
        ("ln5924:ctrl=LE:timeout=0", "timeout=0"),
    ],
)
def test_nonsensical_option(stack, cause):
    (finding,) = events(CAPTURES / "hx5042_frames.vcd", stack)
    assert (finding["rule"], finding["severity"]) == ("bad-option", "error")
    assert cause in finding["text"]


@pytest.mark.parametrize("chip", ["generic", "ru5024"])
@pytest.mark.parametrize("clocks", [65536, 65537, 140_000])
def test_transfer_limit(tmp_path, clocks, chip):
    samples = b"\0\1" * (clocks - 16) + b"\4\5" * 16 + b"\0\2\0" + b"\0\1" * 16 + b"\0\2\0\0"
    found = decode_raw(tmp_path, samples, f"{RAW}:chips=1:chip={chip}", 10**6)
    assert findings(found) == ["transfer-too-long"] * (clocks > 65536)
    assert [event["clocks"] for event in of_type(found, "transfer")] == [clocks, 16]
    assert [event["words"]["sdi"] for event in of_type(found, "outputs")] == [[0xFFFF], [0]]


@pytest.mark.parametrize("pattern", [b"\0\5", b"\0\4"], ids=["clock", "data"])
def test_memory_is_bounded_when_le_never_moves(tmp_path, pattern):
    def peak_kilobytes(repeats):
        (tmp_path / "raw").write_bytes(pattern * repeats)
        command = ["sigrok-cli", "-I", "binary:samplerate=1000000", "-i", tmp_path / "raw"]
        command += ["-P", RAW + ":chip=tc5020"]
        timed = ["time", "-f", "%M", *command]
        return int(subprocess.run(timed, env=ENVIRONMENT, capture_output=True).stderr)

    assert peak_kilobytes(600_000) < peak_kilobytes(280_000) + 10_000


def test_recovery_after_garbage():
    chips = Hx5042Controller(chips=2)
    chance = random.Random(5)
    for _ in range(3000):
        chips.pin(chance.choice(["CLK", "CLK", "CLK", "SDI", "LE"]), chance.getrandbits(1))
        chips.wait(10)
    chips.pin("LE", 0)
    chips.pin("CLK", 0)
    chips.wait(1000)
    gray = [list(range(16)), list(range(100, 116))]
    chips.configure([0x02B0] * 2)
    chips.frame(gray)
    trace = Saved(chips)
    assert of_type(trace.events(), "frame")[-1]["gray"] == gray
    assert of_type(trace.events("shift_latch"), "outputs")[-1]["words"]["sdi"] == [0, 100]


def test_long_run_of_clocks_between_frames_is_a_note(tmp_path):
    samples = b"\0\1" * 16 + b"\0\2\0" + b"\0\1" * 65537 + b"\0\2\0\0"
    found = decode_raw(tmp_path, samples, RAW, 10**6)
    assert (findings(found), findings(found, "note")) == ([], ["transfer-too-long"])
