"""HX5042 boards that scan rows, through led_panel."""

import random

import pytest

from harness import Saved, findings, of_type
from ledscope.model import Analyzer, Hx5042Config, Hx5042Controller
from panels import RGB

PAUSE = 21_000_000  # ns; the bus counts as idle
COARSE = Analyzer(samplerate=20_000_000)


def image(rows, seed=0, columns=16):
    chance = random.Random(seed)
    return [[[chance.randrange(65536) for _ in RGB] for _ in range(columns)] for _ in range(rows)]


def board(lines=5, select="direct-high", rows=None, **settings):
    chips = Hx5042Controller(lanes=RGB, row_lines=lines, row_select=select, rows=rows, **settings)
    chips.configure([Hx5042Config(manual_sync=True).word] * chips.chips)
    return chips


def shown(trace, **options):
    return [pixels.tolist() for _, pixels in trace.pictures(**options)]


@pytest.mark.parametrize(
    ("lines", "select", "rows", "switch", "order"),
    [
        (5, "direct-high", 5, "after-latch", None),
        (5, "direct-high", 4, "after-latch", None),
        (2, "direct-high", 2, "before-latch", None),
        (3, "direct", 3, "off-while-loading", None),
        (4, "direct", 4, "before-latch", [3, 2, 1, 0]),
        (1, "binary", 2, "after-latch", None),
        (3, "binary", 6, "after-latch", [0, 2, 4, 1, 3, 5]),
        (3, "binary", 5, "before-latch", [4, 3, 2, 1, 0]),
    ],
)
def test_each_scan_is_one_picture(lines, select, rows, switch, order):
    chips = board(lines, select, rows, chips=2)
    images = [image(rows, seed, 32) for seed in range(3)]
    for picture in images:
        chips.scan(picture, order=order, switch=switch)
    trace = Saved(chips, COARSE)
    assert shown(trace) == images
    assert findings(trace.panel_events()) == []


@pytest.mark.parametrize("seed", range(8))
def test_a_cut_costs_only_the_outer_frames(seed):
    chance = random.Random(seed)
    rows = chance.randint(4, 7)
    order = list(range(rows))[:: chance.choice([1, -1])]
    switch = chance.choice(["after-latch", "before-latch"])
    chips, images = board(3, "binary", rows), [image(rows, n) for n in range(4)]
    for picture in images:
        chips.scan(picture, order=order, switch=switch)
    start, cut = (chance.randrange(30_000, chips.now // 5) for _ in range(2))
    trace = Saved(chips, Analyzer(samplerate=20_000_000, start=start, end=chips.now - cut))
    assert shown(trace) == images[1:3]
    assert findings(trace.panel_events()) == []


def test_start_up_loads_pauses_and_a_restart():
    chips, images = board(3, "binary", 5), [image(5, n) for n in range(4)]
    for _ in range(3):
        chips.frame([[0] * 16])
    chips.wait(PAUSE)
    chips.scan(images[0], order=[0, 1, 2])
    chips.scan(images[1])
    chips.wait(PAUSE)
    chips.scan(images[2], order=[0, 1])
    chips.wait(PAUSE)
    chips.scan(images[2], order=[2, 3, 4])
    chips.scan(images[3])
    assert shown(Saved(chips, COARSE)) == images[1:]


def test_a_bad_load_spoils_its_scan_alone():
    chips, images = board(3), [image(3, n) for n in range(3)]
    chips.scan(images[0], order=[0, 1])
    chips.frame([[7] * 16], latches=14)
    chips.row(0b100)
    chips.wait(100_000)
    chips.scan(images[1])
    assert shown(Saved(chips, COARSE)) == [images[1]]


def test_black_between_rows_does_not_replace_a_row():
    chips, picture = board(3), image(3)
    for row in [0, 1, 2] * 2:
        chips.scan(picture, order=[row], lit=100_000)
        chips.frame([[0] * 16])
        chips.row(0)
    assert shown(Saved(chips, COARSE)) == [picture] * 2


@pytest.mark.parametrize("loads", [3, 70])
def test_row_lines_at_rest_leave_each_load_a_frame(loads):
    chips = Hx5042Controller(lanes=RGB, row_lines=2, row_select="binary")
    images = [image(1, n) for n in range(loads)]
    for picture in images:
        chips.show(picture)
    assert shown(Saved(chips, COARSE)) == images


@pytest.mark.parametrize(
    ("order", "options", "rule"),
    [
        ([0, 1, 3], {}, "rows-never-selected"),
        (None, {"row_select": "binary"}, "rows-never-selected"),
        (None, {"row_select": "direct"}, "too-few-row-lines"),
        (None, {"without": ["B"]}, "too-few-row-lines"),
        (None, {"row_select": "binary", "rows": 4}, "layout-mismatch"),
    ],
)
def test_rows_that_cannot_be_placed_give_a_cause(order, options, rule):
    chips = board(4)
    for _ in range(4):
        chips.scan(image(4), order=order)
    found = Saved(chips, COARSE).panel_events(**options)
    assert findings(found) == [rule]
    assert not any(frame["complete"] for frame in of_type(found, "frame"))


@pytest.mark.parametrize("scanning", [True, False])
def test_only_a_board_that_scans_may_cut_the_pwm_cycle(scanning):
    chips = Hx5042Controller(lanes=RGB, row_lines=3, gclk="free")
    chips.configure([Hx5042Config(manual_sync=True, pwm_reset=True).word])
    chips.command("reset-pwm")
    if scanning:
        chips.scan(image(3))
    else:
        chips.row(1)
        for _ in range(3):
            chips.show(image(1))
    assert findings(Saved(chips).events()) == ["mid-cycle-sync"] * (0 if scanning else 3)
