"""Channels that were given another's signal, and real pins that only look so for a while."""

import pytest

from harness import Saved, findings, of_type
from ledscope.model import Analyzer, BusController


def scan(rows=16, **settings):
    bus = BusController(row_lines=2, oe="active-low", **settings)
    for row in range(rows):
        bus.send([0x1234 + row])
        bus.row(row % 4)
        bus.light(500)
    return bus


def rows(found):
    return [event["value"] for event in of_type(found, "row")]


def without_findings(found):
    return [event for event in found if event["type"] != "finding"]


def latch_with(bus, *pins):
    for level in (1, 0):
        bus.wait(200)
        for pin in ("LE", *pins):
            bus.pin(pin, level)
    bus.wait(200)


@pytest.mark.parametrize("idle_high", [False, True])
@pytest.mark.parametrize("length", [2, 16])
@pytest.mark.parametrize("mirror", [("C", "CLK"), ("E", "LE")])
def test_row_line_that_is_clk_or_le_leaves_no_trace(mirror, length, idle_high):
    bus = scan(length, idle_high=idle_high)
    found = Saved(bus, Analyzer(mirror=mirror)).events()
    assert findings(found, "note") == ["mirrored-pin"]
    assert without_findings(found) == Saved(bus).events()


def test_lane_that_is_row_line_b():
    found = Saved(scan(), Analyzer(mirror=("B1", "B"))).events()
    assert findings(found, "note") == ["mirrored-pin"]
    assert of_type(found, "transfer")[-1]["words"].keys() == {"sdi"}


def test_lane_that_equals_b_except_at_some_clocks_is_real():
    bus = BusController(lanes=("sdi", "b1"), row_lines=2)
    for row in range(12):
        level = row % 2
        bus.pin("B", level)
        bus.pin("B1", level)
        bus.send({"sdi": [0], "b1": [0xFEFF if level else 0]})
    found = Saved(bus).events()
    assert findings(found, "note") == []
    assert of_type(found, "transfer")[-1]["words"]["b1"] == [0xFEFF]


@pytest.mark.parametrize(("planes", "notes"), [(1, ["mirrored-pin"]), (3, [])])
def test_row_clock_that_pulses_with_the_latch_is_kept(planes, notes):
    bus = BusController(row_lines=3)
    for latch in range(8 * planes):
        bus.clocks(16)
        latch_with(bus, *["A"] * (latch % planes == 0))
    found = Saved(bus).events()
    assert rows(found) == [0, 1] * 8 + [0]
    assert findings(found, "note") == notes


def test_nothing_is_lost_while_in_doubt():
    bus = BusController(row_lines=2)
    for latch in range(6):
        bus.clocks(16)
        latch_with(bus, *["B"] * (latch < 3))
    found = Saved(bus).events()
    assert (rows(found), findings(found, "note")) == ([0, 2] * 3 + [0], [])
    assert len(of_type(found, "transfer")) == 6


def test_one_difference_brings_an_ignored_pin_back():
    bus = BusController(row_lines=2)
    for _ in range(6):
        bus.clocks(16)
        latch_with(bus, "B")
    bus.row(2)
    bus.send([1])
    found = Saved(bus).events()
    assert rows(found) == [0, 2]
    assert "after all" in of_type(found, "finding")[-1]["text"]


def test_row_line_that_moves_with_some_of_the_clocks_is_real():
    bus = BusController(row_lines=2)
    for _ in range(3):
        for clock in range(64):
            for level in (1, 0):
                bus.pin("CLK", level)
                bus.pin("B", level * (clock % 2))
                bus.wait(100)
        latch_with(bus)
    found = Saved(bus).events()
    assert (rows(found).count(2), findings(found, "note")) == (96, [])


def test_row_line_that_rises_after_le_and_falls_with_it_is_real():
    bus = BusController(row_lines=2)
    for _ in range(6):
        bus.clocks(16)
        bus.pin("LE", 1)
        latch_with(bus, "B")
    found = Saved(bus).events()
    assert (rows(found).count(2), findings(found, "note")) == (6, [])


def test_held_traffic_is_released_when_the_bus_rests():
    """PulseView never reports the end, so this must not wait for it."""
    bus = BusController(row_lines=2)
    bus.clocks(16)
    latch_with(bus, "B")
    bus.wait(25_000_000)
    found = Saved(bus, Analyzer(samplerate=20_000_000)).events()
    assert rows(found)[:2] == [0, 2]
