import pytest

from harness import CAPTURES, Saved, annotations, events, findings, of_type
from ledscope.model import Analyzer, BusController, Hx5042Controller, Timing

BUS = "shift_latch:clk=CLK:le=LE:sdi=SDI"


def outputs(found):
    return [event["words"]["sdi"] for event in of_type(found, "outputs")]


def test_annotations():
    path, stack = CAPTURES / "ru5024_chain.vcd", BUS + ":oe=OE:rext=620"
    assert annotations(path, stack, "sdi-word")[:2] == ["Chip 1: 8001", "Chip 0: 010F"]
    assert annotations(path, stack, "transfer") == ["32 clocks, then latch"] * 2
    assert annotations(path, stack, "sdi-output") == [
        "7 on at 30 mA: chip 0 OUT0-3,8; chip 1 OUT0,15",
        "16 on at 30 mA: chip 0 OUT0-15; chip 1 off",
    ]
    assert annotations(path, stack, "enable") == ["Lit for 2 us", "Lit for 500 ns"]


def test_bits_are_shown_only_on_request():
    path = CAPTURES / "ru5024_chain.vcd"
    assert annotations(path, BUS, "bit") == []
    assert "".join(annotations(path, BUS + ":show_bits=yes", "bit")[:32]) == f"{0x8001010F:032b}"


def test_row_lines():
    found = events(CAPTURES / "cyt5024_scan8.vcd", BUS + ":a=A:b=B:c=C")
    assert [event["value"] for event in of_type(found, "row")] == list(range(8))


def test_sdo_gives_the_previous_words_and_the_chain_length():
    found = events(CAPTURES / "tc5020_sdo.vcd", BUS + ":sdo=SDO")
    assert [event["chips"] for event in of_type(found, "chain")] == [3]
    bus = BusController(chips=2, sdo="ok")
    bus.send([0x1234, 0xABCD])
    bus.send([0, 0])
    assert of_type(Saved(bus).events(), "transfer")[1]["words"]["sdo"] == [0x1234, 0xABCD]


def test_short_transfer_leaves_old_bits():
    found = events(CAPTURES / "ru5024_short_transfer.vcd", BUS)
    assert outputs(found)[:3] == [[0x1234, 0xABCD], [0x34F0, 0xCD12], [0x5555, 0x34F0]]


def test_bits_from_before_the_capture_are_unknown():
    bus = BusController(chips=3)
    bus.shift("1" * 24)
    trace = Saved(bus)
    assert outputs(trace.events(chips=3)) == [[0xFFFF, None, None]]
    assert trace.annotations("sdi-output", chips=3) == [
        "16+ on: chip 0 OUT0-15; chip 1 unknown; chip 2 unknown"
    ]


def test_truth_table():
    """LE high passes Dn..Dn-15, LE low holds them, and the next LE high passes Dn+2..Dn-13."""
    bus = BusController()
    bus.shift("1010_0000_1111_0001", le_clocks=1)
    bus.shift("1", latch=False)
    bus.shift("0", le_clocks=1)
    assert outputs(Saved(bus).events()) == [[0b1010_0000_1111_0001], [0b10_0000_1111_0001_10]]


def test_latch_that_stays_high_is_transparent():
    bus = BusController()
    bus.pin("LE", 1)
    bus.shift(f"{0xBEEF:016b}", latch=False)
    assert outputs(Saved(bus).events()) == [[0xBEEF]]


@pytest.mark.parametrize(
    ("chip", "rext", "ma"),
    [
        ("ru5024", 620, 30),
        ("ru5024", 1240, 15),
        ("cyt5024", 930, 20),
        ("tc5020", 744, 25),
        ("tc5020", 1860, 10),
    ],
)
def test_datasheet_currents(chip, rext, ma):
    bus = BusController(chip, rext=rext)
    bus.send([1])
    trace = Saved(bus)
    for found in (trace.recording.events, trace.events(rext=rext)):
        assert of_type(found, "outputs")[0]["current_ma"] == pytest.approx(ma)


def test_falling_clock_edge():
    bus = BusController(timing=Timing(data_setup=0))
    bus.send([0xA5C3])
    found = Saved(bus).events(clock_edge="falling")
    assert outputs(found) == [[0xA5C3]]
    assert findings(found) == []


def test_clock_in_the_sample_of_an_le_edge():
    """With the rise of LE it counts as LE high; with the fall it belongs to the next transfer."""
    bus = BusController(timing=Timing(le_hold=0))
    bus.send([1])
    bus.send([1], le_clocks=2)
    bus.send([1])
    transfers = of_type(Saved(bus).events(), "transfer")
    assert [(t["clocks"], t["le_clocks"]) for t in transfers] == [(16, 1), (15, 1), (17, 1)]


def test_row_line_that_mirrors_le_is_ignored():
    found = events(CAPTURES / "cyt5024_scan8.vcd", BUS + ":a=A:b=B:c=C:e=LE")
    assert [event["value"] for event in of_type(found, "row")] == list(range(8))
    assert findings(found, "note") == ["mirrored-pin"]


def test_oe_window_that_began_before_the_capture_has_no_length():
    bus = BusController(oe="active-low")
    bus.light(2000)
    bus.light(2000)
    found = Saved(bus, Analyzer(start=2000)).events()
    assert [event["seconds"] for event in of_type(found, "enable")] == [None, pytest.approx(2e-6)]


def test_register_on_sdo_after_a_read_command_is_no_mismatch():
    chips = Hx5042Controller(chips=2, sdo="ok")
    for _ in range(2):
        chips.frame([list(range(0x1234, 0x1244)), list(range(0xA5C0, 0xA5D0))])
        chips.read()
    assert findings(Saved(chips).events("shift_latch")) == []
