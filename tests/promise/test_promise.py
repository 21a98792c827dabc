"""Whatever release 1.0.0 offered is still there. README.md has the rules."""

import json

import pytest
from promise.surface import AREAS, RELEASED

from harness import DECODERS, in_process
from ledscope.model import load_scenario

TRACE = RELEASED / "chain.vcd"


def lines_of(text):
    return [json.loads(line) for line in text.splitlines()]


def assert_kept(today, released):
    """Every released event is there, in its order. Other types and fields may have joined them."""
    assert released
    types = {event["type"] for event in released}
    today = [event for event in today if event["type"] in types]
    assert len(today) == len(released)
    assert [{key: new.get(key) for key in old} for new, old in zip(today, released)] == released


@pytest.mark.parametrize("area", AREAS)
def test_nothing_is_lost(area):
    lines = (RELEASED / "surface.txt").read_text().splitlines()
    promised = {line.split(": ", 1)[1] for line in lines if line.startswith(f"{area}: ")}
    assert promised
    lost = sorted(promised - set(AREAS[area](DECODERS)))
    assert not lost, "\n".join(["lost:", *lost])


def test_scenario_gives_the_same_trace_and_events():
    recording = load_scenario(RELEASED / "chain.toml")
    assert recording.trace.to_vcd() == TRACE.read_text().replace(
        "module ledscope", "module libsigrok"
    )
    released = lines_of((RELEASED / "chain.expected.jsonl").read_text())
    assert_kept(lines_of(recording.expected_text()), released)


def test_trace_gives_the_same_events():
    """Findings and margins may grow in number, and a finding's text is for people."""
    result = in_process("decode", TRACE, "--chip", "ru5024", "--rext", 620, "--format", "jsonl")
    released = lines_of((RELEASED / "chain.decoded.jsonl").read_text())
    rules = {(event["type"], event.get("rule")) for event in released}
    today = [e for e in lines_of(result.stdout) if (e["type"], e.get("rule")) in rules]
    assert_kept(today, [{k: v for k, v in event.items() if k != "text"} for event in released])


@pytest.mark.parametrize("name", ["chain.expected.jsonl", "chain.decoded.jsonl"])
def test_events_file_opens_whole(name, tmp_path):
    assert in_process("diff", TRACE, RELEASED / name, "--chip", "ru5024").returncode == 0
    last_word = str(0x1234)
    (tmp_path / name).write_text((RELEASED / name).read_text().replace(f",{last_word}]", ",0]"))
    assert in_process("diff", TRACE, tmp_path / name, "--chip", "ru5024").returncode == 1


def test_layout_map_gives_the_same_picture(tmp_path):
    trace, picture = tmp_path / "panel.vcd", tmp_path / "mapped.ppm"
    load_scenario(RELEASED / "cyt5024_scan8.toml").save(trace)
    result = in_process("render", trace, "--layout-map", RELEASED / "map.json", "-o", picture)
    assert result.returncode == 0
    assert picture.read_bytes() == (RELEASED / "mapped.ppm").read_bytes()
