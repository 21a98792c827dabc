import pytest

from ledscope.model import Analyzer, BusController, Hx5042Config, ModelError
from ledscope.model.shift_chips import TransparentLatchChain


def simulated(bus):
    chain = TransparentLatchChain(bus.record().trace, 0, bus.chips)
    chain.run()
    return chain.outputs(), chain.sdo_changes[-1][2]


def test_truth_table():
    bus = BusController(oe="active-low")
    bus.pin("OE", 0)
    bus.shift("1010_0000_1111_0001", le_clocks=1)
    assert simulated(bus) == ([0b1010_0000_1111_0001], 1)  # Dn..Dn-15; SDO is Dn-15
    bus.shift("1", latch=False)
    assert simulated(bus) == ([0b1010_0000_1111_0001], 0)  # no change; SDO is Dn-14
    bus.shift("0", le_clocks=1)
    assert simulated(bus) == ([0b10_0000_1111_0001_10], 1)  # Dn+2..Dn-13
    bus.pin("OE", 1)
    assert simulated(bus) == ([0], 1)  # off


def test_hx5042_register_layout():
    assert Hx5042Config().word == 0x02B0
    assert Hx5042Config(sixteen_latches=True, hc=0, d=0).word == 1 << 15
    assert Hx5042Config(pwm_reset=True, hc=0, d=0).word == 1 << 11
    assert Hx5042Config(manual_sync=True, hc=0, d=0).word == 1 << 10


def test_timescale_is_the_coarsest_exact_one():
    bus = BusController()
    bus.send([1])
    assert "$timescale 10 ns $end" in bus.record().trace.to_vcd()
    assert "channels at 25 MHz" in bus.record(Analyzer(samplerate=25_000_000)).trace.to_vcd()


def test_jitter_is_bounded_and_seeded():
    bus = BusController()
    bus.send([0xA5A5])
    exact, one, again, other = (
        bus.record(Analyzer(samplerate=10**9, jitter=jitter, seed=seed)).trace.edges()
        for jitter, seed in ((0, 0), (7, 1), (7, 1), (7, 2))
    )
    assert one == again != other
    clocks = [[time for time, pin, _ in edges if pin == "CLK"] for edges in (exact, one)]
    assert 0 < max(abs(a - b) for a, b in zip(*clocks)) <= 7


def test_misuse_names_the_argument():
    with pytest.raises(ModelError, match=r"^chips: "):
        BusController("ru5024", 0)
    with pytest.raises(ModelError, match=r"^words\[1\]: "):
        BusController().send([1, -1])
