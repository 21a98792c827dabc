"""Gives bursts their meaning, by taking each through the chain and the checks."""

from functools import partial

from .chain import Chain
from .chips import CHIPS, current_ma
from .clock_rate import ClockRate
from .control import Control
from .edge_checks import EdgeChecks
from .mirrors import Suspect
from .output import Output
from .pins import CONTROL_MASK, GCLK, LANES, ROW_MASK, SDO, A, among
from .protocol_checks import ProtocolChecks
from .publisher import Publisher
from .records import Burst, Plan
from .sdo import SdoCheck
from .sdo_delay import SdoDelay
from .timing import Timing
from .typed import MYPY
from .voting import ChipCount
from .words import held_after, split

if MYPY:
    import packets


# OE windows that may wait for a latch before their timing is judged.
_MOST_WINDOWS = 4096


class Bus:
    """Hands each burst to the chain, the checks and the publisher.

    The gate calls `begin`, then the other public methods in the order of time.
    """

    def __init__(self, out: Output, options: dict, samplerate: int, probed: int) -> None:
        self._out = out
        self._glitch_filter = options["glitch_filter"]
        self._show_bits = out.annotating and options["show_bits"] == "yes"
        self._samplerate = samplerate
        chip = CHIPS.get(options["chip"])
        self._current_ma = current_ma(chip, options["rext"])
        self._chain = Chain(len(among(LANES, probed)), options["width"], options["chips"])
        self._lit_level = int(options["oe_polarity"] == "active-high")
        self._control = Control(out, probed, samplerate, self._lit_level)
        self._publisher = Publisher(out, self._chain, probed, self._current_ma, named=bool(chip))
        self._checks = ProtocolChecks(out, self._chain, chip, samplerate)
        self._timing = Timing(out, chip, samplerate) if chip and samplerate else None
        self._control.keep_windows = self._timing is not None
        self._sdo = SdoCheck(out, self._chain, plain_latch=chip is not None)
        rising = options["clock_edge"] == "rising"
        self._sdo_delay = None  # type: SdoDelay | None
        if chip and samplerate and rising and probed & 1 << SDO:
            self._sdo_delay = SdoDelay(out, chip, samplerate)
        self._edge_checks = EdgeChecks(out, samplerate, rising=rising)
        self._mirrors = []  # type: list[Suspect]
        self._now = 0
        self._last_latch = -1
        # Rounded up: a pulse is dropped if it is shorter than the option.
        samples = -(-options["glitch_filter"] * samplerate // 10**9)
        self.plan = Plan(
            probed=probed,
            active=int(rising),
            timed=self._timing is not None,
            controls=probed & CONTROL_MASK | (1 << SDO if self._sdo_delay else 0),
            filter=samples if samples > 1 else 0,
        )

    def begin(self, pins: int) -> None:
        self._control.begin(pins)
        if self._sdo_delay:
            self._sdo_delay.begin(pins)
        self._out.forward(0, 0, "START", self._start_packet())
        self._checks.settings(self._current_ma, self._glitch_filter)

    def mirrored(self, sample: int, mirrors: "list[Suspect]") -> None:
        """From here on, these pins and no others are taken for a copy of another."""
        if mirrors == self._mirrors:
            return
        for one in self._mirrors + mirrors:
            if (one in mirrors) != (one in self._mirrors):
                self._checks.mirror(sample, one, disproved=one not in mirrors)
        self._out.draw_findings()
        self._mirrors = mirrors
        ignored = {1 << one.pin for one in mirrors if not one.may_be_meant}
        self._control.probed = self.plan.probed & ~sum(ignored)
        self._publisher.show_only(self._control.probed)

    def undersampled(self, ss: int, es: int, sign: str) -> None:
        self._checks.undersampled(ss, es, sign)
        self._out.draw_findings()
        self._last_latch = es

    def unreadable(self, burst: Burst) -> None:
        """A transfer of an undersampled capture: only its apparent length is shown."""
        if self._out.annotating:
            self._publisher.annotator.unreadable(self._first_sample(burst), burst.end, burst.clocks)
        self._last_latch = burst.end

    def idle(self, sample: int) -> None:
        self._now = sample
        self._judge_windows()
        self._checks.idle(sample)
        self._out.draw_findings()
        self._out.forward(sample, sample, "IDLE", {})

    def control(self, sample: int, pins: int, gclks: int) -> None:
        if self._sdo_delay:
            self._sdo_delay.follow(sample, pins)
        self._control.change(sample, pins, gclks)
        if len(self._control.windows) >= _MOST_WINDOWS:
            self._judge_windows()

    def overflow(self, ss: int, sample: int) -> None:
        self._checks.overflow(ss, sample)
        self._out.draw_findings()

    def filtered(self, sample: int) -> None:
        self._checks.filtered.append(sample)
        del self._checks.filtered[_MOST_WINDOWS:]

    def latch(self, burst: Burst, detailed: bool) -> None:
        """If `detailed`, the burst has every edge of clock and data."""
        ss = self._first_sample(burst)
        self._chain.vote(burst.clocks, burst.le_clocks)
        self._shift(ss, burst)
        if burst.clocks:
            self._edge_checks.latch(ss, burst, self._last_latch, detailed)
        self._checks.latch(ss, burst, self._last_latch)
        self._publisher.latched(ss, burst)
        self._last_latch = burst.end

    def finish(self, burst: Burst) -> None:
        """The capture has ended; `burst` holds what came after the last latch."""
        ss, out, es = self._first_sample(burst), self._out, max(burst.end, self._now)
        if burst.clocks:
            self._shift(ss, burst)
        self._publisher.unlatched(ss, burst)
        self._control.finish(es)
        self._judge_windows()
        self._checks.finish(ss, burst, self._last_latch)
        if self._timing:
            self._timing.report_margins(es)
        if self._sdo_delay:
            self._sdo_delay.report_margin(es)
        out.draw_findings()
        end = {"gclk": burst.gclk}  # type: packets.End
        out.forward(es, es, "END", end)

    def _start_packet(self) -> "packets.Start":
        control, width = self._control.state(0), self._chain.width
        return {
            "oe": control["oe"],
            "row": control["row"],
            "gclks": control["gclks"],
            "samplerate": self._samplerate,
            "width": width,
            "lit_level": self._lit_level,
            "gclk": bool(self.plan.probed & 1 << GCLK),
            "row_lines": (self._control.probed & ROW_MASK) >> A,
            "split_words": partial(split, width),
            "held_words": partial(held_after, width),
            "new_chip_count": partial(ChipCount, width),
            "new_clock_rate": partial(ClockRate, self._samplerate),
        }

    def _first_sample(self, burst: Burst) -> int:
        if not burst.clocks:
            return max(burst.le_rise, self._last_latch, 0)
        first = burst.edges[0]
        return burst.le_rise if self._last_latch < burst.le_rise < first else first

    def _shift(self, ss: int, burst: Burst) -> None:
        """Move the bits into the chain, and check them."""
        chain, probed = self._chain, self._control.probed
        chain.shift(burst.lanes, burst.clocks)
        if probed & 1 << SDO:
            self._sdo.take(ss, burst)
            if self._sdo_delay:
                self._sdo_delay.burst(ss, burst)
        if self._timing:
            self._timing.burst(ss, burst, self._last_latch, self._control.windows)
        if self._show_bits:
            self._publisher.annotator.bits(burst.lanes[0], burst.edges, burst.end)

    def _judge_windows(self) -> None:
        windows = self._control.windows
        if self._timing and windows:
            self._timing.oe_windows(windows[0][0], windows[-1][1], windows)
            self._out.draw_findings()
