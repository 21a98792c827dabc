"""Every golden trace, through sigrok-cli, against what the simulated chip made of it."""

import json

import pytest

from golden import SCENARIOS
from harness import CAPTURES, assert_agrees, events, findings, stack_for, top
from ledscope.model import load_scenario

# The errors and warnings that each scenario sets out to cause. All others have none.
FINDINGS = {
    "ru5024_short_transfer": ["bit-count", "bit-count", "clock-during-latch"],
    "hx5042_firmware_habits": ["reset-not-enabled", "load-mode", "load-mode"],
    "hx5042_rejected": [
        "write-not-enabled",
        "reset-not-enabled",
        "write-not-enabled",
        "unknown-command",
    ],
    "aw9364_faults": ["ready-time", "pulse-width", "undefined-low", "pwm-as-pulses"],
    "ln5924_faults": ["pulse-width", "ambiguous-gap", "too-many-pulses"],
}
each_scenario = pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.stem)


@each_scenario
def test_golden_files_are_fresh(scenario):
    recording = load_scenario(scenario)
    stale = "run `make golden`"
    assert scenario.with_suffix(".vcd").read_text() == recording.trace.to_vcd(), stale
    assert scenario.with_suffix(".expected.jsonl").read_text() == recording.expected_text(), stale


def test_every_trace_has_a_scenario():
    assert {path.stem for path in CAPTURES.glob("*.vcd")} == {path.stem for path in SCENARIOS}


@each_scenario
def test_decoders_agree_with_the_chip(scenario):
    lines = scenario.with_suffix(".expected.jsonl").read_text().splitlines()
    header, *expected = map(json.loads, lines)
    options = {k: v for k, v in header["options"].items() if k not in ("layout", "row_select")}
    if scenario.stem != "generic_20bit_cut":  # Its first transfer is too short to tell.
        options.pop("chips", None)
    stack = stack_for(load_scenario(scenario), **options)
    assert expected
    for decoder in {event["decoder"] for event in expected}:
        found = events(scenario.with_suffix(".vcd"), stack, decoder)
        assert_agrees(found, expected, decoder)
        caused = FINDINGS.get(scenario.stem, []) if decoder == top(stack) else []
        assert findings(found) == caused
