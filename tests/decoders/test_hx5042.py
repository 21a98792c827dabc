import pytest

from harness import CAPTURES, DECODERS, Saved, annotations, events, findings, of_type, sigrok
from ledscope.model import Analyzer, Hx5042Config, Hx5042Controller

STACK = "shift_latch:clk=CLK:le=LE:sdi=SDI,hx5042:rext=560"
RAMP = [4096 * output for output in range(16)]


@pytest.mark.parametrize(
    ("word", "rext", "gain", "ma"),
    [
        (0x02B0, 360, 1, 25),
        (0x02B0, 4500, 1, 2),
        (0b110000 << 4, 360, 1.231, 30.77),
        (0x0000, 360, 0.123, 3.08),
    ],
)
def test_datasheet_gain_and_current(word, rext, gain, ma):
    config = Hx5042Config.from_word(word)
    assert config.gain == pytest.approx(gain, abs=5e-4)
    assert config.current_ma(rext) == pytest.approx(ma, abs=5e-3)
    chips = Hx5042Controller()
    chips.configure([word])
    found = Saved(chips).events(rext=rext)
    assert of_type(found, "config")[0]["gain"] == [pytest.approx(gain, abs=5e-4)]
    assert of_type(found, "config")[0]["current_ma"] == [pytest.approx(ma, abs=5e-3)]
    assert findings(found) == []


def test_all_gain_codes():
    chips = Hx5042Controller()
    for code in range(64):
        chips.configure([code << 4])
    gains = [event["gain"][0] for event in of_type(Saved(chips).events(), "config")]
    assert gains == pytest.approx([Hx5042Config.from_word(code << 4).gain for code in range(64)])


def test_command_table():
    chips = Hx5042Controller()
    for length in range(18):
        chips.clocks(18, length, latch=True)
    pairs = ["data-latch", "global-latch", "read-config", "unknown", "unknown", "write-config"]
    pairs += ["reset-pwm", "enable-write", "unknown"]
    trace = Saved(chips)
    for found in (trace.events(), trace.recording.events):
        names = [event["name"] for event in of_type(found, "command")]
        assert names == [name for name in pairs for _ in range(2)]


def test_annotations():
    path = CAPTURES / "hx5042_frames.vcd"
    assert annotations(path, STACK, "command")[:3] == [
        "Enable write (LE 15)",
        "Write configuration (LE 11)",
        "Data latch (LE 1)",
    ]
    assert annotations(path, STACK, "sdi-config")[2] == (
        "Chip 0: 8300 (Load 16+1, PWM reset off, Sync auto, Gain 1.231, 19.8 mA)"
    )
    assert annotations(path, STACK, "field")[:6] == [
        "Load 15+1",
        "Reserved 0",
        "PWM reset off",
        "Sync auto",
        "Gain 1.000, 16.1 mA",
        "Reserved 0",
    ]
    gray = annotations(path, STACK, "sdi-gray")
    assert len(gray) == 64
    assert gray[0] == "Chip 0 OUT15: 65535, duty 100%"
    assert gray[28] == "Chip 0 OUT1: 4369, duty 6.667%"
    assert gray[31] == "Chip 1 OUT0: 1, duty 0.001526%"
    assert annotations(path, STACK, "frame") == [
        "Frame of 2 chips, 15+1 latches",
        "Frame of 2 chips, 16+1 latches",
    ]


def test_sync_modes_and_read_back():
    path = CAPTURES / "hx5042_commands_long.vcd"
    stack = STACK.replace(",", ":sdo=SDO,")
    assert [text for text in annotations(path, stack, "command") if "Global" in text] == [
        "Global latch (LE 3), shown after this PWM cycle",
        "Global latch (LE 3), shown at once",
    ]
    assert annotations(path, stack, "readback") == ["Read back 02B0 02B0", "Read back 0CF0 0CF0"]


def test_read_back_at_the_end_of_the_capture():
    chips = Hx5042Controller(chips=2, sdo="ok")
    chips.configure([0x0100, 0x0200])
    chips.read()
    assert of_type(Saved(chips).events(), "readback")[0]["values"] == [0x0100, 0x0200]


def test_gclk_rate():
    found = events(CAPTURES / "hx5042_late_start.vcd", STACK.replace(",", ":gclk=GCLK,"))
    rate = of_type(found, "gclk")[0]
    assert rate["frequency_hz"] == pytest.approx(2e6)
    assert rate["pwm_cycle_hz"] == pytest.approx(2e6 / 65536)


@pytest.mark.parametrize("load", ["15+1", "16+1"])
def test_first_frame_is_labelled_without_a_configuration(load):
    chips = Hx5042Controller()
    chips.frame([RAMP], load)
    trace = Saved(chips)
    assert of_type(trace.events(), "frame")[0]["gray"] == [RAMP]
    assert trace.annotations("sdi-gray")[7] == "Chip 0 OUT8: 32768, duty 50%"


def test_outputs_of_a_cut_frame_are_not_guessed():
    chips = Hx5042Controller()
    chips.frame([RAMP])
    trace = Saved(chips, Analyzer(start=20000))
    assert of_type(trace.events(), "frame", "finding") == []
    assert all("unknown output" in text for text in trace.annotations("sdi-gray"))


def test_write_whose_enable_is_before_the_capture():
    chips = Hx5042Controller()
    chips.configure([0x0300], enable=False)
    assert of_type(Saved(chips).events(), "config", "finding") == []


@pytest.mark.parametrize("length", [1, 2])
def test_read_back_says_nothing_about_the_chain(length):
    """Its clocks run on into the first data latch."""
    chips = Hx5042Controller(chips=length, sdo="ok")
    chips.read()
    chips.frame([RAMP] * length)
    found = Saved(chips).events()
    assert [event["values"] for event in of_type(found, "readback")] == [[0x02B0] * length]
    assert [event["gray"] for event in of_type(found, "frame")] == [[RAMP] * length]
    assert findings(found) == []


def test_read_back_alone():
    chips = Hx5042Controller(chips=2, sdo="ok")
    chips.read()
    chips.read()
    assert [e["values"] for e in of_type(Saved(chips).events(), "readback")] == [[0x02B0] * 2] * 2


def test_both_decoders_hold_the_same_fit():
    copies = [(DECODERS / name / "fit.py").read_text() for name in ("hx5042", "le_command")]
    assert copies[0] == copies[1]


def test_fields_lie_over_their_bits():
    chips = Hx5042Controller()
    chips.configure([0x02B0])
    trace = Saved(chips)
    shown = ("-A", "hx5042=field", "--protocol-decoder-samplenum")
    lines = sigrok("-i", trace.path, "-P", STACK, *shown).decode().splitlines()
    spans = [tuple(map(int, line.split()[0].split("-"))) for line in lines]
    clocks = [time for time, pin, high in trace.recording.trace.edges() if pin == "CLK" and high]
    starts = [clocks[-1 - highest_bit] for highest_bit in (15, 14, 11, 10, 9, 3)]
    assert [start for start, _ in spans] == starts
    assert [end for _, end in spans[:-1]] == starts[1:]
