"""Protocol and wiring faults, each beside its healthy neighbour."""

import pytest

from harness import Saved, findings, of_type
from ledscope.model import Analyzer, BusController, Timing

WORDS = [[0x1234, 0xABCD], [0x9E37, 0x79B9], [0x7F4A, 0x7C15], [0xF39C, 0xC060], [0x5CED, 0xC834]]


def bus_with(chip="generic", **settings):
    bus = BusController(chip, **{"chips": 2} | settings)
    for words in WORDS:
        bus.send(words)
    return bus


@pytest.mark.parametrize("chip", ["generic", "tc5020"])
@pytest.mark.parametrize(
    ("rule", "at_edge", "beside"),
    [
        ("data-at-edge", {"data_setup": 0}, {"data_setup": 10}),
        ("le-at-edge", {"le_hold": 0}, {"le_hold": 30}),
        ("le-at-edge", {"le_setup": 0, "gap": 0}, {"le_setup": 10, "gap": 0}),
    ],
)
def test_change_at_the_clock_edge(chip, rule, at_edge, beside):
    assert rule in findings(Saved(bus_with(chip, timing=Timing(**at_edge))).events())
    assert findings(Saved(bus_with(chip, timing=Timing(**beside))).events()) == []


def test_data_at_edge_on_another_lane():
    bus = BusController(lanes=("sdi", "b2"), timing=Timing(data_setup=0))
    bus.send({"sdi": [0], "b2": [0x0100]})
    assert [event["count"] for event in of_type(Saved(bus).events(), "finding")] == [2]


def test_clock_during_latch():
    bus = bus_with("cyt5024")
    bus.send([1, 2], le_clocks=1)
    assert findings(Saved(bus).events()) == ["clock-during-latch"]
    assert findings(Saved(bus).events(chip="generic")) == []


@pytest.mark.parametrize(
    ("clocks", "chips", "severities"),
    [
        (31, 2, ["error"]),
        (31, 0, ["warning"]),
        (32, 2, []),
        (33, 2, ["warning"]),
        (33, 0, ["warning"]),
        (0, 2, []),
    ],
)
def test_bit_count(clocks, chips, severities):
    bus = bus_with()
    bus.clocks(clocks, latch=True)
    found = of_type(Saved(bus).events(chips=chips), "finding")
    assert [(f["rule"], f["severity"]) for f in found] == [("bit-count", s) for s in severities]


def test_steady_spare_clocks_are_one_note():
    bus = BusController(chips=2)
    for words in WORDS:
        bus.send(words, spare=9)
    found = Saved(bus).events(chips=2)
    assert (findings(found), findings(found, "note")) == ([], ["bit-count"])


@pytest.mark.parametrize("chip", ["generic", "ru5024"])
@pytest.mark.parametrize("line", ["CLK", "LE"])
def test_glitch_and_its_filter(chip, line):
    bus = bus_with(chip)
    bus.send([0x1234, 0x5678], glitch=line)
    trace = Saved(bus)
    (glitch,) = [e for e in of_type(trace.events(), "finding") if e["rule"] == "glitch"]
    assert f"on {line}" in glitch["text"]
    assert "glitch" in findings(trace.events(glitch_filter=10))  # not shorter than the filter
    filtered = trace.events(glitch_filter=20)
    assert [t["words"]["sdi"] for t in of_type(filtered, "transfer")] == [*WORDS, [0x1234, 0x5678]]
    assert (findings(filtered), findings(filtered, "note")) == ([], ["glitch"])


def test_filter_changes_nothing_on_a_clean_bus():
    trace = Saved(bus_with("ru5024", sdo="ok"))
    assert trace.events(glitch_filter=30) == trace.events()


@pytest.mark.parametrize("chips", [0, 2])
def test_sdo_mismatch(chips):
    assert findings(Saved(bus_with(sdo="ok")).events(chips=chips)) == []
    found = Saved(bus_with(sdo="damaged")).events(chips=chips)
    assert set(findings(found)) == {"sdo-mismatch"}
    assert findings(found, "error") or not chips


@pytest.mark.parametrize("chips", [1, 3])
def test_sdo_reveals_a_chain_that_the_controller_has_wrong(chips):
    trace = Saved(bus_with(chips=chips, sdo="ok"))
    found = trace.events()
    assert [event["chips"] for event in of_type(found, "chain")] == [chips]
    assert len(of_type(found, "outputs")[-1]["words"]["sdi"]) == chips
    assert set(findings(found)) == {"bit-count"}
    assert "sdo-mismatch" in findings(trace.events(chips=2), "error")


@pytest.mark.parametrize(
    ("rext", "fires"), [(580, True), (582, False), (6200, False), (6300, True)]
)
def test_current_range(rext, fires):
    assert findings(Saved(bus_with("tc5020")).events(rext=rext)) == ["current-range"] * fires


def test_swapped_probes():
    found = Saved(bus_with(), Analyzer(swap=("CLK", "LE"))).events()
    assert findings(found) == ["no-clock"]
    assert "swapped" in of_type(found, "finding")[0]["text"]


def test_never_latched():
    bus = BusController()
    bus.clocks(100)
    assert findings(Saved(bus).events()) == ["no-latch"]
    bus.clocks(0, latch=True)
    assert findings(Saved(bus).events()) == []


def texts(found, rule):
    return [event["text"] for event in of_type(found, "finding") if event["rule"] == rule]


@pytest.mark.parametrize(
    ("rule", "timing"), [("data-at-edge", {"data_setup": 0}), ("le-at-edge", {"le_hold": 0})]
)
@pytest.mark.parametrize(("rate", "drivers"), [(50_000_000, True), (20_000_000, False)])
def test_clock_phase_is_blamed_only_with_plenty_of_samples(rule, timing, rate, drivers):
    found = Saved(bus_with(timing=Timing(**timing)), Analyzer(samplerate=rate)).events()
    said = {("Invert" in text, "too low" in text) for text in texts(found, rule)}
    assert said == {(drivers, not drivers)}


def test_slow_sampling_hides_a_legal_setup_time():
    timing = Timing(clock_high=667, clock_low=667, data_setup=60, le_hold=700)
    found = Saved(bus_with(timing=timing), Analyzer(samplerate=10_000_000)).events()
    assert "too low" in texts(found, "data-at-edge")[-1]


@pytest.mark.parametrize(("setup", "notes"), [(0, ["data-at-edge"]), (20, [])])
def test_falling_edge_does_not_hide_a_change_at_the_rising_one(setup, notes):
    found = Saved(bus_with(timing=Timing(data_setup=setup))).events(clock_edge="falling")
    assert (findings(found), findings(found, "note")) == ([], notes)


@pytest.mark.parametrize("fast_clocks", [2, 3, 4, 12])
@pytest.mark.parametrize("half", [50, 60, 20])
def test_clock_that_speeds_up_is_no_glitch(half, fast_clocks):
    bus = bus_with()
    bus.clocks(32 - fast_clocks)
    bus.retime({"clock_high": half, "clock_low": half})
    bus.clocks(fast_clocks, latch=True)
    assert findings(Saved(bus).events()) == []


def test_read_back_says_nothing_about_the_chain():
    bus = BusController()
    for _ in range(3):
        bus.send([0], le_clocks=5)
        bus.send([0, 0], le_clocks=1)
    for word in range(3):
        bus.send([word], le_clocks=1)
    found = Saved(bus).events()
    assert of_type(found, "finding") == []
    assert {len(event["words"]["sdi"]) for event in of_type(found, "outputs")} == {1}


@pytest.mark.parametrize("chips", [0, 2])
@pytest.mark.parametrize("level", ["low", "high"])
def test_sdo_that_never_moves_is_one_note(level, chips):
    found = Saved(bus_with(sdo="stuck-" + level)).events(chips=chips)
    assert (findings(found), findings(found, "note")) == ([], ["sdo-still"])
    assert "stays " + level in texts(found, "sdo-still")[0]


@pytest.mark.parametrize(("rext", "fires"), [(410, True), (415, False)])
def test_highest_current_of_the_ru5024(rext, fires):
    assert findings(Saved(bus_with("ru5024")).events(rext=rext)) == ["current-range"] * fires


def test_sdo_mismatch_is_not_proven_if_sdo_moves_with_the_clock():
    bus = bus_with(sdo="damaged", timing=Timing(sdo_delay=1, clock_high=99, clock_low=101))
    bus.wait(5)
    found = Saved(bus, Analyzer(samplerate=20_000_000, start=20)).events(chips=2)
    assert (set(findings(found, "warning")), findings(found, "error")) == ({"sdo-mismatch"}, [])


@pytest.mark.parametrize("le_clocks", [4, 9])
def test_other_read_commands(le_clocks):
    bus = bus_with()
    bus.send([0, 0], le_clocks=le_clocks)
    bus.send([0, 0, 0, 0])
    assert findings(Saved(bus).events()) == []


def test_chips_that_latch_with_le_3():
    """A short command is no fault, but a short row is."""
    bus = BusController(chips=2)
    for words in WORDS:
        bus.send(words, le_clocks=3)
    bus.clocks(14, le_clocks=14, latch=True)
    assert findings(Saved(bus).events()) == []
    bus.clocks(30, le_clocks=3, latch=True)
    assert findings(Saved(bus).events()) == ["bit-count"]


def test_narrow_latch_after_a_whole_transfer_is_no_glitch():
    bus = bus_with()
    bus.retime({"le_width": 10})
    bus.send([1, 2])
    assert findings(Saved(bus).events()) == []


def test_last_three_clocks_at_twice_the_speed_are_no_glitch():
    """Their two periods add up to one usual period, as those of a spike do."""
    bus = bus_with()
    bus.clocks(29)
    bus.wait(50)
    bus.retime({"clock_high": 50, "clock_low": 50})
    bus.clocks(3, latch=True)
    assert findings(Saved(bus).events()) == []


@pytest.mark.parametrize(("le_clocks", "times"), [(3, 1), (3, 4), (1, 1)])
def test_idle_clocks_between_frames_are_no_chain(le_clocks, times):
    """The capture starts while a gray-scale chip is only being clocked."""
    bus = BusController(chips=2)
    for _ in range(times):
        bus.clocks(200, le_clocks=le_clocks, latch=True)
    for words in WORDS:
        bus.send(words, le_clocks=1)
    assert findings(Saved(bus).events()) == []
