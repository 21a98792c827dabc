"""Exports that are not plain rows of numbers on a grid."""

import pytest

import ledscope
from format_samples import zipped
from harness import findings, of_type, outside, sigrok
from ledscope.formats.readers import open_capture
from ledscope.formats.sr_writer import write_sr
from ledscope.model import BusController

SAMPLES = [0, 331, 338, 500, 507, 540, 569, 1001]
CHANGES = [(sample, n % 2) for n, sample in enumerate(SAMPLES)]


@pytest.mark.parametrize("rate", [500_000, 24_000_000, 100_000_000])
def test_limits_of_a_range_are_off_the_grid(rate, any_block_size, saved, read):
    times = [1.5 + sample / rate for sample in (0.37, *SAMPLES[1:], 2000.61)]
    rows = [f"{time:.9f},{min(n, 7) % 2}\n" for n, time in enumerate(times)]
    capture = open_capture(saved("Time [s],a\n" + "".join(rows)))
    assert (capture.samplerate, read(capture)[0]) == (rate, CHANGES)


@pytest.mark.parametrize("zone", ["+00:00", "Z", "-0530", ""])
def test_iso_times_across_midnight(zone, any_block_size, saved, read):
    rows = []
    for sample, level in CHANGES:
        ns = 999_980_000 + round(sample * 62.5)
        day = "2026-01-31T00:00:00" if ns >= 10**9 else "2026-01-30T23:59:59"
        rows.append(f"{day}.{ns % 10**9:09d}{zone},{level}\n")
    capture = open_capture(saved("Time [s],a\n" + "".join(rows), "x.csv"))
    assert (capture.samplerate, read(capture)[0]) == (16_000_000, CHANGES)


def test_no_data_holds_the_level(any_block_size, saved, read):
    capture = open_capture(saved("Time [s],a,b\n0,X,1\n1,1,X\n2,X,0\n3,0,0\n5,X,X\n"))
    assert read(capture) == ([(0, 3), (2, 1), (3, 0)], 6)
    assert sum("no data" in remark for remark in capture.remarks) == 2


def test_where_data_begins_and_ends_is_no_edge_and_off_the_grid(any_block_size, saved, read):
    marks = [(-40.3, "X"), (0.37, 1), *((n, 1 - level) for n, level in CHANGES[1:])]
    marks += [(2000.61, 0), (2011.17, "X")]
    rows = [f"{1.5 + sample / 500_000:.9f},{level}\n" for sample, level in marks]
    capture = open_capture(saved("Time [s],a\n" + "".join(rows)))
    edges = [(sample + 40, 1 - level) for sample, level in CHANGES[1:]]
    assert (capture.samplerate, read(capture)[0]) == (500_000, [(0, 1), *edges])


def test_rows_of_nothing_but_x_are_gaps(any_block_size, saved, read):
    rows = "0,X,X\n2,0,1\n4,X,0\n6,X,X\n7,X,X\n9,1,1\n12,X,X\n15,0,X\n20,X,X\n"
    capture = open_capture(saved("Sample,a,b\n" + rows))
    assert read(capture) == read(capture)
    assert [(gap.start, gap.end) for gap in capture.gaps] == [(5, 9), (11, 15), (19, None)]


def test_no_word_is_joined_across_a_gap(saved):
    """The gap takes the end of the second word, its latch, and the start of the third."""
    bus = BusController()
    for word in (0x1234, 0xFFFF, 0x0000, 0xA5C3):
        bus.send([word])
    trace = bus.record().trace
    clocks = [time for time, pin, level in trace.edges() if pin == "CLK" and level]
    start, end = clocks[16 + 7] + 1, clocks[32 + 8] - 1
    rows = {0: list(trace.initial.values())}
    rows |= {time: list(levels.values()) for time, levels, _ in trace.instants()}
    rows = {time: row for time, row in rows.items() if not start <= time <= end}
    rows[start] = ["X"] * len(trace.initial)
    rows[end] = list(trace.cut(end, trace.end).initial.values())
    lines = [",".join(map(str, [time, *rows[time]])) for time in sorted(rows)]
    found = list(ledscope.decode(saved("\n".join([f"time_ns,{','.join(trace.initial)}", *lines]))))
    latched = [event["words"]["sdi"] for event in of_type(found, "outputs")]
    assert [words for words in latched if words and None not in words] == [[0x1234], [0xA5C3]]
    assert findings(found) == []


@pytest.mark.parametrize(("base", "form"), [("Hex", "{:X}"), ("Hex", "0x{:04X}"), ("Bin", "{:b}")])
def test_all_channels_in_one_column(base, form, any_block_size, saved, read):
    values = [0, 0x10, 0x1A5, 0x1E1, 1]
    rows = [f"{n}.0, {form.format(value)}\n" for n, value in enumerate(values)]
    capture = open_capture(saved(f"Time[s], Data[{base}]\n" + "".join(rows), "x.csv"))
    assert (len(capture.channels), read(capture)[0]) == (16, list(enumerate(values)))


@pytest.mark.parametrize("note", ["", "ok", '"a, b"'])
@pytest.mark.parametrize("layout", ["{0},{1},{2}", "{2},{0},{1}", "{0},{2},{1}"])
def test_column_of_text_or_nothing(note, layout, any_block_size, saved, read):
    rows = [("Sample", "a", "Note"), *((sample, level, note) for sample, level in CHANGES)]
    capture = open_capture(saved("\n".join(layout.format(*row) for row in rows), "x.csv"))
    assert (capture.channels, read(capture)[0]) == (["a"], CHANGES)
    assert "left out: Note" in capture.remarks[0]


def test_damage_in_a_channel_beside_text_is_still_an_error(saved, refusal):
    rows = [f"{n},{'?' if n == 5 else n % 2},ok\n" for n in range(9)]
    assert refusal(saved("Sample,a,Note\n" + "".join(rows), "x.csv")).startswith("line 7: '?'")


@pytest.mark.parametrize("label", ["units", "channel", "off"])
def test_sigroks_trigger_column(label, tmp_path, noise, saved, read, expected):
    trace = noise(3)
    write_sr(tmp_path / "in.sr", ["A", "B", "C"], trace.samplerate, [trace.to_chunk()])
    text = sigrok("-i", tmp_path / "in.sr", "-O", f"csv:trigger=true:label={label}")
    capture = open_capture(saved(text))
    assert (capture.channels, read(capture)) == (["A", "B", "C"], expected(trace))


@pytest.mark.parametrize(("repeats", "rate"), [(1, 0), (5, 10**6)])
def test_dedup_leaves_no_timing(repeats, rate, saved, read):
    head = "; CSV generated by libsigrok 0.6.0-git\n; Channels (1/1): a\n; Samplerate: 1 MHz\n"
    rows = [f"{n - (n == 7)},{n // repeats % 2}\n" for n in range(20)]  # It rounds times down.
    capture = open_capture(saved(head + "microseconds,logic\n" + "".join(rows)))
    assert (capture.samplerate, len(read(capture)[0])) == (rate, 20 // repeats)
    assert any("dedup" in remark for remark in capture.remarks) == (not rate)


@pytest.mark.parametrize("head", ["", "; Sample rate: 1 MHz\n; Sample count: 10 K Samples\n"])
def test_a_dimmers_last_level(head, saved):
    times = [0, 400, 1400, 1415, 1430, 1445]
    rows = [f"{time / 1e6:.6f},{n % 2}\n" for n, time in enumerate(times)]
    found = ledscope.decode(saved(head + "Time(s),CTRL\n" + "".join(rows)), "ln5924")
    assert [event["code"] for event in of_type(found, "level")] == [0, 2]


def test_dsview_range(saved, read, refusal):
    header = "[header]\ntotal samples = 9999\ntotal blocks = {}\nprobe0 = a\nprobe1 = b\n"
    members = {"L-0/0": b"\xf0", "L-1/0": b"\x00"}
    assert read(saved(zipped({"header": header.format(1), **members}))) == ([(0, 0), (4, 1)], 8)
    assert "holds 8 of" in refusal(saved(zipped({"header": header.format(2), **members})))


@pytest.mark.parametrize(
    ("name", "channels", "words"),
    [
        ("logic2_X.csv", {}, [0x1234, 0xA5C3]),
        ("logic1_hex.csv", {"clk": "@0", "le": "@1", "sdi": "@2"}, [0x1234, 0xA5C3, 0x0F0F]),
        ("sigrok_trigger.csv", {}, [0x5555, 0xA5C3, 0x0F0F, 0x3333]),
    ],
)
def test_known_words(name, channels, words):
    found = of_type(ledscope.decode(outside("FILES", name), channels=channels), "transfer")
    assert [event["words"]["sdi"][0] for event in found][: len(words)] == words


@pytest.mark.parametrize(
    ("name", "rate"),
    [
        ("logic2_range_500k.csv", 500_000),
        ("hc595_iso_times.csv", 16_000_000),
        ("master_dedup_ln.csv", 0),
    ],
)
def test_known_rates(name, rate):
    assert open_capture(outside("FILES", name)).samplerate == rate


def test_known_dsview_files(read):
    found = ledscope.decode(outside("FILES", "dsview_ctrl.csv"), "ln5924")
    assert of_type(found, "level")[-1]["code"] == 3
    assert read(outside("FILES", "dsview_range.dsl")) == read(outside("FILES", "dsview_whole.dsl"))


def test_times_that_are_text_are_not_left_out(saved, refusal):
    rows = [f"{n} s,{n % 2}\n" for n in range(9)]
    assert "'0 s' in column 1" in refusal(saved("Time,a\n" + "".join(rows), "x.csv"))
