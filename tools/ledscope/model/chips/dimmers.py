"""Backlight drivers with one control pin."""

from dataclasses import dataclass

from .row import Chip


@dataclass(frozen=True, kw_only=True)
class PulseDimmer(Chip):
    """One control pin, whose bursts of pulses choose the current as on the LN5924."""

    full_current_ma: float
    steps: int

    def level_ma(self, code: int) -> float:
        return (self.steps - code) / self.steps * self.full_current_ma


ROWS = (PulseDimmer(name="ln5924", source="LN5924 datasheet", full_current_ma=20, steps=16),)
