import shlex

import pytest

from harness import Saved, ledscope
from ledscope import ChannelError
from ledscope.chips.table import CHIPS, GENERIC
from ledscope.formats.readers import open_capture
from ledscope.formats.sr_writer import write_sr
from ledscope.model import BusController, PanelController
from ledscope.surveying import survey


def match(capture, chip, chosen):
    return survey.by_names(capture, chip, chosen, {}).mapping


def capture_named(tmp_path, names):
    """A HUB75 trace: CLK, LE, six lanes, OE and the row lines, under other names."""
    panel = PanelController()
    panel.show("test-card")
    chunk = panel.record().trace.to_chunk()
    write_sr(tmp_path / "named.sr", names, 10**8, [chunk])
    return open_capture(tmp_path / "named.sr")


@pytest.mark.parametrize(
    ("names", "pins"),
    [
        ("CLK LE SDI", "clk le sdi"),
        ("sck Lat mosi nOE", "clk le sdi oe"),
        ("SRCK RCK SER", "clk le sdi"),
        ("SH_CP ST_CP DS", "clk le sdi"),
        ("DCLK STB DATA #OE MISO", "clk le sdi oe sdo"),
        ("Clock LOAD din BLANK GCLK", "clk le sdi oe gclk"),
        ("CLK LAT R1 G1 B1 R2 G2 B2 OE A B", "clk le sdi g1 b1 r2 g2 b2 oe a b"),
        ("CLK LAT R0 G0 B0 R1 G1 B1 OE A B", "clk le sdi g1 b1 r2 g2 b2 oe a b"),
        ("CLK STB RD1 GD1 BD1 RD2 GD2 BD2 OE ROW1 ROW2", "clk le sdi g1 b1 r2 g2 b2 oe a b"),
        (
            "clk lat red0 green0 blue0 red1 green1 blue1 output_enable",
            "clk le sdi g1 b1 r2 g2 b2 oe",
        ),
        ("CLK LAT DR1 DG1 DB1 ADDR1 ADDR2 ADDR3 ADDR4 ADDR5", "clk le sdi g1 b1 a b c d e"),
        ("CLK LAT SDI DB0 DB1", "clk le sdi"),
        ("tb.led_clk tb.dut.le_o tb.sdi tb.oe_n tb.addr[0] tb.row_b", "clk le sdi oe a b"),
    ],
)
def test_names(tmp_path, names, pins):
    capture = capture_named(tmp_path, names.split())
    assert match(capture, GENERIC, {}) == {p: i for i, p in enumerate(pins.split())}


def test_oe_pin_carries_gclk_on_gray_scale_chips(tmp_path):
    capture = capture_named(tmp_path, ["CLK", "LAT", "R1", "OE"])
    assert match(capture, CHIPS["icn2053"], {})["gclk"] == 3


def test_map_overrides_names(tmp_path):
    capture = capture_named(tmp_path, ["D0", "LE", "X", "X", "CLK", "OE"])
    chosen = {"clk": "d0", "sdi": "@3", "oe": None}
    assert match(capture, GENERIC, chosen) == {"clk": 0, "le": 1, "sdi": 3}
    for wrong, cause in (
        ({"sdi": "X"}, "fits 2"),
        ({"sdi": "Y"}, "no such"),
        ({"x": "X"}, "no pin"),
    ):
        with pytest.raises(ChannelError, match=cause):
            match(capture, GENERIC, wrong)


def test_ambiguous_names_stop(tmp_path):
    capture = capture_named(tmp_path, ["SCK", "LE", "SDI", "CLK"])
    with pytest.raises(ChannelError, match=r"(?s)clk could be SCK or CLK.*--map clk=SCK"):
        match(capture, GENERIC, {})


def test_suggestion_from_activity_works(tmp_path):
    bus = BusController(chips=2, oe="active-low")
    for word in range(1, 9):
        bus.send([0x1357 * word, 0x0ACE * word])
        bus.light(900)
    trace = Saved(bus)
    write_sr(
        tmp_path / "x.sr", ["D3", "D1", "my $wire", "D0"], 10**8, [trace.recording.trace.to_chunk()]
    )
    refused = ledscope("decode", tmp_path / "x.sr")
    assert (refused.returncode, refused.stdout) == (2, "")
    advice = shlex.split(refused.stderr.split("try: ")[1])
    assert advice == ["--map", "clk=D3,le=D1,sdi=my $wire,oe=D0"]
    assert (
        ledscope("diff", tmp_path / "x.sr", trace.path, *advice, "--map-b", "oe=OE").returncode == 0
    )


def test_chip_select_is_the_latch_only_when_there_is_no_other(tmp_path):
    alone = capture_named(tmp_path, ["CLK", "CS#", "MOSI"])
    assert match(alone, GENERIC, {})["le"] == 1
    beside = capture_named(tmp_path, ["CLK", "CS#", "MOSI", "led_latch"])
    assert match(beside, GENERIC, {})["le"] == 3
