import pytest

from ledscope.formats.units import parse_samplerate


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("1,5 MHz", 1_500_000),
        ("1.5 MHz", 1_500_000),
        ("12,25kHz", 12_250),
        ("2 GSa/s", 2_000_000_000),
        (" 1000000 ", 1_000_000),
    ],
)
def test_sample_rates(text, rate):
    assert parse_samplerate(text) == rate
