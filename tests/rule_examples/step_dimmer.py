"""For each rule of step_dimmer, a function that returns the events of a trace with that fault."""

import json
import tempfile
from pathlib import Path

from harness import Saved, sigrok
from ledscope.model import Analyzer, StepDimmerController

US = 1000


def _steps(count, ready=300 * US, **times):
    chip = StepDimmerController()
    chip.enable(ready)
    chip.pulses(count, **times)
    return chip


def _no_sample_rate():
    """Raw samples, which carry no rate."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "samples.bin"
        path.write_bytes(bytes([0, 1, 1, 0, 1, 1]))
        decoder = ("-P", "step_dimmer:ctrl=0", "-B", "step_dimmer=events")
        output = sigrok("-I", "binary", "-i", path, *decoder)
    return [json.loads(line) for line in output.splitlines()]


EXAMPLES = {
    "bad-option": lambda: Saved(_steps(3)).events(chip="ln5924"),
    "level-unknown": lambda: Saved(_steps(3), Analyzer(start=4100 * US)).events(),
    "no-sample-rate": _no_sample_rate,
    "pulse-width": lambda: Saved(_steps(3, low=200)).events(),
    "pwm-as-pulses": lambda: Saved(_steps(40, low=100 * US, high=100 * US)).events(),
    "ready-time": lambda: Saved(_steps(3, ready=5 * US)).events(),
    "sample-rate": lambda: Saved(_steps(3, low=US), Analyzer(samplerate=10**6)).events(),
    "undefined-low": lambda: Saved(_steps(1, low=1000 * US)).events(),
}
