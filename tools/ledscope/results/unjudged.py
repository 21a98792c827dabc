"""What a capture left unjudged, why, and how to get it judged."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from ..chips import stacks
from ..formats.events import Event

# After one of these, led_panel has no rows to judge.
_PANEL_STOPPERS = ("wrong-chip", "needs-chip", "too-few-row-lines", "layout-mismatch", "never-lit")


@dataclass(frozen=True)
class Unjudged:
    """One thing that a verdict says nothing about. Options are in backticks, as in findings."""

    subject: str
    reason: str
    remedy: str


@dataclass
class Evidence:
    """What the decoders had to go by, and what came of it."""

    chip: str
    pins: Collection[str]
    samplerate: int
    options: Collection[str]  # the names of those that were given
    rules: set[str] = field(default_factory=set)
    event_types: set[str] = field(default_factory=set)
    margins: list[Event] = field(default_factory=list)
    has_complete_frame: bool = False

    def add(self, event: Event) -> None:
        self.event_types.add(event["type"])
        if event["type"] == "finding":
            self.rules.add(event["rule"])
        elif event["type"] == "margin":
            self.margins.append(event)
        elif event["type"] == "frame" and event["decoder"] != "hx5042" and event["complete"]:
            self.has_complete_frame = True  # A frame of hx5042 is only one row of a scan.


def has_row_lines(pins: Collection[str]) -> bool:
    """B alone does not count: beside R and G, it is blue."""
    return any(line in pins for line in "acde")


def what_was_not_judged(evidence: Evidence) -> list[Unjudged]:
    if evidence.chip == "ln5924":
        return list(_timing(evidence))
    light = _gray_light if stacks.has_gray_clock(evidence.chip) else _on_off_light
    return [*_timing(evidence), *_commands(evidence), *light(evidence), *_chain(evidence)]


def _timing(evidence: Evidence) -> Iterator[Unjudged]:
    chip = evidence.chip
    by_hand = "Compare the capture with its datasheet"
    if not evidence.samplerate:
        yield Unjudged("timing", "the capture has no sample rate", "Save it with its rate")
    elif chip in ("generic", "unknown"):
        remedy = f"Give `chip`; there are limits for {', '.join(stacks.chips_with_limits())}"
        yield Unjudged("timing", "no chip is named", remedy)
    elif chip == "hx5042":
        yield Unjudged("setup, hold and pulse widths", "only its clock rate is checked", by_hand)
    elif chip not in stacks.chips_with_limits():
        yield Unjudged("timing", f"ledscope has no limits for the {chip.upper()}", by_hand)
    undecided = [margin["rule"] for margin in evidence.margins if margin["verdict"] == "undecided"]
    if undecided:
        reason = "the measurement is too near the limit"
        yield Unjudged(", ".join(undecided), reason, "Sample faster, or leave more margin")


def _commands(evidence: Evidence) -> Iterator[Unjudged]:
    if evidence.chip in ("generic", "unknown"):
        yield Unjudged(
            "any commands", "no chip is named", "`ledscope info` lists the chips that fit"
        )
    elif stacks.has_registers(evidence.chip) and not evidence.event_types & {"register", "config"}:
        yield Unjudged("the chip's settings", "no register is written", "Capture the power-up")


def _on_off_light(evidence: Evidence) -> Iterator[Unjudged]:
    # A probed OE that only mirrors another pin is ignored too.
    if "oe" not in evidence.pins or "oe-not-probed" in evidence.rules:
        missing = "OE" if has_row_lines(evidence.pins) else "OE and any row lines"
        yield Unjudged("light", "OE is not probed", f"Probe {missing}, and name them with --map")
    else:
        yield from _rows(evidence)


def _gray_light(evidence: Evidence) -> Iterator[Unjudged]:
    if "gclk" not in evidence.pins:
        yield Unjudged("the gray clock", "GCLK is not probed", "Probe it, and name it with --map")
    if evidence.chip == "hx5042":
        yield from _rows(evidence)
        return
    reason = f"the {evidence.chip.upper()} times its own light"
    yield Unjudged("blanking and evenness of rows", reason, "Look at the panel")
    if not evidence.has_complete_frame:
        yield Unjudged("gray data", "no frame is complete", "Capture from one VSYNC to the next")


def _rows(evidence: Evidence) -> Iterator[Unjudged]:
    stoppers = [rule for rule in _PANEL_STOPPERS if rule in evidence.rules]
    if stoppers:
        yield Unjudged("light", f"{stoppers[0]} was found", "Mend that first")
    elif not has_row_lines(evidence.pins):
        remedy = "If the board scans rows, probe them, and name them with --map"
        yield Unjudged("the light of rows", "no row line is probed", remedy)
    elif not evidence.has_complete_frame:
        yield Unjudged("evenness of rows", "no frame is complete", "Capture three frames or more")


def _chain(evidence: Evidence) -> Iterator[Unjudged]:
    if "sdo" not in evidence.pins:
        yield Unjudged("the far end of the chain", "SDO is not probed", "Probe it at the last chip")
    elif "sdo-still" in evidence.rules:
        yield Unjudged("the far end of the chain", "SDO never moves", "Check its probe")
    if stacks.has_current_range(evidence.chip) and "rext" not in evidence.options:
        yield Unjudged("current", "the resistor is not known", "Give `rext`")
