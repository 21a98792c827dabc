"""What analyzers, simulators and the model put into a VCD: rates, gaps and names."""

import json
import re
import shlex

import pytest

import ledscope
from harness import CAPTURES, in_process, of_type, outside, sigrok
from ledscope.formats.readers import open_capture
from ledscope.model import Analyzer, load_scenario
from ledscope.model.trace import Trace

STATED = "$comment Acquisition with 3/8 channels at {} $end\n"
GAP_PLACES = 24


def vcd(trace, head="", unit="1 ns", step=10**9, scope="m", start=0):
    """With times rounded to the timescale, as an analyzer writes them."""
    codes = {pin: chr(ord("A") + n) for n, pin in enumerate(trace.initial)}
    lines = [f"{head}$timescale {unit} $end", f"$scope module {scope} $end"]
    lines += [f"$var wire 1 {code} {pin} $end" for pin, code in codes.items()]
    lines += ["$upscope $end", "$enddefinitions $end", f"#{start}"]
    lines += [f"{level}{codes[pin]}" for pin, level in trace.initial.items()]

    def stamp(sample):
        return f"#{(2 * sample * step + trace.samplerate) // (2 * trace.samplerate)}"

    lines += [f"{stamp(time)} {level}{codes[pin]}" for time, pin, level in trace.edges()]
    return "\n".join([*lines, stamp(trace.end), ""])


def with_gap(trace, start, end):
    """As Icarus writes it."""
    text = vcd(trace, step=trace.samplerate, unit=f"{10**9 // trace.samplerate} ns")
    head, body = text.split("#0\n")
    lines = body.splitlines()
    timed = [(int(line.split()[0][1:]) if line[0] == "#" else 0, line) for line in lines]
    codes = [chr(ord("A") + n) for n in range(len(trace.initial))]
    levels = trace.cut(end, trace.end).initial.values()
    gap = [f"#{start} $dumpoff", *(f"x{code}" for code in codes), f"$end #{end} $dumpon"]
    gap += [*(f"{level}{code}" for level, code in zip(levels, codes, strict=True)), "$end"]
    before = [line for time, line in timed if time <= start]
    return "\n".join([head, "#0", *before, *gap, *(line for time, line in timed if time > end), ""])


def alarms(events):
    return [event for event in of_type(events, "finding") if event["severity"] != "note"]


def words(path, **options):
    return [event["words"]["sdi"] for event in of_type(ledscope.decode(path, **options), "outputs")]


@pytest.mark.parametrize(("unit", "step"), [("1 ns", 10**9), ("100 ps", 10**10), ("1 fs", 10**15)])
@pytest.mark.parametrize("rate", ["24", "16", "100", "33.333333", "0.5"])
def test_a_stated_rate_gives_the_samples_back(rate, unit, step, noise, saved, read, expected):
    trace = noise(samplerate=round(float(rate) * 10**6))
    capture = open_capture(saved(vcd(trace, STATED.format(f"{rate} MHz"), unit, step)))
    assert (capture.samplerate, capture.remarks) == (trace.samplerate, [])
    assert read(capture) == expected(trace)


@pytest.mark.parametrize(
    ("head", "scope", "remark"),
    [
        (STATED.format("20 MHz"), "m", "do not fit the 20 MHz"),
        ("$version libsigrok 0.5.2 $end\n", "m", "states no sample rate"),
        ("", "top", "states no sample rate"),  # Saleae Logic
    ],
)
def test_an_analyzers_rate_is_inferred(
    head, scope, remark, any_block_size, noise, saved, read, expected
):
    trace = noise(samplerate=24_000_000)
    capture = open_capture(saved(vcd(trace, head, scope=scope)))
    assert capture.samplerate == 24_000_000 and remark in capture.remarks[0]
    assert read(capture) == expected(trace)


def test_the_ends_of_a_range_do_not_refine_the_rate(saved):
    trace = Trace({"a": 0}, [(n * n, "a", n % 2) for n in range(1, 30)], 1000, 500_000)
    text = vcd(trace, scope="top", start=137) + "#2000333\n"
    assert open_capture(saved(text)).samplerate == 500_000


def test_the_ends_of_a_range_keep_their_levels(any_block_size, saved, read):
    trace = Trace({"a": 0}, [(n, "a", n % 2) for n in range(1, 5)], 4, 500_000)
    text = vcd(trace, scope="top", start=1900).removesuffix("#8000\n") + "#8100 1A\n"
    assert read(saved(text)) == ([(n, n % 2) for n in range(6)], 6)


def test_a_simulators_times_are_exact(noise, saved):
    text = vcd(noise(samplerate=10**6), "$version Icarus Verilog $end\n", scope="top")
    capture = open_capture(saved(text))
    assert (capture.samplerate, capture.remarks) == (10**9, [])


@pytest.mark.parametrize("rate", [25_000_000, 50_000_000, 16_000_000, 2_000, 10**8, 1])
def test_the_model_writes_standard_timescales(rate, noise, saved, read, expected):
    trace = noise(samplerate=rate)
    assert re.search(r"\$timescale (1|10|100) [munp]?s \$end", trace.to_vcd())
    capture = open_capture(saved(trace.to_vcd()))
    assert (capture.samplerate, capture.remarks, read(capture)) == (rate, [], expected(trace))


def test_sigrok_gets_the_models_samples_by_downsampling(tmp_path, noise, saved, read, expected):
    trace = noise(samplerate=25_000_000)
    path = saved(trace.to_vcd(), "in.vcd")
    sigrok("-I", "vcd:downsample=4", "-i", path, "-o", tmp_path / "out.sr")
    assert open_capture(tmp_path / "out.sr").samplerate == 25_000_000
    assert read(tmp_path / "out.sr") == expected(trace)


def gaps_in(trace):
    for place in range(GAP_PLACES):
        start = trace.end * place // GAP_PLACES
        yield start, min(start + trace.end // (7, 31, 190)[place % 3], trace.end - 1)


def test_a_gap_anywhere_gives_no_alarm_and_no_wrong_word(any_block_size, saved):
    recording = load_scenario(CAPTURES / "ru5024_chain.toml")
    sent = {event["es"]: event["words"]["sdi"] for event in of_type(recording.events, "outputs")}
    chips = len(next(iter(sent.values())))
    for start, end in gaps_in(recording.trace):
        path = saved(with_gap(recording.trace, start, end))
        events = list(ledscope.decode(path, "ru5024", chips=chips))
        assert alarms(events) == []
        rules = [margin["rule"] for margin in of_type(events, "margin")]
        assert len(rules) == len(set(rules)) > 0
        shown = {event["es"]: event["words"]["sdi"] for event in of_type(events, "outputs")}
        assert {sample for sample in sent if not start < sample <= end} <= shown.keys()
        for sample in shown.keys() & sent.keys():
            pairs = zip(shown[sample], sent[sample], strict=True)
            assert all(word in (None, right) for word, right in pairs)


@pytest.mark.parametrize(
    ("name", "chip"),
    [
        ("hx5042_frames", "hx5042"),
        ("ln5924_levels", "ln5924"),
        ("icn2053_panel", "icn2053"),
        ("hub75_test_card", "generic"),
    ],
)
def test_a_gap_raises_no_alarm_in_other_decoders(name, chip, saved):
    trace = load_scenario(CAPTURES / f"{name}.toml").trace
    for start, end in list(gaps_in(trace))[1::2]:
        path = saved(with_gap(trace, start, end))
        assert alarms(ledscope.decode(path, chip, panel=chip == "generic")) == [], (start, end)


def test_a_bus_that_never_latches_is_still_reported_across_gaps(saved):
    clocks = [(10 * n, "CLK", n % 2) for n in range(1, 100)]
    trace = Trace({"CLK": 0, "LE": 0, "SDI": 0}, clocks, 1000, 10**8)
    found = alarms(ledscope.decode(saved(with_gap(trace, 300, 500))))
    assert [finding["rule"] for finding in found] == ["no-latch"]


def test_a_vector_of_one_bit_is_a_wire(saved):
    golden = CAPTURES / "ru5024_chain.vcd"
    path = saved(golden.read_text().replace(" SDI ", " SDI [0:0] "))
    assert words(path) == words(path, channels={"sdi": "SDI[0]"}) == words(golden) != []


@pytest.mark.parametrize(
    ("old", "new", "is_direct"),
    [
        ("", "", True),
        ("module libsigrok", "module tb", False),
        (" SDI ", " SDI [0:0] ", False),
        ("$upscope", "$var real 64 r ratio $end $upscope", False),
        ("$timescale 10 ns", STATED.format("100 MHz") + "$timescale 10 ns", True),
        ("#0\n", "", False),
        ("\n1!", "\nb1 !", False),
    ],
)
def test_info_converts_what_some_sigrok_would_misread(old, new, is_direct, saved):
    path = saved((CAPTURES / "ru5024_chain.vcd").read_text().replace(old, new), "in.vcd")
    lines = json.loads(in_process("info", path, "--format", "json").stdout)["sigrok_commands"]
    programs = [shlex.split(line)[0] for line in lines]
    assert programs == ["ledscope", "sigrok-cli"][is_direct:]


def test_info_converts_a_trace_whose_rate_sigrok_would_miss(saved):
    bus = ledscope.model.BusController()
    for _ in range(4):
        bus.clocks(16, latch=True)
    path = saved(bus.record(Analyzer(samplerate=50_000_000)).trace.to_vcd(), "in.vcd")
    assert "ledscope convert" in in_process("info", path).stdout


def test_sigroks_export_equals_its_session():
    exported, session = (outside("FILES", f"legal24.{suffix}") for suffix in ("vcd", "sr"))
    events = list(ledscope.decode(exported, "ru5024"))
    assert events == list(ledscope.decode(session, "ru5024"))
    assert all(alarm["severity"] != "error" for alarm in alarms(events))


def test_other_peoples_files():
    assert alarms(ledscope.decode(outside("FILES", "iverilog_dumpoff.vcd"), "ru5024")) == []
    assert words(outside("FILES", "myhdl_tb.vcd")) == [[0xA5C3], [0x1234]]
    assert words(outside("FILES", "one_bit_vector.vcd")) == [[0x1234], [0xA5C3], [0x0F0F]]
    migen = open_capture(outside("FILES", "migen.vcd"))
    assert len(migen.channels) == 4 and list(migen.chunks([3]))[-1].end == 16
