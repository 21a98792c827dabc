"""The bit planes of an on/off frame: how many, how deep, and their annotations."""

import math

from .output import Output, duration
from .publisher import Quality
from .schedule import alike
from .turns import Hold, Turn, median


def describe(
    out: Output, samplerate: int, turns: "list[Turn]", holds: "dict[int, list[Hold]]"
) -> Quality:
    """Annotate each hold, and return the frame's `planes` and `depth`."""
    latches = {}  # type: dict[int, int]
    for turn in turns:
        latches[turn.row] = latches.get(turn.row, 0) + turn.latches
    planes = max(median(latches.values()), 1)
    # Stray light is no bit plane, so each row counts with its longest holds.
    ranked = [sorted(holds[row], key=lambda hold: hold.lit)[-planes:] for row in sorted(latches)]
    if out.annotating and planes > 1:
        for row in ranked:
            _annotate(out, samplerate, row)
    shortest = median(row[0].lit for row in ranked)
    total = median(sum([hold.lit for hold in row]) for row in ranked)
    return Quality(planes=planes, depth=round(math.log2(total / shortest + 1)))


def _annotate(out: Output, samplerate: int, holds: "list[Hold]") -> None:
    """`holds` goes from the shortest to the longest."""
    is_pwm = alike(holds[0].lit, holds[-1].lit)
    if is_pwm:
        holds = sorted(holds, key=lambda hold: hold.ss)
    number, previous = -1, 0
    for hold in holds:
        if is_pwm or not previous or not alike(hold.lit, previous):
            number += 1
        previous = hold.lit
        name = "%s %d" % ("PWM step" if is_pwm else "Bit plane", number)
        long = name + ", lit " + duration(hold.lit, samplerate)
        out.annotate(hold.ss, hold.es, "plane", long, name, str(number))
