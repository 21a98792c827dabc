"""What `diff` takes for the same message, and what for another."""

import pytest

from ledscope.chips.table import CHIPS
from ledscope.results.received import Message, messages


def told(chip, *events):
    return [str(message) for message in messages(events, CHIPS[chip])]


def transfer(le_clocks, *words):
    return {"type": "transfer", "le_clocks": le_clocks, "words": {"sdi": list(words)}}


def outputs(*words):
    return {"type": "outputs", "words": {"sdi": list(words)}}


def pwm(duty):
    return {"type": "pwm", "duty": duty}


@pytest.mark.parametrize(("chip", "name"), [("generic", "LE 3"), ("ru5024", "latch")])
def test_le_length_counts_only_where_it_may_be_a_command(chip, name):
    assert told(chip, transfer(3, 7), outputs(7)) == [f"{name} words [sdi 0007]"]


def test_a_bare_command_carries_no_words():
    assert told("generic", transfer(2), outputs(7)) == ["LE 2"]
    assert told("generic", transfer(1), outputs(7)) == ["LE 1 words [sdi 0007]"]


def test_hx5042_words_and_configurations():
    latch = {"type": "command", "name": "data-latch"}
    config = {"type": "config", "lane": "sdi", "values": [0x02B0]}
    assert told("hx5042", transfer(1, 7), latch, config) == [
        "data-latch words [sdi 0007]",
        "config lane sdi values 02B0",
    ]


def test_an_unknown_command_keeps_its_words():
    assert told("icn2053", transfer(9, 7)) == ["LE 9 words [sdi 0007]"]


def test_commands_differ_by_name_alone():
    assert not Message("vsync").same_as(Message("preamble"))


def test_duty_within_one_percent_is_the_same():
    assert told("ln5924", pwm(0.5), pwm(0.509), pwm(0.512)) == ["pwm duty 0.5", "pwm duty 0.512"]


def test_a_dimmer_starts_off_and_each_level_counts():
    off, level = {"type": "off"}, {"type": "level", "code": 3}
    assert told("ln5924", off, level, level, off, off) == ["level code 3", "level code 3", "off"]


def test_a_message_arrives_with_its_latch():
    (message,) = messages([outputs(7) | {"ss": 10, "es": 50}], CHIPS["ru5024"])
    assert message.sample == 50
