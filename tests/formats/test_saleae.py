"""Saleae's .sal and binary export."""

import json
import math
import random
import tracemalloc
from itertools import accumulate

import numpy as np
import pytest

from format_samples import as_sal, read_or_refuse, zipped
from harness import outside
from ledscope.errors import FileError
from ledscope.formats import archive
from ledscope.formats.files import replacing
from ledscope.formats.readers import open_capture
from saleae_samples import chunk, export, export_file, member, members, meta, run_bytes


def sal(*channels):
    names = {("Digital", n): f"P{n}" for n in range(len(channels))}
    files = {f"digital-{n}.bin": data for n, data in enumerate(channels)}
    return zipped({"meta.json": meta(names), **files})


def edges(capture, channel):
    """(first level, edges, length)"""
    chunks = list(capture.chunks([channel]))
    return chunks[0].levels[0], np.concatenate([c.samples for c in chunks])[1:], chunks[-1].end


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("piece", [1, 40, 10**6])
def test_versions(version, piece, any_block_size, noise, saved, read, expected):
    trace = noise(3, changes=60)
    capture = open_capture(saved(as_sal(trace, version, piece)))
    assert (capture.channels, capture.remarks) == (["P0", "P1", "P2"], [])
    assert read(capture) == expected(trace)


def test_runs_of_every_size(any_block_size, saved, read):
    assert (run_bytes(6), run_bytes(78_631)) == (b"\x05", b"\x44\xe6\x26")
    chance = random.Random(1)
    runs = [chance.getrandbits(chance.choice([3, 7, 13, 14, 21, 45])) + 1 for _ in range(600)]
    *flips, end = accumulate([*runs, 1 << 58])
    data = b"".join(map(run_bytes, [*runs, 1 << 58]))
    changes = [(sample, n % 2) for n, sample in enumerate([0, *flips])]
    assert read(saved(sal(member([chunk(0, end, 0, data)])))) == (changes, end)


@pytest.mark.parametrize("version", [1, 3])
@pytest.mark.parametrize(("first", "last"), [(97, None), (None, 193), (350, 351), (150, 600)])
def test_trimmed(version, first, last, any_block_size, noise, saved, read, expected):
    trace = noise()
    changes, end = expected(trace)
    start, end = first or 0, last + 1 if last else end
    level = [word for sample, word in changes if sample <= start][-1]
    kept = [(0, level), *((s - start, word) for s, word in changes if start < s < end)]
    path = saved(as_sal(trace, version, first_kept=first, last_kept=last))
    assert read(path) == (kept, end - start)


def test_channels_of_unequal_length(saved, read):
    early, late = member([chunk(10, 30, 0, b"\x09\x09")]), member([chunk(15, 50, 1, b"\x22")])
    capture = open_capture(saved(sal(early, late)))
    assert read(capture) == ([(0, 2), (5, 3)], 15)
    assert "only some channels" in capture.remarks[0]


def test_names_and_analog_channels(saved):
    names = {("Digital", 2): "Takt ü", ("Analog", 2): "Vcc", ("Digital", 11): ""}
    data = member([chunk(0, 6, 0, b"\x05")])
    files = {"meta.json": meta(names), "digital-11.bin": data, "digital-2.bin": data}
    capture = open_capture(saved(zipped({**files, "analog-2.bin": "", "trigger-store.bin": ""})))
    assert capture.channels == ["Takt ü", "Channel 11"]
    assert capture.remarks == ["analog channels were left out: Vcc"]


@pytest.mark.parametrize("version", [1, 3])
def test_memory_is_bounded_beside_a_quiet_channel(version, saved):
    length = 12_000_000
    busy = member([chunk(0, length, 0, bytes(length), version)], version)
    quiet = member([chunk(0, length, 1, run_bytes(length), version)], version)
    path = saved(sal(busy, quiet))
    tracemalloc.start()
    try:
        count = sum(len(each.samples) for each in open_capture(path).chunks([0, 1]))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count == length and peak < 8 << 20


SIX = chunk(0, 6, 0, b"\x05")
DAMAGED = [
    ("unknown version 4; in Logic, export", member([SIX], version=4)),
    ("count in it is too large", member([SIX], count=1 << 63)),
    ("cut short", member([SIX])[:-1]),
    ("data follows", member([SIX]) + b"\0"),
    ("next starts at 7", member([SIX, chunk(7, 13, 0, b"\x05")])),
    ("ends before it starts", member([chunk(6, 0, 0, b"\x05")])),
    ("more than its length", member([chunk(0, 6, 0, b"\x05\x00")])),
    ("more than its length", member([chunk(0, 6, 0, run_bytes(1 << 62) * 4 + b"\x05")])),
    ("do not add up", member([chunk(0, 6, 0, b"\x04")])),
    ("do not add up", member([chunk(0, 6, 0, b"\x05\x40")])),
    ("raw mode", member([chunk(0, 6, 0, b"\x01\x80\x03")])),
    ("longer than any", member([chunk(0, 6, 0, b"\x40" + b"\x80" * 20 + b"\x05")])),
    ("level is 2", member([chunk(0, 6, 2, b"\x05")])),
    ("limit of 2**59", member([chunk(0, 1 << 63, 0, b"\x05")])),
    ("no samples", member([])),
    ("no samples", member([SIX], first_kept=(1 << 64) - 1)),
    *(("sample rate", member([SIX], rate=rate)) for rate in (math.nan, math.inf, 0, -1, 1e30)),
]


@pytest.mark.parametrize(("cause", "data"), DAMAGED, ids=[cause for cause, _ in DAMAGED])
def test_a_damaged_member(cause, data, saved, refusal):
    assert cause in refusal(saved(sal(data)))


def test_a_damaged_archive(monkeypatch, saved, refusal):
    assert "different sample rates" in refusal(saved(sal(member([SIX]), member([SIX], rate=1e6))))
    assert "missing" in refusal(saved(zipped({"meta.json": meta({("Digital", 0): "a"})})))
    for text in ("", "{", "[" * 100_000, "null", "[]", '{"binData": NaN}', "9" * 5000):
        assert "meta.json" in refusal(saved(zipped({"meta.json": text})))
    assert "limit of 8 MiB" in refusal(saved(zipped({"meta.json": " " * (9 << 20)})))
    monkeypatch.setattr(archive, "MAX_EXPANDED_BYTES", 1 << 20)
    assert "expands" in refusal(saved(sal(bytes(2 << 20))))


def mutations(value):
    yield from (None, True, -1, 1.5, 1e300, "", "x\ny", [], [[]], {}, {"type": []})
    if isinstance(value, dict):
        for key in value:
            yield from ({**value, key: other} for other in mutations(value[key]))
    elif isinstance(value, list):
        yield value * 2
        for n, item in enumerate(value):
            yield from ([*value[:n], other, *value[n + 1 :]] for other in mutations(item))


def test_json_of_every_shape(noise, saved, read, expected):
    trace = noise(1, changes=9)
    files = members(trace, 3, 50)
    for spoilt in mutations(json.loads(files["meta.json"])):
        path = saved(zipped({**files, "meta.json": json.dumps(spoilt)}))
        assert read_or_refuse(read, path) in (None, expected(trace))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["sal 1", "sal 3", "export 0", "export 1"])
def test_seeded_damage_that_no_checksum_catches(kind, noise, saved, read):
    trace, chance, version = noise(1, changes=20), random.Random(kind), int(kind[-1])
    is_sal = kind.startswith("sal")
    data = (
        members(trace, version, 30)["digital-0.bin"]
        if is_sal
        else export_file(trace, "P0", version)
    )
    refused = 0
    for _ in range(300):
        spoilt, at, size = bytearray(data), chance.randrange(len(data)), chance.choice([1, 1, 8])
        spoilt[at : at + size] = chance.choice([chance.randbytes(size), b"\xff" * size, b""])
        refused += read_or_refuse(read, saved(sal(spoilt) if is_sal else spoilt)) is None
    assert refused > 150


def test_logicdata(saved, refusal):
    for start in (b"\x7f\x01\x0a\x01\x0aData save2", b"\x7f\x01\x05\x01\x09Data save"):
        assert "export the data as CSV" in refusal(saved(start + bytes(99)))


@pytest.mark.parametrize("version", [0, 1])
@pytest.mark.parametrize("rate", [24_000_000, 500_000_000, 6_250_000])
def test_an_export_opens_by_any_name(version, rate, any_block_size, noise, saved, read, expected):
    trace = noise(3, rate)
    paths = [
        saved(export_file(trace, pin, version), f"digital_{n}.bin")
        for n, pin in zip((0, 2, 10), trace.initial)
    ]
    analog = saved(export([], kind=1), "analog_2.bin")
    for path in (paths[1], analog, analog.parent):
        capture = open_capture(path)
        assert capture.channels == ["Channel 0", "Channel 2", "Channel 10"]
        assert (capture.samplerate, read(capture)) == (rate, expected(trace))
        assert capture.remarks[-1] == "analog channels were left out: Channel 2"


def test_limits_off_the_grid_do_not_raise_the_rate(saved, read):
    times = [n / 500_000 for n in (1, 4, 9, 10, 17)]
    capture = open_capture(saved(export([(1, 1.7391e-6, 40.313e-6, times)], version=0)))
    assert capture.samplerate == 500_000
    assert read(capture) == ([(0, 1), (1, 0), (4, 1), (9, 0), (10, 1), (17, 0)], 20)


def test_an_export_with_no_edge(saved, read):
    capture = open_capture(saved(export([(1, 0, 0.25, [])], version=0)))
    changes, end = read(capture)
    assert (changes, end / capture.samplerate) == ([(0, 1)], 0.25)


def test_gaps_hold_the_level(any_block_size, saved, read):
    pieces = [(0, 0, 1, [0.5]), (1, 2, 3, [2.5] * 41), (1, 4, 5, [])]
    capture = open_capture(saved(export(pieces, rate=10)))
    assert read(capture) == ([(0, 0), (5, 1), (25, 0), (40, 1)], 50)
    assert "gaps" in capture.remarks[0]
    assert [(gap.start, gap.end) for gap in capture.gaps] == [(10, 20), (30, 40)]


def test_files_of_several_exports(tmp_path, saved, refusal):
    first = saved(export([(0, 0, 1, [])]), "a_digital_0.bin")
    saved(export([(0, 0, 1, [])]), "b_digital_1.bin")
    assert open_capture(first).channels == ["Channel 0"]
    assert "several" in refusal(tmp_path)
    saved(export([(0, 0, 2, [])]), "a_digital_1.bin")
    assert "different exports" in open_capture(first).remarks[0]
    saved(export([(0, 0, 1, [])], rate=1e6), "a_digital_1.bin")
    assert "not one export" in refusal(first)
    saved(b"", "a_digital_1.bin")
    assert "'a_digital_1.bin' is cut short" in refusal(first)


def test_a_damaged_export(saved, refusal):
    for cause, data in [
        ("unknown version 2; in Logic, export", export([], version=2)),
        ("analog", export([], kind=1)),
        ("give the .sal", member([SIX])),
        ("not a number", export([(0, 0, 1, [0.1, math.nan])])),
        ("to nan s", export([(0, 0, math.nan, [])])),
        ("rate is nan", export([(0, 0, 1, [])], rate=math.nan)),
        ("out of order", export([(0, 0, 1, [0.2, 0.1])], version=0)),
        ("after its end", export([(0, 0, 1, [2])])),
        ("overlap", export([(0, 0, 2, []), (0, 1, 3, [])])),
        ("limit of 2**59", export([(0, 0, 1e9, [])], rate=1e12)),
        ("too large", export([(0, 0, 1, [])])[:-8] + b"\xff" * 8),
    ]:
        assert cause in refusal(saved(data))


def test_no_output_replaces_a_file_of_an_export(saved):
    data = export([(0, 0, 1, [])])
    given, sibling = saved(data, "digital_0.bin"), saved(data, "digital_1.bin")
    link = given.with_name("picture.png")
    link.symlink_to(sibling)
    for output in (sibling, link):
        with pytest.raises(FileError, match="Saleae export"), replacing(output, [given]):
            pass
    assert sibling.read_bytes() == data


@pytest.mark.parametrize(
    ("name", "rate", "length", "channel", "answer"),
    [
        ("v1_cap1", 50, 15_001_920, 0, ("Channel 0", 0, 925, 18655, 14987477)),
        ("v1_cap1", 50, 15_001_920, 1, ("Channel 1", 0, 927, 823, 15001898)),
        ("v2_triggered", 4, 32_440_320, 1, ("Channel 1", 0, 1, 12069722, 12069722)),
        ("v2_triggered", 4, 32_440_320, 3, ("Channel 3", 0, 45_451, 8947176, 31281090)),
        ("v3_ghostbusters", 24, 81_920_000, 1, ("RDATA", 0, 1722, 78631, 81738662)),
        ("v3_ghostbusters", 24, 81_920_000, 4, ("DOTCLK", 1, 7_059_040, 2, 81915827)),
        ("v3_ghostbusters", 24, 81_920_000, 5, ("SDATA", 1, 692_772, 2, 81916063)),
    ],
)
def test_real_captures(name, rate, length, channel, answer):
    capture = open_capture(outside("FILES", f"{name}.sal"))
    level, found, end = edges(capture, channel)
    assert (capture.samplerate, end) == (rate * 10**6, length)
    assert (capture.channels[channel], level, len(found), found[0], found[-1]) == answer


@pytest.mark.parametrize("name", ["v1_cap1_digital_1.bin", "v1_cap1_digital.csv"])
def test_a_real_capture_equals_its_export(name, read):
    exported = open_capture(outside("FILES", name))
    changes, _ = read(outside("FILES", "v1_cap1.sal"))
    assert exported.samplerate == 50_000_000
    assert read(exported)[0] == changes[:-1]  # Logic ends its exports before the last edge.
