"""Which dimmer the survey takes for a lone channel."""

import pytest

from harness import CAPTURES, Saved, in_process, outside
from ledscope.chips import table
from ledscope.errors import OptionError
from ledscope.model import Analyzer, Ln5924Controller, StepDimmerController
from ledscope.surveying.decoding import Job

US = 1000


def setup_of(path):
    return Job(path, "auto", {}, {}).setup


def bursts(*counts, start=0, **times):
    dimmer = StepDimmerController()
    dimmer.enable()
    for count in counts:
        dimmer.pulses(count, **times)
    return Saved(dimmer, Analyzer(start=start))


def test_one_fits():
    trace = bursts(3, 2, low=300 * US, high=2 * US)
    assert setup_of(trace.path).chip == ("aw9364", "measured")
    assert setup_of(CAPTURES / "ln5924_pwm.vcd").chip == ("ln5924", "measured")


@pytest.mark.parametrize("start", [0, 4100 * US])
def test_several_read_the_same_levels(start):
    trace = bursts(3, 2, start=start)
    assert setup_of(trace.path).candidates == ("aw9364", "ktd253")
    result = in_process("check", trace.path)
    assert result.returncode == 0 and "margin" not in result.stdout


def test_one_burst_reads_the_same_on_all():
    trace = bursts(3, low=15 * US, high=15 * US)
    assert setup_of(trace.path).candidates == ("aw9364", "ktd253", "ln5924")


@pytest.mark.parametrize(
    ("counts", "ns", "offer"),
    [
        ((3, 2), 15 * US, "`chip=ln5924`, `chip=aw9364` or `chip=ktd253`"),
        ((10, 10), 2 * US, "give `chip=aw9364` or `chip=ktd253`"),
    ],
)
def test_several_read_different_levels(counts, ns, offer):
    trace = bursts(*counts, low=ns, high=ns)
    with pytest.raises(OptionError, match=offer):
        setup_of(trace.path)


def test_candidates_are_not_held_to_one_chips_limits():
    trace = bursts(3, low=15 * US, high=15 * US)
    report = in_process("check", trace.path).stdout
    assert "not judged: one chip's own limits" in report and "margin" not in report


def test_an_option_of_one_dimmer_chooses_it():
    trace = bursts(3, 2)
    assert Job(trace.path, "auto", {}, {"timeout": 60}).chip.id == "ln5924"


def test_none_fits():
    dimmer = Ln5924Controller()
    dimmer.enable()
    dimmer.pulses(3, low=2 * US)
    dimmer.shutdown(1000 * US)
    dimmer.enable()
    trace = Saved(dimmer)
    setup = setup_of(trace.path)
    assert setup.chip == ("ln5924", "assumed")
    assert "`chip=aw9364` or `chip=ktd253`" in setup.hints[0]


def test_a_faulty_ln5924_driver_is_not_passed_as_another_chips():
    result = in_process("check", CAPTURES / "ln5924_faults.vcd")
    assert result.returncode == 1 and "error too-many-pulses" in result.stdout
    assert "--chip aw9364" in " ".join(result.stdout.split())


def test_unknown_limits_do_not_excuse_a_fault():
    dimmer = StepDimmerController()
    dimmer.enable(ns=2 * US)
    dimmer.pulses(5)
    trace = Saved(dimmer)
    with pytest.raises(OptionError, match=r"AW9364 has ready-time.*`chip=aw9364` or `chip=ktd253`"):
        setup_of(trace.path)
    assert setup_of(CAPTURES / "aw9364_faults.vcd").chip == ("aw9364", "assumed")
    assert setup_of(CAPTURES / "ktd253_steps.vcd").chip == ("ktd253", "assumed")


def test_a_short_stretch_of_fast_pwm_is_no_burst_of_steps():
    dimmer = Ln5924Controller()
    dimmer.pwm(high=250 * US, low=250 * US, cycles=20)
    trace = Saved(dimmer, Analyzer(start=1100 * US, end=9000 * US))
    assert "warning pwm-rate" in in_process("check", trace.path).stdout


def test_a_chip_that_reads_no_level_is_only_a_hint():
    setup = setup_of(CAPTURES / "ln5924_levels.vcd")
    assert setup.chip == ("ln5924", "assumed")
    assert "`chip=aw9364`" in setup.hints[0]


@pytest.mark.parametrize(("low", "high"), [(1, 1), (10, 100), (50, 10), (10, 500), (100, 100)])
def test_sound_steps_raise_no_alarm_without_their_power_up(low, high):
    trace = bursts(9, 3, start=4100 * US, low=low * US, high=high * US)
    assert in_process("check", "--strict", trace.path).returncode == 0


@pytest.mark.parametrize("name", ["ln5924_low_90us.vcd", "dsview_ctrl.csv"])
def test_known_files(name):
    assert setup_of(outside("FILES", name)).chip.value == "ln5924"


def test_an_unknown_chip_gets_the_nearest_name():
    with pytest.raises(OptionError, match=r"mean aw9364\?.*`chip=generic`.*`chip=unknown`"):
        table.find("AW9346")
    with pytest.raises(OptionError) as error:
        table.find("ws2812")
    assert not any(chip.id in str(error.value) for chip in table.CHIPS.values() if chip.is_named)
