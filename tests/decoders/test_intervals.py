"""The quick minima of a burst, against every distance worked out from its definition."""

import random

import pytest

from ledscope.engine.decoders import shift_latch

shortest, FAR = shift_latch.intervals.shortest, shift_latch.records.FAR


def least(distances):
    return min((distance for distance in distances if distance >= 0), default=None)


@pytest.mark.parametrize("seed", range(4))
def test_shortest_intervals_follow_their_definitions(seed):
    chance = random.Random(seed)
    for _ in range(200):
        toggles = sorted(chance.sample(range(100, 300), chance.randrange(12)))
        changes = sorted(chance.sample(range(100, 300), chance.randrange(6)))
        edges = toggles[chance.randrange(2) :: 2]
        edge_before, toggle_before = chance.randrange(90, 95), chance.randrange(95, 100)
        change_before = chance.randrange(85, 100)
        # A change that an earlier edge has taken is the business of an earlier burst.
        untaken = [change_before] * (change_before > edge_before) + changes
        expected = [
            least(b - a for a in edges for b in edges if b > a),
            least(b - a for a in [toggle_before, *toggles] for b in toggles if b > a),
            least(edge - change for edge in edges for change in untaken),
            least(c - edge for edge in [edge_before, *edges] for c in changes if c > edge),
        ]
        found = shortest(edges, toggles, changes, edge_before, toggle_before, change_before)
        assert [samples if samples < FAR // 2 else None for samples in found] == expected
