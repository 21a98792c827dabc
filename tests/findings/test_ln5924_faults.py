import pytest

from harness import Saved, findings, of_type
from ledscope.model import Analyzer, Ln5924Controller

US = 1000
FINE = Analyzer(samplerate=10**7)


@pytest.fixture
def chip():
    chip = Ln5924Controller()
    chip.enable()
    return chip


@pytest.mark.parametrize("half", ["low", "high"])
@pytest.mark.parametrize(
    ("ns", "fires"), [(4900, True), (5000, False), (30_000, False), (30_100, True), (39_900, True)]
)
def test_pulse_width(chip, half, ns, fires):
    chip.pulses(3, **{half: ns})
    assert findings(Saved(chip, FINE).events()) == ["pulse-width"] * fires


@pytest.mark.parametrize(("us", "fires"), [(40, True), (119, True), (199, True), (200, False)])
def test_ambiguous_high_gives_both_readings(chip, us, fires):
    chip.pulses(2, rest=us * US)
    chip.pulses(3)
    found = of_type(Saved(chip).events(), "finding")
    assert [(f["rule"], f["codes"]) for f in found] == [("ambiguous-gap", [3, 5])] * fires
    assert all("code 3 (16.25 mA), a slow one code 5 (13.75 mA)" in f["text"] for f in found)


@pytest.mark.parametrize(("us", "fires"), [(40, True), (199, True), (200, False)])
def test_ambiguous_low_gives_both_readings(chip, us, fires):
    chip.shutdown(us * US)
    chip.enable()
    found = of_type(Saved(chip).events(), "finding")
    assert [(f["rule"], f["codes"]) for f in found] == [("ambiguous-gap", [0, 1])] * fires


def test_pause_after_enabling_is_not_ambiguous():
    chip = Ln5924Controller()
    chip.enable(80 * US)
    chip.pulses(3)
    assert findings(Saved(chip).events()) == []


@pytest.mark.parametrize(("count", "code"), [(15, 15), (16, None)])
def test_too_many_pulses(chip, count, code):
    chip.pulses(count)
    found = Saved(chip).events()
    assert of_type(found, "level")[-1]["code"] == code
    assert findings(found) == ["too-many-pulses"] * (code is None)


@pytest.mark.parametrize(("rest", "codes"), [(15, [0]), (200, [0, 3])])
def test_burst_cut_off_by_shutdown(chip, rest, codes):
    chip.pulses(3, rest=rest * US)
    chip.shutdown()
    found = Saved(chip).events()
    assert [event["code"] for event in of_type(found, "level")] == codes
    assert findings(found) == ["burst-cut-off"] * (len(codes) == 1)


@pytest.mark.parametrize(
    ("high", "low", "rules"),
    [
        (25, 25, {"too-many-pulses", "pwm-as-pulses"}),
        (1980, 20, {"pwm-as-pulses"}),
        (1850, 150, {"pwm-as-pulses", "ambiguous-gap"}),
        (1800, 200, set()),
        (500, 500, set()),
        (490, 500, {"pwm-rate"}),
    ],
)
def test_pwm(high, low, rules):
    chip = Ln5924Controller()
    chip.pwm(high * US, low * US, 50)
    assert set(findings(Saved(chip, Analyzer(samplerate=10**6)).events())) == rules


def test_slow_sampling_is_a_note(chip):
    chip.pulses(3, low=20 * US, high=20 * US)
    found = Saved(chip, Analyzer(samplerate=100_000)).events()
    assert (findings(found), findings(found, "note")) == ([], ["sample-rate"])


@pytest.mark.parametrize(
    ("times", "worst", "verdict"),
    [({}, 15, "met"), ({"low": 90 * US}, 90, "violated"), ({"high": 60 * US}, 60, "violated")],
)
def test_margin_covers_every_counted_pulse(chip, times, worst, verdict):
    chip.pulses(3, **times)
    found = Saved(chip, FINE).events()
    (longest,) = [margin for margin in of_type(found, "margin") if margin["bound"] == "max"]
    assert (longest["worst"], longest["verdict"]) == (pytest.approx(worst / 1e6), verdict)
    assert "pulse-width" not in findings(found)


def test_the_gap_that_is_blamed_is_not_the_pause_after_enabling():
    chip = Ln5924Controller()
    chip.enable(80 * US)
    chip.pulses(2, rest=60 * US)
    chip.pulses(3)
    (finding,) = of_type(Saved(chip).events(), "finding")
    assert finding["text"].startswith("High for 60 us")


@pytest.mark.parametrize(("period_us", "is_pwm"), [(50_000, True), (51_000, False)])
def test_pwm_starts_at_20_hz(period_us, is_pwm):
    chip = Ln5924Controller()
    chip.pwm(10_000 * US, (period_us - 10_000) * US, 4)
    assert len(of_type(Saved(chip).events(), "pwm")) == 3 * is_pwm


def test_a_few_evenly_spaced_single_pulses_are_no_pwm(chip):
    for _ in range(3):
        chip.pulses(1)
    assert findings(Saved(chip).events()) == []


def test_periods_that_differ_by_a_fifth_are_no_pwm():
    chip = Ln5924Controller()
    for low in (1000, 1400, 1000, 1400):
        chip.pwm(1000 * US, low * US, 1)
    assert of_type(Saved(chip).events(), "pwm") == []


def test_pwm_that_is_too_fast_has_no_current():
    chip = Ln5924Controller()
    chip.pwm(300 * US, 300 * US, 4)
    assert [event["current_ma"] for event in of_type(Saved(chip).events(), "pwm")] == [None] * 3


def test_a_gap_that_all_chips_read_alike_is_not_reported(chip):
    """The last pulse is followed by a rest of 130 us, and then by a shutdown."""
    chip.pulses(2, rest=130 * US)
    chip.shutdown()
    chip.enable()
    assert findings(Saved(chip).events()) == []


def test_twenty_pulses_are_a_miscount_and_no_pwm(chip):
    chip.pulses(20)
    assert findings(Saved(chip).events()) == ["too-many-pulses"]


def test_pulse_width_gives_the_worst(chip):
    chip.pulses(2, low=4 * US, high=2 * US)
    (finding,) = of_type(Saved(chip, FINE).events(), "finding")
    assert (finding["count"], finding["worst"]) == (3, pytest.approx(2e-6))


@pytest.mark.parametrize(("rate", "notes"), [(250_000, ["sample-rate"]), (400_000, [])])
def test_sampling_needs_two_samples_for_the_shortest_pulse(chip, rate, notes):
    assert findings(Saved(chip, Analyzer(samplerate=rate)).events(), "note") == notes


def test_an_endless_burst_has_too_many_pulses_once(chip):
    chip.pulses(100)
    assert findings(Saved(chip).events()).count("too-many-pulses") == 1
