import random

import pytest

from harness import (
    CAPTURES,
    Saved,
    annotations,
    assert_agrees,
    by_engine,
    events,
    findings,
    in_process,
    of_type,
    stack_for,
)
from ledscope.model import Analyzer, StepDimmerController

US = 1000


def stepped(chip, count, ready=300 * US, **times):
    dimmer = StepDimmerController(chip)
    dimmer.enable(ready)
    dimmer.pulses(count, **times)
    return dimmer


def codes(found):
    return [event["code"] for event in of_type(found, "level")]


@pytest.mark.parametrize(
    ("chip", "steps", "lowest_ma"), [("aw9364", 16, 1.25), ("ktd253", 32, None)]
)
def test_every_level_and_the_wrap(chip, steps, lowest_ma):
    found = Saved(stepped(chip, steps + 1)).events()
    assert codes(found) == [*range(steps), 0, 1]
    lowest = of_type(found, "level")[steps - 1]
    assert (lowest["current_ma"], lowest["share"]) == (lowest_ma, 1 / steps)


def test_annotations():
    stack = "step_dimmer:ctrl=CTRL:chip=ktd253"
    texts = annotations(CAPTURES / "ktd253_steps.vcd", stack, "pulse:enable:level:off")
    assert texts[:5] == ["Shut down", "Enable", "Code 0: 32/32", "Step down", "Code 1: 31/32"]
    assert texts.count("Wrap to full") == 1


@pytest.mark.parametrize(("start_us", "first"), [(3000, [None] * 3), (4100, [None] * 2)])
def test_level_is_unknown_until_a_whole_shutdown(start_us, first):
    dimmer = stepped("aw9364", 2)
    dimmer.shutdown()
    dimmer.enable()
    found = Saved(dimmer, Analyzer(start=start_us * US)).events()
    assert codes(found) == [*first, 0]
    assert findings(found, "error", "warning", "note") == ["level-unknown"]


@pytest.mark.parametrize(
    ("low_us", "code", "rules"),
    [(500, 1, []), (502, None, ["undefined-low"]), (2498, None, ["undefined-low"]), (2500, 0, [])],
)
def test_step_undefined_low_and_shutdown(low_us, code, rules):
    found = Saved(stepped("aw9364", 1, low=low_us * US)).events()
    assert (codes(found), findings(found)) == ([0, code], rules)


def test_a_drivers_waits_give_no_error_and_no_margin():
    dimmer = stepped("ktd253", 1, ready=100, low=100)
    dimmer.pulses(1, low=200 * US)
    found = Saved(dimmer).events()
    assert findings(found, "warning") == ["ready-time", "pulse-width", "undefined-low"]
    assert not findings(found, "error") and not of_type(found, "margin")


def test_a_slow_fade_is_not_pwm():
    assert findings(Saved(stepped("aw9364", 40, high=10_000 * US)).events()) == []


@pytest.mark.parametrize("chip", ["aw9364", "ktd253"])
@pytest.mark.parametrize("seed", range(4))
def test_random_traffic_in_both_hosts(chip, seed):
    chance, dimmer = random.Random(seed), StepDimmerController(chip)
    for _ in range(8):
        dimmer.enable(chance.randrange(30, 900) * US)
        dimmer.pulses(chance.randrange(25), low=chance.choice([2, 90, 400, 900]) * US)
        if chance.random() < 0.5:
            dimmer.shutdown(chance.choice([4000, 9000]) * US)
    trace = Saved(dimmer, Analyzer(start=chance.randrange(9000) * US))
    stack = stack_for(trace.recording)
    found = events(trace.path, stack)
    assert_agrees(found, trace.recording.events, "step_dimmer")
    assert by_engine(trace.path, stack)[0] == [e | {"decoder": "step_dimmer"} for e in found]


def test_people_are_told_the_level_after_each_burst():
    trace = (CAPTURES / "aw9364_steps.vcd", "--chip", "aw9364")
    lines = in_process("decode", *trace, "--format", "pretty").stdout.splitlines()
    assert [line.split("  level ")[1] for line in lines if "pulses" in line] == [
        "3: 16.25 mA, after 3 pulses",
        "2: 17.5 mA, after 15 pulses",
    ]
    assert "Showed: 7 states" in in_process(*trace).stdout  # off, 0, 3, 2, off, 0, 1


def test_the_last_level_is_drawn_once():
    dimmer = stepped("aw9364", 2)
    dimmer.wait(5000 * US)
    trace = Saved(dimmer)
    assert (
        annotations(trace.path, stack_for(trace.recording), "level").count("Code 2: 17.5 mA") == 1
    )
