import random

import numpy as np
import pytest

from harness import CAPTURES, Saved, annotations, assert_agrees, events, findings, of_type
from ledscope.model import Analyzer, GrayPanelController, PanelController

BUS = "shift_latch:clk=CLK:le=LE:sdi=SDI"
HUB75 = ("sdi", "g1", "b1", "r2", "g2", "b2")
each_gray_chip = pytest.mark.parametrize("chip", ["icn2053", "mbi5153", "fm6373"])


def random_image(panel, seed=0):
    chance, most = random.Random(seed), panel.spec.maxval
    return [
        [tuple(chance.randint(0, most) for _ in "RGB") for _ in range(panel.columns)]
        for _ in range(panel.height)
    ]


@pytest.mark.parametrize(
    ("chip", "maxval"), [("icn2053", 65535), ("mbi5153", 16383), ("fm6373", 8191)]
)
def test_image_to_trace_to_image(chip, maxval):
    panel = GrayPanelController(chip, 48, 6, HUB75, spare=9)
    images = [random_image(panel, seed) for seed in range(2)]
    panel.configure()
    panel.show(images[0])
    panel.show(images[1], vsync=False)
    trace = Saved(panel)
    assert [(most, pixels.tolist()) for most, pixels in trace.pictures()] == [
        (maxval, np.array(image).tolist()) for image in images
    ]
    assert_agrees(trace.events(), trace.recording.events, "le_command")
    assert findings(trace.events()) == []


def test_annotations():
    path, stack = CAPTURES / "mbi5153_panel.vcd", BUS + ",le_command:chip=mbi5153"
    commands = annotations(path, stack, "command")
    assert commands[:3] == ["Preamble (LE 14)", "Write register 1 (LE 4)", "Data latch (LE 1)"]
    assert commands[-1] == "VSYNC (LE 2)"
    assert annotations(path, stack, "sdi-register")[0] == (
        "Register 1: C10F (13 bit 0, gain 15, gclk multiplier 0, rows 2)"
    )
    assert annotations(path, stack, "sdi-gray")[1] == "Chip 1 row 0 OUT15: 16383"
    assert annotations(path, stack, "frame") == ["Frame: 2 rows, 32 data latches"]


def test_mbi5153_in_13_bit_mode():
    panel = GrayPanelController("mbi5153", 16, 1)
    panel.write_register(1, 0x0080)
    panel.show([[(16383, 2, 0)] * 16])
    ((maxval, pixels),) = Saved(panel).pictures()
    assert (maxval, pixels[0, 0].tolist()) == (8191, [8191, 1, 0])


def test_unknown_chip_lists_words_and_fits():
    found = events(CAPTURES / "fm6373_panel.vcd", BUS + ",le_command")
    commands = [(e["le_clocks"], e["words"]["sdi"]) for e in of_type(found, "command")]
    assert commands[:2] == [(14, []), (5, [0x00AA, 0x00AA])]
    assert of_type(found, "fits")[-1]["chips"] == ["fm6373", "mbi5153"]


@each_gray_chip
def test_cut_frames_are_incomplete(chip):
    panel = GrayPanelController(chip)
    panel.configure()
    for _ in range(3):
        panel.show("test-card")
    trace = Saved(panel, Analyzer(start=panel.now // 6, end=panel.now * 5 // 6))
    assert [frame["complete"] for frame in of_type(trace.events(), "frame")] == [False, True, False]
    places = [
        [(event["row"], event["output"]) for event in of_type(found, "data")]
        for found in (trace.events(), trace.recording.events)
    ]
    assert places[0] == places[1] and places[0][0] == (None, None)
    assert (findings(trace.events()), len(trace.pictures())) == ([], 1)


@each_gray_chip
@pytest.mark.parametrize(
    ("fault", "rules"),
    [
        ({}, []),
        ({"preamble": False}, ["missing-preamble"]),
        ({"value": [1, 2]}, ["chips-differ"]),
    ],
)
def test_register_faults(chip, fault, rules):
    panel = GrayPanelController(chip)
    panel.command(3)
    panel.write_register(**{"number": 2, "value": 1} | fault)
    assert findings(Saved(panel).events()) == rules


@each_gray_chip
@pytest.mark.parametrize("missing", [1, 16])
def test_wrong_number_of_latches(chip, missing):
    panel = GrayPanelController(chip)
    panel.configure()
    panel.show("test-card", missing=missing)
    panel.show("test-card")
    found = Saved(panel).events()
    assert findings(found, "error") == ["latch-count"]
    assert [frame["complete"] for frame in of_type(found, "frame")] == [False, True]


def test_unknown_command():
    panel = GrayPanelController("fm6373")
    panel.command(9)
    assert findings(Saved(panel).events()) == ["unknown-command"]


@pytest.mark.parametrize("chip", ["icn2053", "mbi5153"])
@pytest.mark.parametrize("pin", ["gclk", "oe"])
@pytest.mark.parametrize("short_row", [None, 2])
def test_gclk_for_each_row(chip, pin, short_row):
    panel = GrayPanelController(chip, 16, 4, scanning=True)
    panel.configure()
    for row in (None, None, short_row, None):
        panel.scan(row)
    trace = Saved(panel)
    found = events(trace.path, f"{BUS}:{pin}=GCLK:a=A:b=B,le_command:chip={chip}")
    assert findings(found) == ["gclk-count"] * bool(short_row)


@pytest.mark.parametrize(
    ("le_clocks", "register_2", "severities"),
    [(3, None, []), (1, 0x0040, []), (1, None, ["warning"]), (1, 0, ["error"])],
)
def test_fm6126a_stays_dark(le_clocks, register_2, severities):
    panel = PanelController("fm6126a", "straight", 16, 8, le_clocks=le_clocks)
    if register_2 is not None:
        panel.write_register(2, register_2)
    panel.show("test-card")
    found = of_type(Saved(panel).events(), "finding")
    assert [(f["rule"], f["severity"]) for f in found] == [("stays-dark", s) for s in severities]
