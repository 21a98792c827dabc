"""Traffic of other people's drivers, held against the answers in LEDSCOPE_TRACES/cases.toml."""

import json
import os
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import tomli

from harness import events_and_pictures, in_process, of_type, outside, parse_ppm, with_options
from ledscope.cli.jobs import open_job
from ledscope.cli.main import build_parser
from ledscope.formats.readers import open_capture
from ledscope.formats.sr_writer import write_sr

# For each mode: the keys of a case whose flags are passed, and the groups that must be right.
MODES = {
    "told": {"flags": ("given", "setup"), "groups": ("core", "chips", "layouts")},
    "untold": {"flags": ("given",), "groups": ("core", "chips", "layouts")},
    "unnamed": {"flags": ("given",), "groups": ("core", "chips", "layouts")},
}
LIGHT_TOLERANCE = 0.004  # of full light


def load_cases():
    folder = os.environ.get("LEDSCOPE_TRACES")
    return tomli.loads((Path(folder) / "cases.toml").read_text("utf-8")) if folder else {}


CASES = load_cases()


def cases_with(*keys, modes=MODES):
    """Runs a test in every mode, on the cases that have one of these keys."""
    chosen = [
        (mode, name)
        for mode, settings in MODES.items()
        if mode in modes
        for name, case in CASES.items()
        if case["group"] in settings["groups"] and case.keys() & set(keys)
        if mode != "unnamed" or case.get("unnamed")
    ]
    absent = pytest.param(None, None, marks=pytest.mark.skip(reason="set LEDSCOPE_TRACES"))
    return pytest.mark.parametrize(("mode", "name"), chosen or [absent])


def without_names(path, folder):
    capture = open_capture(path)
    numbers = range(len(capture.channels))
    names = [f"D{number}" for number in numbers]
    write_sr(folder / "unnamed.sr", names, capture.samplerate, capture.chunks(numbers))
    return folder / "unnamed.sr"


def arguments(mode, name, folder=None):
    case = CASES[name]
    flags = [flag for key in MODES[mode]["flags"] for flag in shlex.split(case.get(key, ""))]
    path = outside("TRACES", case.get("trace", f"{name}.sr"))
    return [str(without_names(path, folder) if mode == "unnamed" else path), *flags]


def light_in(path):
    return [pixels / maxval for maxval, pixels in parse_ppm(path.read_bytes())]


@cases_with("group")
def test_findings(mode, name, tmp_path):
    case = CASES[name]
    result = in_process("check", *arguments(mode, name, tmp_path))
    assert (result.returncode == 2) == case.get("unreadable", False), result
    alarms = set(re.findall(r"(?m)^  (?:error|warning) (\S+):", result.stdout))
    assert alarms - set(case.get("may", [])) == set(case.get("finds", [])), result.stdout
    unwrapped = re.sub(r"\s+", " ", result.stdout)
    assert "says" not in case or re.search(case["says"], unwrapped)
    assert "never" not in case or not re.search(case["never"], unwrapped)
    assert "In sigrok" not in unwrapped


@cases_with("unreadable")
def test_no_picture_of_an_unreadable_bus(mode, name, tmp_path):
    result = in_process("render", *arguments(mode, name, tmp_path), "-o", tmp_path / "x.ppm")
    assert result.returncode == 2 and "undersampled" in result.stderr
    assert not list(tmp_path.iterdir())


@cases_with("picture", "size")
def test_pictures(mode, name, tmp_path):
    case = CASES[name]
    result = in_process("render", *arguments(mode, name, tmp_path), "-o", tmp_path / "x.ppm")
    assert result.returncode == 0, result.stderr
    frames = light_in(tmp_path / "x.ppm")[case.get("skip_frames", 0) :]
    assert frames
    if "picture" in case:
        (known,) = light_in(outside("TRACES", case["picture"]))
        assert {frame.shape for frame in frames} == {known.shape}
        assert np.abs(np.array(frames) - known).max() <= case.get("tolerance", LIGHT_TOLERANCE)
    else:
        assert {f"{frame.shape[1]}x{frame.shape[0]}" for frame in frames} == {case["size"]}


@cases_with("outputs", "codes")
def test_words_and_codes(mode, name):
    case = CASES[name]
    flags = arguments(mode, name)
    if mode != "told" and "--chip" not in flags:
        flags += ["--chip", "auto"]
    result = in_process("decode", *flags, "--format", "jsonl")
    found = [json.loads(line) for line in result.stdout.splitlines()]
    if "outputs" in case:
        latched = [event["words"]["sdi"] for event in of_type(found, "outputs")]
        assert [words for words in latched if None not in words] == case["outputs"]
    if "codes" in case:
        assert [event["code"] for event in of_type(found, "level")] == case["codes"]


@cases_with("registers")
def test_registers(mode, name):
    found = json.loads(in_process("registers", *arguments(mode, name), "--format", "json").stdout)
    for lane, known in CASES[name]["registers"].items():
        assert {number: set(found[lane][number]) for number in known} == {
            number: {word} for number, word in known.items()
        }


@pytest.mark.slow
@cases_with("group", modes=["told"])
def test_sigrok_gives_the_same_events_and_pictures(mode, name):
    args = build_parser().parse_args(["decode", *arguments(mode, name)])
    job = open_job(args, args.capture, panel=True)
    pins = {pin: job.capture.channels[index] for pin, index in job.mapping.items()}
    layers = [with_options(layer.decoder, layer.options) for layer in job.layers]
    stack = ",".join([with_options(layers[0], pins), *layers[1:]])

    drawn = []

    def keep_picture(ss, es, kind, packet):
        if packet["complete"]:
            drawn.append(packet["draw"]())

    ours = json.loads(json.dumps(list(job.events(keep_picture if job.has_panel else None))))
    for event in ours:
        del event["decoder"]
    theirs, pictures = events_and_pictures(args.capture, stack)
    assert theirs == ours
    assert [(maxval, pixels.shape, pixels.ravel().tolist()) for maxval, pixels in pictures] == [
        (each.maxval, (each.height, each.width, 3), list(each.pixels)) for each in drawn
    ]
