"""For each rule, the pins that show it and how it is marked."""

from collections.abc import Callable
from dataclasses import dataclass

from ...surveying.lanes import LANES
from ...surveying.rows import LINES as ROW_LINES
from . import bus, dimmer, panel
from .bus import Interval
from .cutting import Cut
from .dimmer import CTRL
from .scene import Case, Mark, Scene

_CLK, _LE, _OE, _SDO = ("clk",), ("le",), ("oe",), ("sdo",)
_BUS = ("clk", *LANES, "le")
_SCAN = ("oe", "le", *ROW_LINES)


def _around(case: Case) -> tuple[int, int]:
    reach = case.es - case.ss + 8
    return min(case.ss, case.at) - reach, case.es + reach


def _around_pulse(case: Case) -> tuple[int, int]:
    """A dimmer's limit may be far longer than the pulse, but is never over a millisecond."""
    reach = 2 * (case.es - case.ss) + 3 * case.samplerate // 1000 + 8
    return case.ss - reach, case.es + reach


def _whole(case: Case, cut: Cut) -> Scene:
    margin = (case.es - case.ss) / 10 + 3
    return Scene(case.ss - margin, case.es + margin)


def _before_command(case: Case) -> tuple[int, int]:
    """A command of three clocks needs many times its length to show the words before it."""
    length = case.es - case.ss + 1
    return case.ss - 12 * length, case.es + length


def _after_loading(case: Case) -> tuple[int, int]:
    """The finding is one moment; 5 us hold several periods of any usual GCLK."""
    reach = case.samplerate // 200_000 + 50
    return case.ss - reach, case.es + reach


def _all_of_it(case: Case, cut: Cut) -> Scene:
    return Scene(cut.start, cut.end)


def _unprepared_write(case: Case, cut: Cut) -> Scene:
    return Scene(cut.start, _whole(case, cut).end, Mark(case.ss, case.es, "the ignored write"))


def _miscounted(case: Case, cut: Cut) -> Scene:
    count = case.number(r"(\d+) data latch")
    command = "VSYNC" if "VSYNC" in case.finding["text"] else "global latch"
    latches = "data latch" if count == 1 else "data latches"
    label = command if count is None else f"{command} after {count} {latches}"
    return Scene(cut.start, cut.end, Mark(case.es, case.es, label))


def _opening(case: Case, cut: Cut) -> Scene:
    """As many edges as can be told apart."""
    edges = cut.edges(list(cut.lines))
    edges = edges[edges >= case.ss][:64]
    if len(edges) < 2:
        return _whole(case, cut)
    margin = int(edges[-1] - edges[0]) / 20 + 1
    return Scene(int(edges[0]) - margin, int(edges[-1]) + margin)


@dataclass(frozen=True)
class Subject:
    """What to cut for a rule, and how to find its scene in the cut."""

    pins: tuple[str, ...]
    mark: Callable[[Case, Cut], Scene | None] = _whole
    span: Callable[[Case], tuple[int, int]] = _around

    def scene(self, case: Case, cut: Cut) -> Scene:
        """Unmarked if the edges are not there, as when the glitch filter has dropped some."""
        return self.mark(case, cut) or _whole(case, cut)


def _timed(pins: tuple[str, ...], interval: Interval) -> Subject:
    return Subject(pins, interval, interval.span)


def _pulsed(mark: Callable[[Case, Cut], Scene | None]) -> Subject:
    return Subject(CTRL, mark, _around_pulse)


SUBJECTS = {
    # shift_latch
    "clk-rate": Subject(_CLK, bus.clock_rate),
    "clk-width": _timed(_CLK, Interval("pulse", _CLK, _CLK, ends_at_place=True)),
    "le-width": _timed(_CLK + _LE, Interval("pulse", _LE, _LE)),
    "oe-width": _timed(_OE, Interval("pulse", _OE, _OE)),
    "sdi-setup": _timed(
        _CLK + LANES, Interval("setup", LANES, _CLK, ends_at_place=True, limit_counts_back=True)
    ),
    "sdi-hold": _timed(_CLK + LANES, Interval("hold", _CLK, LANES)),
    "le-setup": _timed(_CLK + _LE, Interval("setup", _LE, _CLK, limit_counts_back=True)),
    "le-hold": _timed(_CLK + _LE, Interval("hold", _CLK, _LE, ends_at_place=True)),
    "sdo-delay": _timed(
        _CLK + _SDO, Interval("delay", _CLK, _SDO, ends_at_place=True, is_maximum=True)
    ),
    "data-at-edge": Subject(_CLK + LANES, bus.SAME_SAMPLE_DATA),
    "le-at-edge": Subject(_CLK + _LE, bus.SAME_SAMPLE_LE),
    "latch-before-data": Subject(_BUS, bus.early_latch),
    "clock-during-latch": Subject(_CLK + _LE, bus.latch_length),
    "bit-count": Subject(_BUS, bus.clock_count, bus.span_of_full_transfer),
    "glitch": Subject(_CLK + _LE, bus.GLITCH),
    "sdo-mismatch": Subject(("clk", "sdi", "sdo", "le")),
    "sdo-still": Subject(("clk", "sdi", "sdo", "le")),
    "no-latch": Subject(_BUS),
    "no-clock": Subject(_BUS, _opening),
    "transfer-too-long": Subject(_CLK + _LE),
    "undersampled": Subject(_BUS, _opening),
    # hx5042 and le_command
    "unknown-command": Subject(_CLK + _LE, bus.latch_length),
    "ignored-latch": Subject(_CLK + _LE, bus.latch_length),
    "stays-dark": Subject(_CLK + _LE, bus.latch_length),
    "reset-not-enabled": Subject(_CLK + _LE, bus.latch_length),
    "write-not-enabled": Subject(_BUS, _unprepared_write),
    "missing-preamble": Subject(_BUS, _unprepared_write),
    "short-write": Subject(_BUS, bus.clock_count, bus.span_of_full_transfer),
    "latch-count": Subject(_CLK + _LE, _miscounted, _before_command),
    "load-mode": Subject(_CLK + _LE, _miscounted, _before_command),
    "wrong-chip": Subject(_CLK + _LE),
    "readback-mismatch": Subject(("clk", "sdo", "le")),
    "chips-differ": Subject(_BUS),
    "both-edges": Subject(_BUS),
    "gray-overflow": Subject(_BUS),
    "gclk-stopped": Subject(("clk", "le", "gclk"), _all_of_it, _after_loading),
    "mid-cycle-sync": Subject(("clk", "le", "gclk")),
    "gclk-count": Subject(("gclk", "oe", *ROW_LINES), bus.gray_clock_count),
    # led_panel
    "ghosting": Subject(_SCAN, panel.ghosting),
    "uneven-rows": Subject(("oe", *ROW_LINES), panel.uneven_row),
    "reversed-polarity": Subject(_SCAN, _opening),
    "rows-never-selected": Subject(("oe", *ROW_LINES)),
    "too-few-row-lines": Subject(_SCAN),
    "needs-chip": Subject(_CLK + _LE),
    "never-lit": Subject(("le", "oe")),
    "all-dark": Subject(_BUS),
    # step_dimmer and ln5924
    "ready-time": _pulsed(dimmer.ready_time),
    "pulse-width": _pulsed(dimmer.pulse_width),
    "undefined-low": _pulsed(dimmer.undefined_low),
    "ambiguous-gap": _pulsed(dimmer.ambiguous_gap),
    "too-many-pulses": _pulsed(dimmer.pulse_count),
    "pwm-as-pulses": _pulsed(dimmer.counted_pwm),
    "pwm-rate": _pulsed(dimmer.pwm_rate),
    "burst-cut-off": _pulsed(dimmer.cut_off),
    "level-unknown": Subject(CTRL),
}

# These are about settings or the probes, which no stretch of the capture shows.
WITHOUT_A_PLACE = frozenset(
    {
        "bad-option",
        "current-range",
        "layout-mismatch",
        "mirrored-pin",
        "no-sample-rate",
        "oe-not-probed",
        "sample-rate",
    }
)
