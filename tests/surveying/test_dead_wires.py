"""A loose probe or a broken wire: one channel never moves."""

import pytest

from harness import ROOT, in_process
from ledscope.formats.changes import ChangeFinder
from ledscope.formats.readers import open_capture
from ledscope.formats.sr_writer import write_sr


def with_dead_wire(name, wire, level, folder):
    capture = open_capture(ROOT / "captures" / f"{name}.vcd")
    bit, finder = 1 << capture.channels.index(wire), ChangeFinder()
    chunks = (
        finder.chunk(chunk.samples, (chunk.levels | bit) ^ (0 if level else bit), chunk.end, 0)
        for chunk in capture.chunks(range(len(capture.channels)))
    )
    write_sr(folder / "dead.sr", capture.channels, capture.samplerate, chunks)
    return folder / "dead.sr"


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize(("wire", "rule"), [("CLK", "no-clock"), ("LE", "no-latch")])
def test_the_dead_wire_is_named(wire, rule, level, tmp_path):
    result = in_process("check", with_dead_wire("hub75_test_card", wire, level, tmp_path))
    assert rule in result.stdout
    assert "all-dark" not in result.stdout
