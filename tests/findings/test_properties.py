"""Random legal traffic raises no error and decodes as the chips took it; noise raises nothing."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness import (
    BUS_CHIPS,
    DIMMERS,
    Saved,
    assert_agrees,
    findings,
    names_of,
    noise,
    of_type,
    sigrok,
)
from ledscope.model import (
    Analyzer,
    BusController,
    Hx5042Config,
    Hx5042Controller,
    Ln5924Controller,
    Recording,
    Timing,
)
from ledscope.model.chips import CHIPS, PlainChip

chances = st.integers(0, 2**32).map(random.Random)
fractions = st.floats(0, 1)


@st.composite
def clocking(draw):
    """A clocking style, and the rate and jitter of an analyzer that can just follow it."""
    half = draw(st.sampled_from([60, 100, 250]))
    samples = draw(st.sampled_from([3, 3.3, 4, 6, 10]))
    timing = Timing(
        clock_high=half,
        clock_low=half,
        le_hold=draw(st.sampled_from([half - 10, half, 3 * half])),
        le_setup=half,
        le_width=2 * half,
        gap=draw(st.sampled_from([2 * half, 9 * half])),
        byte_gap=draw(st.sampled_from([0, 5 * half])),
    )
    rate = round(samples * 1e9 / (2 * half))
    return timing, {"samplerate": rate, "jitter": draw(st.integers(0, 4))}


def cut_anywhere(controller, draw, **settings):
    """Half of the captures are whole at either end."""
    length = controller.now
    start = int(draw(st.just(0) | fractions) * length * 0.7)
    end = draw(st.none() | fractions.map(lambda part: start + 1000 + int(part * length)))
    return Saved(controller, Analyzer(start=start, end=end, seed=start, **settings))


@given(st.data(), chances, clocking(), st.integers(1, 64), st.booleans(), st.booleans())
def test_shift_latch(data, chance, style, chips, idle_high, sdo):
    timing, analyzer = style
    chip = chance.choice(names_of(PlainChip))
    limits = CHIPS[chip].limits
    shortest_light = max(300, limits.minimum_ns.get("oe-width", 0) + 50 if limits else 0)
    bus = BusController(
        chip,
        chips,
        lanes=chance.choice([("sdi",), ("sdi", "g1", "b2")]),
        oe="active-low",
        sdo="ok" if sdo else "none",
        idle_high=idle_high,
        timing=timing,
    )
    bits = bus.width
    spare = chance.choice([0, 0, bits // 2 + 1])
    for _ in range(4):
        words = {lane: [chance.getrandbits(bits) for _ in range(chips)] for lane in bus.lanes}
        bus.send(words, spare=spare)
        bus.light(chance.randrange(shortest_light, 3000))
    trace = cut_anywhere(bus, data.draw, **analyzer)
    found = trace.events(chips=chips)
    assert_agrees(found, trace.recording.events, "shift_latch")
    assert set(findings(found)) <= {"no-latch", "no-clock"}
    assert set(findings(trace.events())) <= {"no-latch", "no-clock"}


@given(st.data(), chances, clocking(), st.sampled_from([1, 2, 3, 8]), st.booleans())
def test_hx5042(data, chance, style, chips, idle_high):
    check_hx5042(data, chance, style, chips, idle_high)


@settings(max_examples=3)
@given(st.data(), chances, clocking(), st.booleans())
def test_hx5042_long_chain(data, chance, style, idle_high):
    check_hx5042(data, chance, style, 64, idle_high)


def check_hx5042(data, chance, style, chips, idle_high):
    timing, analyzer = style
    longer, sdo = chance.random() < 0.5, chance.choice(["none", "ok"])
    bus = Hx5042Controller(chips=chips, longer=longer, sdo=sdo, idle_high=idle_high, timing=timing)
    for _ in range(1 if chips > 8 else 3):
        config = Hx5042Config.from_word(chance.getrandbits(16))
        bus.configure([config.word] * chips)
        if chance.random() < 0.3:
            bus.read()
            bus.command("reset-pwm")
        gray = [[chance.getrandbits(16) for _ in range(16)] for _ in range(chips)]
        bus.frame(gray, "16+1" if config.sixteen_latches else "15+1", spare=chance.choice([0, 5]))
    trace = cut_anywhere(bus, data.draw, **analyzer)
    found = trace.events(chips=chips)
    assert_agrees(found, trace.recording.events, "hx5042")
    assert set(findings(found)) <= {"reset-not-enabled"}
    assert findings(trace.events(), "error") == []
    assert findings(trace.events("shift_latch"), "error") == []


@given(st.data(), chances, st.sampled_from([500_000, 1_000_000, 4_000_000]))
def test_ln5924(data, chance, rate):
    chip = Ln5924Controller()
    chip.enable()
    for _ in range(6):
        low, high = (chance.randrange(6000, 29_000) for _ in range(2))
        chip.pulses(chance.randrange(2, 16), low, high, chance.randrange(210_000, 900_000))
        if chance.random() < 0.3:
            chip.shutdown(chance.randrange(210_000, 900_000))
            chip.enable(chance.randrange(210_000, 900_000))
    trace = cut_anywhere(chip, data.draw, samplerate=rate, jitter=400)
    found = trace.events()
    ours, theirs = (
        [event["code"] for event in of_type(events, "level")]
        for events in (found, trace.recording.events)
    )
    # Just after the start, the decoder may be unsure of a burst that the model knows to be whole.
    assert ours[1:] == theirs[1:] and ours[:1] in (theirs[:1], [None])
    assert findings(found) == []


PINS = ["CLK", "LE", "SDI", "OE", "GCLK", "SDO", "G1", "R2", "A", "B", "C"]
LAYOUTS = ["straight", "static", "hub12", "stripe"]


@pytest.mark.parametrize("chip", CHIPS)
@settings(max_examples=6)
@given(chance=chances)
def test_noise_raises_no_exception(chance, chip):
    pins = ["CTRL"] if chip in DIMMERS else PINS
    trace = Saved(Recording(noise(chance, pins), [], chip, {}))
    if not trace.events():
        # The top decoder may be silent only on an unreadable bus, or on at most one transfer.
        bus = trace.events("shift_latch")
        assert "undersampled" in findings(bus) or len(of_type(bus, "transfer")) <= 1


@given(chances, st.sampled_from(BUS_CHIPS), st.sampled_from(LAYOUTS))
def test_noise_raises_no_exception_in_the_panel(chance, chip, layout):
    """With annotations. The harness fails on anything that sigrok-cli writes to stderr."""
    pins = PINS[:3] + [pin for pin in PINS[3:] if chance.random() < 0.8]
    trace = Saved(Recording(noise(chance, pins), [], chip, {}))
    select = chance.choice(["binary", "binary", "direct", "shift", "sm5266"])
    stack = trace.panel_stack(layout=layout, row_select=select, rows=chance.choice([0, 0, 4]))
    assert sigrok("-i", trace.path, "-P", stack)
