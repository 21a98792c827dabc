"""Each datasheet limit: a trace just beyond it, and a neighbour just inside."""

import pytest

from harness import Saved, findings, of_type
from ledscope.model import Analyzer, BusController, Timing
from ledscope.model.chips import PlainChip, rows_of

NANOSECOND = Analyzer(samplerate=10**9)
LIMITS = {row.name: row.limits for row in rows_of(PlainChip) if row.limits}
MINIMUMS = [
    (chip, *limit) for chip in LIMITS for limit in LIMITS[chip].minimum_ns.items() if limit[1]
]
DOUBTFUL = [(chip, *limit) for chip in LIMITS for limit in LIMITS[chip].doubtful_ns.items()]


def traffic(chip, rule, ns):
    timing = {
        "clk-width": {"clock_high": ns},
        "le-width": {"le_width": ns},
        "oe-width": {},
        "sdi-setup": {"data_setup": ns},
        "sdi-hold": {"data_setup": 200 - ns},
        "le-setup": {"le_setup": ns, "gap": 0},
        "le-hold": {"le_hold": ns},
    }[rule]
    bus = BusController(chip, oe="active-low", timing=Timing(**timing))
    bus.send([0xA5A5 >> 16 - bus.width])
    bus.send([0x5A5A >> 16 - bus.width])
    bus.light(ns if rule == "oe-width" else 1000)
    return bus


@pytest.mark.parametrize(("chip", "rule", "limit"), MINIMUMS)
def test_minimum(chip, rule, limit):
    beyond = Saved(traffic(chip, rule, limit - 1), NANOSECOND)
    assert set(findings(beyond.events(), "error")) == {rule}
    assert findings(beyond.events(chip="generic")) == []
    assert findings(Saved(traffic(chip, rule, limit), NANOSECOND).events(), "error") == []


@pytest.mark.parametrize(("chip", "rule", "higher"), DOUBTFUL)
def test_between_two_limits_is_a_warning(chip, rule, higher):
    found = Saved(traffic(chip, rule, higher - 1), NANOSECOND).events()
    assert (set(findings(found, "warning")), findings(found, "error")) == ({rule}, [])
    assert findings(Saved(traffic(chip, rule, higher), NANOSECOND).events()) == []


@pytest.mark.parametrize(("low", "fires"), [(19, True), (20, False)])
def test_clock_rate_is_averaged(low, fires):
    """At 100 MHz one period of 39 ns proves nothing, but a run of them does."""
    bus = BusController("ru5024", 4, timing=Timing(clock_high=20, clock_low=low))
    bus.send([1, 2, 3, 4])
    found = Saved(bus, Analyzer(samplerate=10**8)).events()
    assert ("clk-rate" in findings(found, "error")) == fires


def test_clock_rate_of_bytes_with_pauses():
    bus = BusController("tc5020", timing=Timing(clock_high=15, clock_low=15, byte_gap=2000))
    bus.send([1])
    assert "clk-rate" in findings(Saved(bus).events(), "error")


def test_finding_says_what_was_seen_expected_and_will_happen():
    found = of_type(Saved(traffic("ru5024", "le-width", 25), NANOSECOND).events(), "finding")
    assert found[0]["text"] == "LE high 25 ns, RU5024 needs 40 ns: the latch may be missed"


def test_rule_fires_once_a_transfer_with_its_count():
    found = of_type(Saved(traffic("ru5024", "clk-width", 12), NANOSECOND).events(), "finding")
    assert [(event["count"], event["worst"]) for event in found] == [(16, 12e-9)] * 2


def test_slow_sampling_is_one_note_and_its_advice_works():
    bus = traffic("ru5024", "le-width", 25)
    for _ in range(8):
        bus.send([0x1234])
    (note,) = of_type(Saved(bus, Analyzer(samplerate=40_000_000)).events(), "finding")
    assert (note["rule"], note["severity"]) == ("sample-rate", "note")
    assert "le-width" in note["text"]
    faster = Saved(bus, Analyzer(samplerate=note["needed_hz"])).events()
    assert set(findings(faster, "error")) == {"le-width"}


@pytest.mark.parametrize("chip", [row.name for row in rows_of(PlainChip)])
def test_the_decoder_judges_by_the_datasheets_limits_and_no_others(chip):
    bus = BusController(chip, oe="active-low", sdo="ok")
    for word in (0xA5A5, 0x5A5A):
        bus.send([word >> 16 - bus.width])
        bus.light(1000)
    judged = {e["rule"]: e["limit"] for e in of_type(Saved(bus, NANOSECOND).events(), "margin")}
    expected = {}
    if limits := LIMITS.get(chip):
        times = limits.minimum_ns | {"sdo-delay": limits.max_sdo_delay_ns}
        expected = {rule: ns * 1e-9 for rule, ns in times.items() if ns is not None}
        if limits.max_clock_hz:
            expected["clk-rate"] = limits.max_clock_hz
    assert judged == pytest.approx(expected)


def test_margins():
    found = Saved(traffic("ru5024", "le-width", 25), NANOSECOND).events()
    margins = {e["rule"]: (e["worst"], e["verdict"]) for e in of_type(found, "margin")}
    assert margins["le-width"] == (25e-9, "violated")
    assert margins["clk-rate"] == (5e6, "met")
    assert margins.keys() == {"clk-rate", *LIMITS["ru5024"].minimum_ns}


@pytest.mark.parametrize(("ns", "fires"), [(29, True), (30, False)])
def test_le_hold_at_the_fall(ns, fires):
    """With a clock under LE, only its fall is close behind a clock."""
    bus = BusController("tc5020", timing=Timing(le_hold=ns))
    bus.send([1], le_clocks=1)
    assert findings(Saved(bus, NANOSECOND).events(), "error") == ["le-hold"] * fires


@pytest.mark.parametrize(("ns", "fires"), [(14, True), (15, False)])
def test_le_setup_at_the_rise(ns, fires):
    bus = BusController("ru5024", timing=Timing(le_setup=ns))
    bus.send([1], le_clocks=1)
    assert findings(Saved(bus, NANOSECOND).events(), "error") == ["le-setup"] * fires


@pytest.mark.parametrize("chip", [chip for chip in LIMITS if LIMITS[chip].max_sdo_delay_ns])
@pytest.mark.parametrize(("late", "verdict"), [(-1, "met"), (0, "undecided"), (1, "violated")])
def test_sdo_delay(chip, late, verdict):
    ns = LIMITS[chip].max_sdo_delay_ns + late
    bus = BusController(chip, sdo="ok", timing=Timing(sdo_delay=ns))
    bus.send([0xA5A5])
    bus.send([0x1234])
    trace = Saved(bus, NANOSECOND)
    found = trace.events()
    assert set(findings(found, "error")) == ({"sdo-delay"} if verdict == "violated" else set())
    (margin,) = [event for event in of_type(found, "margin") if event["rule"] == "sdo-delay"]
    assert (margin["worst"], margin["verdict"]) == (pytest.approx(ns * 1e-9), verdict)
    assert findings(trace.events(chip="generic")) == []


@pytest.mark.parametrize(
    ("ns", "verdict"),
    [(34, "violated"), (35, "undecided"), (45, "undecided"), (50, "undecided"), (51, "met")],
)
def test_margin_is_met_only_a_sample_beyond_the_higher_limit(ns, verdict):
    found = Saved(traffic("tc5020", "oe-width", ns), NANOSECOND).events()
    assert {e["rule"]: e["verdict"] for e in of_type(found, "margin")}["oe-width"] == verdict


def test_sample_rate_is_noted_once_though_more_limits_turn_undecided():
    bus = traffic("ru5024", "le-width", 25)
    bus.light(250)
    bus.retime({"le_hold": 25})
    bus.send([1])
    assert findings(Saved(bus, Analyzer(samplerate=40_000_000)).events(), "note") == ["sample-rate"]


def test_sdo_that_changes_long_after_a_clock_is_no_delay():
    bus = BusController("ru5024", sdo="ok", timing=Timing(sdo_delay=5000, gap=9000))
    bus.send([0x8000])
    bus.clocks(0, latch=True)
    assert findings(Saved(bus).events()) == []
