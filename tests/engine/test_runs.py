"""Passing over routine transfers changes no result: one odd transfer among many is still seen."""

import inspect
import random
from dataclasses import dataclass, replace

import numpy as np
import pytest

from ledscope.engine import bus_sampler
from ledscope.formats.changes import ChangeFinder
from ledscope.formats.sr_writer import write_sr
from ledscope.surveying.decoding import Job

PINS = ["CLK", "LE", "SDI", "G1", "OE", "A", "B"]
CLK, LE, DATA, OE, ROW = 1, 2, 4, 16, 32
SAMPLERATE = 500_000_000
TRANSFERS, ROWS, PLANES = 240, 4, 2
FOR_EACH_TRANSFER = ("transfer", "outputs", "enable", "row")


@dataclass(frozen=True)
class Shape:
    """One transfer, in samples of 2 ns. The last four are those of its middle clock."""

    clocks: int = 32
    le_clocks: int = 0
    period: int = 48
    le_lead: int = 20  # before a clock under LE
    le_hold: int = 40
    le_width: int = 40
    le_setup: int = 40
    blanking: int = 80
    lit: int = 200
    setup: int = 20
    high: int = 20
    hold: int = 10
    glitch: bool = False


USUAL = Shape()
# What one transfer does differently, and the rule of an RU5024 panel that this breaks.
ODDITIES = [
    ({}, None),
    ({"clocks": 31}, "bit-count"),
    ({"clocks": 48}, "bit-count"),
    ({"le_clocks": 1}, "clock-during-latch"),
    ({"le_hold": 1}, "le-hold"),
    ({"le_width": 5}, "le-width"),
    ({"le_width": 30}, None),
    ({"le_setup": 1}, "le-setup"),
    ({"le_setup": 0}, "le-at-edge"),
    ({"le_setup": 11_000_000}, None),  # The bus goes idle.
    ({"blanking": 5}, "ghosting"),
    ({"lit": 50}, "oe-width"),
    ({"lit": 140}, None),
    ({"setup": 2}, "sdi-setup"),
    ({"setup": 0}, "data-at-edge"),
    ({"high": 4}, "clk-width"),
    ({"high": 15}, None),
    ({"hold": 1}, "sdi-hold"),
    ({"glitch": True, "clocks": 31}, "glitch"),
    ({"period": 46}, None),
]


def toggles(shape, row_moves, chance):
    """(samples since the latch, pins that toggle). It shifts, lights the last line, and latches."""
    now = shape.le_setup
    for number in range(shape.clocks):
        own = shape if number == shape.clocks // 2 else USUAL
        if number == shape.clocks - 1:
            light = now
            yield from [(light, row_moves), (light + shape.blanking, OE)]
            yield light + shape.blanking + shape.lit, OE
            now += 400
        if number == shape.clocks - shape.le_clocks:
            yield now - shape.le_lead, LE
        if number:
            yield now - own.setup, DATA * chance.randrange(1, 4)
        yield from [(now, CLK), (now + own.high, CLK)]
        if own.glitch:
            yield from [(now + 24, CLK), (now + 26, CLK)]
        if own.hold != USUAL.hold or number == 1:
            yield now + own.hold, DATA
        last, now = now, now + shape.period
    if not shape.le_clocks:
        yield last + shape.le_hold, LE
    yield last + shape.le_hold + shape.le_width, LE


def write_panel(path, oddity, at, usual=USUAL):
    chance, moves, latch = random.Random(at), [(0, OE)], 0
    for number in range(TRANSFERS):
        shape = replace(usual, **oddity) if number == at else usual
        rows = [(each - 1) // PLANES % ROWS for each in (number - 1, number)]
        own = toggles(shape, ROW * (rows[0] ^ rows[1]) if number > 1 else 0, chance)
        moves += [(latch + delay, pins) for delay, pins in own]
        latch = moves[-1][0]
    samples, pins = np.array(sorted(moves)).T
    levels = np.bitwise_xor.accumulate(pins).astype(np.uint8)
    settled = np.append(np.diff(samples) > 0, True)
    chunk = ChangeFinder().chunk(samples[settled], levels[settled], latch + 100, 1)
    write_sr(path, PINS, SAMPLERATE, [chunk])


def in_one_chunk(capture):
    """As from a VCD, where a long pause does not end a chunk."""
    in_blocks = capture.chunks

    def chunks(wanted):
        parts = list(in_blocks(wanted))
        samples = np.concatenate([part.samples for part in parts])
        yield replace(parts[-1], samples=samples, levels=np.concatenate([p.levels for p in parts]))

    capture.chunks = chunks


def results(path, chip, *, detail):
    drawings = []
    job = Job(path, chip, {}, {}, panel=True)
    in_one_chunk(job.capture)
    events = list(job.events(lambda *packet: drawings.append(packet[3]["draw"]), detail))
    kept = [event for event in events if event["type"] not in FOR_EACH_TRANSFER]
    return kept, [draw() for draw in drawings]


@pytest.fixture
def passed_over(monkeypatch):
    """The latches in runs, on a capture that is short for the usual sizes."""
    ends, pass_over = [], bus_sampler.Gate.pass_over
    monkeypatch.setattr(inspect.getmodule(bus_sampler.Gate), "DETAILED_CLOCKS", 500)
    monkeypatch.setattr(bus_sampler, "_SLICE", 2500)
    monkeypatch.setattr(
        bus_sampler.Gate, "pass_over", lambda bus, run: (ends.extend(run.ends), pass_over(bus, run))
    )
    return ends


@pytest.mark.parametrize("chip", ["ru5024", "generic"])
@pytest.mark.parametrize(("oddity", "rule"), ODDITIES, ids=str)
def test_one_odd_transfer(oddity, rule, chip, passed_over, tmp_path):
    write_panel(tmp_path / "x.sr", oddity, at=141)
    events, pictures = results(tmp_path / "x.sr", chip, detail=False)
    assert len(passed_over) > TRANSFERS / 3
    assert len(pictures) > TRANSFERS / ROWS / PLANES / 2
    assert (events, pictures) == results(tmp_path / "x.sr", chip, detail=True)
    rules = {event["rule"] for event in events if event.get("severity") in ("error", "warning")}
    if chip == "ru5024" and rule:
        assert rule in rules
    if not oddity:
        assert not rules


@pytest.mark.parametrize("chip", ["fm6124", "generic"])
@pytest.mark.parametrize(
    "oddity",
    [{}, {"le_clocks": 0}, {"le_lead": 0}, {"le_lead": 47}, {"le_hold": -39}],
    ids=str,
)
def test_a_driver_that_latches_on_the_last_clock(oddity, chip, passed_over, tmp_path):
    write_panel(tmp_path / "x.sr", oddity, at=141, usual=Shape(le_clocks=1))
    in_runs = results(tmp_path / "x.sr", chip, detail=False)
    assert len(passed_over) > TRANSFERS / 3
    assert in_runs == results(tmp_path / "x.sr", chip, detail=True)


@pytest.mark.parametrize("at", range(120, 150))
def test_wherever_it_is_in_a_slice(at, passed_over, tmp_path):
    write_panel(tmp_path / "x.sr", {"lit": 50}, at)
    events, _ = results(tmp_path / "x.sr", "ru5024", detail=False)
    assert passed_over
    found = [event for event in events if event.get("rule") == "oe-width"]
    assert [event["worst"] for event in found] == pytest.approx([100e-9, 100e-9])  # and its margin
