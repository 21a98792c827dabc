import pytest

from harness import Saved, findings, of_type
from ledscope.model import Analyzer, Hx5042Controller, Timing
from rule_examples.hx5042 import configured

GRAY = [list(range(1000, 1016))]


@pytest.mark.parametrize(
    ("bit_15", "load", "latches", "errors", "warnings", "frames"),
    [
        (False, "15+1", 14, ["latch-count"], [], 0),
        (False, "15+1", 15, [], [], 1),
        (False, "16+1", 16, [], ["load-mode"], 1),
        (False, "15+1", 17, ["latch-count"], [], 0),
        (True, "15+1", 15, ["load-mode"], [], 0),
        (True, "16+1", 15, ["latch-count"], [], 0),
        (True, "16+1", 16, [], [], 1),
        (True, "16+1", 17, ["latch-count"], [], 0),
    ],
)
def test_load_sequence(bit_15, load, latches, errors, warnings, frames):
    chips = configured({"sixteen_latches": bit_15})
    chips.frame(GRAY, load, latches=latches)
    chips.frame(GRAY, "16+1" if bit_15 else "15+1")
    found = Saved(chips).events()
    assert (findings(found, "error"), findings(found, "warning")) == (errors, warnings)
    assert [event["gray"] for event in of_type(found, "frame")] == [GRAY] * (frames + 1)


@pytest.mark.parametrize(("sdo", "rules"), [("ok", []), ("stuck-high", ["readback-mismatch"])])
def test_read_back(sdo, rules):
    chips = configured(sdo=sdo)
    chips.read()
    chips.frame(GRAY)
    assert findings(Saved(chips).events()) == rules


@pytest.mark.parametrize(("other", "rules"), [(0x02B1, []), (0x06B0, ["chips-differ"])])
def test_chips_differ(other, rules):
    chips = Hx5042Controller(chips=2)
    chips.configure([0x02B0, other])
    assert findings(Saved(chips).events()) == rules


@pytest.mark.parametrize(("rext", "fires"), [(199, True), (200, False), (4501, True)])
def test_current_range(rext, fires):
    assert findings(Saved(configured()).events(rext=rext)) == ["current-range"] * fires


@pytest.mark.parametrize("allowed", [False, True])
def test_pwm_reset(allowed):
    chips = configured({"pwm_reset": allowed})
    chips.command("reset-pwm")
    assert findings(Saved(chips).events(), "warning") == ["reset-not-enabled"] * (not allowed)


@pytest.mark.parametrize("frames", [1, 2])
@pytest.mark.parametrize("periods", [0, 4])
def test_gclk_stands_still(periods, frames):
    chips = configured(gclk="gated")
    for _ in range(frames):
        chips.frame(GRAY)
        chips.run_gclk(periods)
    assert findings(Saved(chips).events()) == ["gclk-stopped"] * (0 if periods else frames)


@pytest.mark.parametrize(
    ("manual", "periods", "fires"), [(True, 65000, True), (True, 65536, False), (False, 500, False)]
)
def test_manual_sync(manual, periods, fires):
    config = {"pwm_reset": True, "manual_sync": manual}
    chips = configured(config, gclk="gated", timing=Timing(gclk_period=40))
    chips.command("reset-pwm")
    chips.run_gclk(periods)
    chips.frame(GRAY)
    assert findings(Saved(chips).events()) == ["mid-cycle-sync"] * fires


@pytest.mark.parametrize(("low", "fires"), [(16, True), (17, False)])
def test_clock_over_30_mhz(low, fires):
    chips = configured(timing=Timing(clock_high=17, clock_low=low, le_setup=10, le_hold=10))
    assert findings(Saved(chips).events()) == ["clk-rate"] * 2 * fires


def test_a_manual_latch_restarts_the_pwm_cycle():
    config = {"pwm_reset": True, "manual_sync": True}
    chips = configured(config, gclk="gated", timing=Timing(gclk_period=40))
    chips.command("reset-pwm")
    for periods in (1000, 65536):
        chips.run_gclk(periods)
        chips.frame(GRAY)
    (finding,) = of_type(Saved(chips).events(), "finding")
    assert "1000 GCLK into" in finding["text"]


@pytest.mark.parametrize(("word", "severity"), [(0x02B0, "error"), (0x7001, "warning")])
def test_read_back_that_differs_only_in_reserved_bits_is_a_warning(word, severity):
    chips = Hx5042Controller(sdo="stuck-low")
    chips.configure([word])
    chips.read()
    found = of_type(Saved(chips).events(), "finding")
    assert [(f["rule"], f["severity"]) for f in found] == [("readback-mismatch", severity)]


@pytest.mark.parametrize("le_clocks", [0, 1, 3, 7])
def test_a_plain_panel_is_the_wrong_chip(le_clocks):
    chips = Hx5042Controller(chips=2)
    for row in range(40):
        chips.send([row, 3 * row], le_clocks)
    found = Saved(chips).events()
    assert findings(found) == findings(found, "error") == ["wrong-chip"]


def test_repeated_global_latches_are_no_wrong_chip():
    chips = Hx5042Controller()
    for _ in range(40):
        chips.command("global-latch", [0xFFFF])
    for _ in range(16):
        chips.command("data-latch", [1])
    assert findings(Saved(chips).events()) == []


def test_manual_sync_allows_a_few_periods_of_slack():
    config = {"pwm_reset": True, "manual_sync": True}
    chips = configured(config, gclk="gated", timing=Timing(gclk_period=40))
    chips.command("reset-pwm")
    chips.run_gclk(65536 + 10)
    chips.frame(GRAY)
    assert findings(Saved(chips).events()) == []


def test_stray_latches_before_the_configuration_are_no_part_of_a_frame():
    chips = Hx5042Controller()
    for _ in range(40):
        chips.command("data-latch", [0])
    chips.configure([0x02B0])
    chips.frame(GRAY)
    found = Saved(chips).events()
    assert (findings(found), [e["gray"] for e in of_type(found, "frame")]) == ([], [GRAY])


@pytest.mark.parametrize(("low", "verdict"), [(10, "violated"), (20, "met")])
def test_clock_margin(low, verdict):
    chips = configured(timing=Timing(clock_high=20, clock_low=low, le_setup=10, le_hold=10))
    assert [margin["verdict"] for margin in of_type(Saved(chips).events(), "margin")] == [verdict]


def test_a_clock_that_the_samples_cannot_decide_is_no_error():
    """15 periods of 34 ns take 38 samples, and at 30 MHz they would take 37.5."""
    chips = Hx5042Controller(timing=Timing(clock_high=17, clock_low=17, le_setup=10, le_hold=20))
    chips.send([0], 0)
    found = Saved(chips, Analyzer(samplerate=75_000_000)).events()
    assert findings(found) == []
    assert [margin["verdict"] for margin in of_type(found, "margin")] == ["undecided"]
