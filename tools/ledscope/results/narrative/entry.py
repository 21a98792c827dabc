"""One line of the narrative, and what a line that stands for several must still tell."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ...terminal import counted
from .units import between, instant

# Different contents are counted up to here, to bound the memory.
_MOST_CONTENTS = 1000


@dataclass
class Variation:
    """How entries that are alike differ."""

    spans: dict[tuple[str, str], tuple[float, float]] = field(default_factory=dict)
    subject: str = ""  # what the contents are: "data" or "picture"
    contents: set[int] = field(default_factory=set)  # digests
    changes: int = 0  # entries whose content is not that of the one before
    first_change: int = 0  # sample

    def measure(self, name: str, unit: str, value: float | None) -> None:
        if value is not None:
            low, high = self.spans.get((name, unit), (value, value))
            self.spans[name, unit] = min(low, value), max(high, value)

    def add(self, other: "Variation") -> None:
        for (name, unit), span in other.spans.items():
            for value in span:
                self.measure(name, unit, value)
        self.subject = self.subject or other.subject
        if len(self.contents) < _MOST_CONTENTS:
            self.contents |= other.contents
        if not self.changes:
            self.first_change = other.first_change
        self.changes += other.changes

    def measures(self) -> list[str]:
        return [f"{name} {between(*span, unit)}" for (name, unit), span in self.spans.items()]

    def beyond(self, shown: "Variation", samplerate: int) -> list[str]:
        """What the lines that were shown do not tell."""
        parts = [text for text in self.measures() if text not in shown.measures()]
        if self.changes:
            when = instant(self.first_change, samplerate)
            text = f"the {self.subject} changes once, at {when}"
            if self.changes > 1:
                text = f"the {self.subject} changes {counted(self.changes, 'time')} from {when}"
            if len(self.contents) < min(self.changes, _MOST_CONTENTS):
                text += f", among {counted(len(self.contents), 'version')}"
            parts.append(text)
        elif self.contents:
            parts.append(f"the same {self.subject}")
        return parts


@dataclass
class Entry:
    """Entries with equal keys are alike, and may be folded."""

    start: int
    end: int
    text: str  # It may have several lines.
    key: Hashable
    noun: str = ""  # what it is one of, as in "34 more frames"
    tone: str = ""  # a finding's severity, or "fold"
    variation: Variation = field(default_factory=Variation)
