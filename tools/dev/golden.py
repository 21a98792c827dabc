"""Regenerates the golden traces and expected events in captures/ from their scenarios."""

from pathlib import Path

from ledscope.model import load_scenario

CAPTURES = Path(__file__).resolve().parents[2] / "captures"
SCENARIOS = sorted(path for path in CAPTURES.glob("*.toml") if path.name != "real.toml")

if __name__ == "__main__":
    for scenario in SCENARIOS:
        load_scenario(scenario).save(scenario.with_suffix(".vcd"))
