"""Recordings of real hardware, against the answers in captures/real.toml."""

import re
from collections import Counter

import numpy as np
import pytest
from PIL import Image

from harness import events, findings, of_type, pictures, real

HUB75 = "shift_latch:clk=CLK:le=LATCH:oe=#OE:sdi=R1:g1=G1:b1=B1:r2=R2:g2=G2:b2=B2:a=A:b=B:c=C:d=D"
FM6126A = "shift_latch:clk=CLOCK:le=LAT:sdi=MOSI:oe=OE:a=A"
ICN2053 = "shift_latch:clk=CLK:le=LAT:sdi=R1"


def test_hub75_transfers():
    found = [e for e in events(real("hub75_32x32.sr"), HUB75) if e["es"] < 1_000_000 - 256]
    transfers = of_type(found, "transfer")
    assert [transfer["clocks"] for transfer in transfers] == [0] + [32] * 395
    assert transfers[1]["words"]["sdi"] == [0xB97B, 0x074D]
    windows = [event["seconds"] for event in of_type(found, "enable")[1:12]]
    assert windows == pytest.approx([128e-9 * 2**plane for plane in range(11)], rel=0.03)
    assert findings(found) == []


def test_fm6126a_transfers():
    found = events(real("fm6126a_64x64.sr"), FM6126A)
    transfers = of_type(found, "transfer")[1:]
    assert [(t["clocks"], t["le_clocks"]) for t in transfers] == [(384, 3)] * 1066
    lines = ("".join(f"{word:016b}" for word in reversed(t["words"]["sdi"])) for t in transfers)
    runs = Counter(len(run) for line in lines for run in re.findall("1+", line))
    assert runs.most_common(1)[0][0] == 33
    assert findings(found) == []


def test_icn2053_transfers():
    found = events(real("icn2053_64x64.sr"), ICN2053)
    transfers = of_type(found, "transfer")
    lengths = [transfer["le_clocks"] for transfer in transfers]
    assert lengths[:14] == [0, 14, 12, 3, 14, 4, 14, 6, 14, 8, 14, 10, 14, 2]
    assert (lengths.count(3), lengths.count(1)) == (34, 16739)
    registers = [transfer["words"]["sdi"] for transfer in transfers[5:14:2]]
    assert registers == [[word] * 4 for word in (0x1F70, 0xFFFF, 0x40F3, 0, 0)]
    assert findings(found) == []


def test_led_strip_pwm():
    found = events(real("led_strip_pwm.sr"), "ln5924:ctrl=Red")
    cycles = of_type(found, "pwm")
    assert len(cycles) > 280
    for cycle in cycles:
        assert cycle["frequency_hz"] == pytest.approx(146.2, abs=0.1)
        assert cycle["duty"] == pytest.approx(0.0313, abs=1e-4)
    assert findings(found) == []


def test_max6921_is_sampled_too_slowly():
    found = events(real("max6921_20bit.sr"), "shift_latch:clk=CLK:le=LOAD:sdi=DATA:width=20")
    transfers = of_type(found, "transfer")
    assert len(transfers) == 88
    words = Counter(word for transfer in transfers for word in transfer["words"]["sdi"])
    usual = {word for word, _ in words.most_common(6)}
    assert usual == {0xE1A01, 0x61A40, 0xE3E02, 0xC3A20, 0x41404, 0xC3A08}
    assert {"data-at-edge", "le-at-edge"} <= set(findings(found))
    assert "sample rate is too low" in of_type(found, "finding")[0]["text"]


@pytest.mark.parametrize(("edge", "doubtful"), [("rising", True), ("falling", False)])
def test_fm6373_data_changes_at_the_rising_edge(edge, doubtful):
    stack = f"shift_latch:clk=CLK:le=LAT:sdi=R0:clock_edge={edge}"
    assert ("data-at-edge" in findings(events(real("fm6373_gradient.sr"), stack))) == doubtful


def test_hub75_frame():
    found = events(real("hub75_32x32.sr"), HUB75 + ",led_panel")
    frames = of_type(found, "frame")
    assert [n for n, frame in enumerate(frames) if frame["complete"]] == [1]
    assert (frames[1]["width"], frames[1]["height"], frames[1]["planes"]) == (32, 32, 11)
    assert findings(found) == []


@pytest.mark.parametrize(
    ("name", "stack"),
    [
        ("hub75_32x32.sr", HUB75.removesuffix(":d=D")),
        ("fm6126a_64x64.sr", FM6126A + ",le_command:chip=fm6126a"),
        ("fm6126a_64x64.sr", FM6126A.removesuffix(":a=A")),
    ],
)
def test_too_few_row_lines(name, stack):
    found = events(real(name), stack + ",led_panel")
    assert findings(found) == ["too-few-row-lines"]
    assert not any(frame["complete"] for frame in of_type(found, "frame"))


def test_fm6373_frame():
    stack = "shift_latch:clk=CLK:le=LAT:sdi=R0:g1=G0:b1=B0:r2=R1:g2=G1:b2=B1:clock_edge=falling"
    stack += ",le_command:chip=fm6373"
    found = events(real("fm6373_gradient.sr"), stack)
    assert [e["words"]["sdi"][0] for e in of_type(found, "register")][2] == 0xF500
    assert findings(found) == []
    ((maxval, pixels),) = pictures(real("fm6373_gradient.sr"), stack + ",led_panel")
    red = pixels[..., 0]
    assert (maxval, red.shape) == (8191, (64, 128))
    assert (red.sum(), red.max(), red[32, 64]) == (15_018_172, 8191, 7242)
    source = Image.open(real("fm6373_gradient_source.png")).convert("RGB").resize((128, 64))
    assert np.corrcoef(red.ravel() ** 0.45, np.asarray(source)[..., 0].ravel())[0, 1] > 0.95


def test_icn2053_registers_and_frames():
    stack = ICN2053 + ",le_command:chip=icn2053"
    found = events(real("icn2053_64x64.sr"), stack)
    registers = {e["le_clocks"]: e["words"]["sdi"][0] for e in of_type(found, "register")}
    assert registers == {4: 0x1F70, 6: 0xFFFF, 8: 0x40F3, 10: 0, 2: 0}
    assert (len(of_type(found, "vsync")), findings(found)) == (34, [])
    frames = pictures(real("icn2053_64x64.sr"), stack + ",led_panel")
    red = frames[9][1][..., 0]  # The first two VSYNC have no data between them.
    assert (len(frames), red.shape, red.max()) == (32, (32, 64), 49151)
    slopes = [np.sign(np.polyfit(range(64), red[row], 1)[0]) for row in range(32)]
    assert slopes == [slopes[0] * (-1) ** (row // 8) for row in range(32)]


def test_mbi5153_registers_and_frame():
    stack = "shift_latch:clk=DCLK:le=LE:sdi=D4:gclk=D0,le_command:chip=mbi5153"
    found = events(real("mbi5153_5chips.sr"), stack)
    registers = [(e["le_clocks"], e["words"]["sdi"]) for e in of_type(found, "register")]
    assert registers == [(4, [0xD30F] * 5), (8, [0x901E] * 5)]
    assert findings(found) == []
    ((_, pixels),) = pictures(real("mbi5153_5chips.sr"), stack + ",led_panel")
    assert pixels.shape == (20, 80, 3)
