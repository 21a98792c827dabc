"""For each rule of hx5042, a function that returns the events of a trace with that fault."""

from harness import Saved
from ledscope.model import Hx5042Config, Hx5042Controller, Timing

GRAY = [list(range(16))]


def configured(config=None, **settings):
    chips = Hx5042Controller(**settings)
    chips.configure([Hx5042Config(**config or {}).word] * chips.chips)
    return chips


def _example(step, *arguments, config=None, settings=None, **keywords):
    """A configured chip, and one more step."""

    def events():
        chips = configured(config, **settings or {})
        getattr(chips, step)(*arguments, **keywords)
        return Saved(chips).events()

    return events


def _mid_cycle_sync():
    chips = configured({"manual_sync": True}, gclk="free")
    chips.frame(GRAY)
    chips.frame(GRAY)
    return Saved(chips).events()


_TOO_FAST = Timing(clock_high=10, clock_low=10, le_setup=5, le_hold=5)

EXAMPLES = {
    "bad-option": lambda: Saved(configured()).events(chips=5000),
    "chips-differ": _example("configure", [0x02B0, 0x06B0], settings={"chips": 2}),
    "clk-rate": _example("frame", GRAY, settings={"timing": _TOO_FAST}),
    "current-range": lambda: Saved(configured()).events(rext=100),
    "gclk-stopped": _example("frame", GRAY, settings={"gclk": "gated"}),
    "latch-count": _example("frame", GRAY, latches=14),
    "load-mode": _example("frame", GRAY, "16+1"),
    "mid-cycle-sync": _mid_cycle_sync,
    "readback-mismatch": _example("read", settings={"sdo": "stuck-high"}),
    "reset-not-enabled": _example("command", "reset-pwm"),
    "unknown-command": _example("clocks", 16, 7, latch=True),
    "write-not-enabled": _example("configure", [0x02B0], enable=False),
    "wrong-chip": _example("frame", GRAY, latches=64),
}
