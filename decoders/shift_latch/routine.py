"""Lets a sampler that sees many transfers at once pass over those that no rule would remark on.

The rules stay where they are. Each only says what it finds dull, and the sampler compares.
"""

from .typed import MYPY, NamedTuple

if MYPY:
    from collections.abc import Sequence  # noqa: F401  (ruff does not read the fields' types)

# The shortest intervals, in samples, that are neither a fault nor a new worst case.
Least = NamedTuple(
    "Least",
    [
        ("period", int),
        ("pulse", int),
        ("setup", int),
        ("hold", int),
        ("le_width", int),
        ("le_setup", int),  # from an edge of LE to the next clock
        ("le_hold", int),  # from a clock to the next edge of LE
        ("oe_width", int),
    ],
)
ANY_LENGTH = Least(0, 0, 0, 0, 0, 0, 0, 0)

# A transfer is routine if it keeps to this, and its clock `keeps_pace`.
Routine = NamedTuple(
    "Routine",
    [
        ("clocks", int),
        ("le_clocks", int),
        ("least", Least),
        ("idle", int),  # latches come fewer than this many samples apart
        ("lit_level", int),  # of OE
        ("lit_since", int),  # the sample where OE last took that level
    ],
)

# Routine transfers in a row, with the changes of the control pins among them.
Run = NamedTuple(
    "Run",
    [
        ("ends", "Sequence[int]"),
        ("le_rises", "Sequence[int]"),
        ("lanes", "Sequence[int]"),  # the bits of all the transfers, as in a Burst
        ("control_samples", "Sequence[int]"),  # from the latch before the run, up to its last
        ("control_pins", "Sequence[int]"),
        ("lit_since", int),  # as in Routine, after the run
    ],
)


def strictest(*demands: Least) -> Least:
    return Least(*map(max, zip(*demands)))
