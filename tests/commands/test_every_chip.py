"""Every entry of the chip table, through the commands, on the golden traces that name it."""

import json

import pytest
import tomli

from harness import CAPTURES, in_process
from ledscope.chips import stacks, table
from ledscope.chips.chip import Family, Limits
from ledscope.engine.decoders import DECODERS
from ledscope.engine.layers import declared

NAMED = [chip for chip in table.CHIPS.values() if chip.is_named]


def over(chips):
    return pytest.mark.parametrize("chip", chips, ids=lambda chip: chip.id)


def traces_of(chip):
    traces = [
        trace
        for trace in sorted(CAPTURES.glob("*.vcd"))
        if tomli.loads(trace.with_suffix(".toml").read_text("utf-8")).get("chip") == chip.id
    ]
    assert traces, f"add a scenario for {chip.id} to captures/, and run `make golden`"
    return traces


def outputs_of(chip, command, *flags):
    for trace in traces_of(chip):
        yield in_process(command, trace, "--chip", chip.id, *flags)


def test_no_name_is_taken_twice():
    assert len(table.names()) == len(set(table.names()))


def test_every_decoder_and_each_of_its_chips_is_in_the_table():
    layers = [
        layer for chip in table.CHIPS.values() for layer in stacks.build(chip, {}, panel=True)
    ]
    assert {layer.decoder for layer in layers} == DECODERS.keys()
    offered = {
        (decoder, value)
        for decoder in DECODERS
        for option in declared(decoder)
        if option["id"] == "chip"
        for value in option["values"]
    }
    assert offered == {(each.decoder, each.options["chip"]) for each in layers if each.options}


@over(table.CHIPS.values())
def test_it_has_a_source_and_is_found_by_each_name(chip):
    assert chip.source
    for name in (chip.id, *chip.aliases):
        assert table.find(name.upper()) is chip


@over(NAMED)
def test_its_own_decoder_speaks(chip):
    result = next(outputs_of(chip, "decode", "--format", "jsonl"))
    speakers = {json.loads(line)["decoder"] for line in result.stdout.splitlines()}
    assert speakers == {layer.decoder for layer in chip.stack}


@over(NAMED)
def test_a_trace_is_the_same_as_its_expected_events(chip):
    trace = traces_of(chip)[0]
    result = in_process("diff", trace, trace.with_suffix(".expected.jsonl"))
    assert result.stdout.startswith("The same: "), result


@over(NAMED)
def test_check_gives_margins_where_there_are_limits(chip):
    has_margins = any("  margin  " in result.stdout for result in outputs_of(chip, "check"))
    assert has_margins == (chip.limits is not Limits.NONE)


@over(NAMED)
def test_registers_are_listed_or_refused(chip):
    results = outputs_of(chip, "registers")
    if chip.has_registers:
        assert any(result.stdout.startswith("lane  register") for result in results)
    else:
        assert "has no registers" in next(results).stderr


@over(NAMED)
def test_a_picture_is_drawn_or_refused(chip, tmp_path):
    results = outputs_of(chip, "render", "-o", tmp_path / "x.png")
    if chip.shows_picture:
        assert any(result.returncode == 0 for result in results)
    else:
        assert "shows no picture" in next(results).stderr


@over([chip for chip in NAMED if chip.family is not Family.ONE_WIRE])
def test_info_lists_it_among_the_chips_that_fit(chip):
    fits = [result.stdout.partition("Chips that fit: ")[2] for result in outputs_of(chip, "info")]
    assert any(chip.id in text.partition("\n")[0].split(", ") for text in fits)
