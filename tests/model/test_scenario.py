import pytest

from harness import CAPTURES, ledscope
from ledscope.model import ModelError, load_scenario

GOOD = 'version = 1\nchip = "ru5024"\n'
SCENARIO = CAPTURES / "ru5024_chain.toml"


def test_generate_writes_the_golden_bytes(tmp_path):
    assert ledscope("generate", SCENARIO, "-o", tmp_path / "out.vcd").returncode == 0
    for suffix in (".vcd", ".expected.jsonl"):
        assert (tmp_path / f"out{suffix}").read_bytes() == SCENARIO.with_suffix(suffix).read_bytes()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('chip = "ru5024"', "version: missing"),
        ('version = 2\nchip = "ru5024"', "version: this ledscope reads version 1, not 2"),
        ('version = 1\nchip = "ws2812"', "chip: should be one of"),
        (GOOD + "chipz = 2", "chipz: unknown key"),
        (GOOD + "self = 2", "self: "),
        (GOOD + 'chips = "two"', "chips: should be a valid integer, not 'two'"),
        (GOOD + "[timing]\nclock_hi = 5", "timing.clock_hi: unknown key"),
        (GOOD + "[timing]\nclock_high = 0", "timing.clock_high: should be greater"),
        (GOOD + "[capture]\nstart = 999999", "capture.start: must be before the end"),
        (GOOD + '[[step]]\ndo = "dance"', "step 1: do: should be one of"),
        (GOOD + '[[step]]\ndo = "send"', "step 1: words: missing"),
        (GOOD + '[[step]]\ndo = "send"\nword = [1]', "step 1: word: unknown key"),
        (GOOD + '[[step]]\ndo = "send"\nwords = [65536]', "words: 0x10000 does not fit in 16"),
        (GOOD + '[[step]]\ndo = "send"\nwords = [1, "x"]', "step 1: words[1]: should be"),
        (GOOD + '[[step]]\ndo = "light"\nns = 5', "step 1: light: there is no pin OE"),
        (GOOD + "chips = ", "not valid TOML"),
    ],
)
def test_mistakes_name_the_key(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(ModelError) as caught:
        load_scenario(tmp_path / "s.toml")
    assert message in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_scenario_saved_on_windows(tmp_path, encoding):
    (tmp_path / "s.toml").write_text(SCENARIO.read_text(), encoding=encoding, newline="\r\n")
    assert load_scenario(tmp_path / "s.toml") == load_scenario(SCENARIO)


def test_failure_leaves_the_old_output(tmp_path):
    (tmp_path / "out.vcd").write_text("old")
    (tmp_path / "out.expected.jsonl").mkdir()
    result = ledscope("generate", SCENARIO, "-o", tmp_path / "out.vcd")
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
    assert (tmp_path / "out.vcd").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2
