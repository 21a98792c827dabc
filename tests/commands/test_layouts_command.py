"""`ledscope layouts`."""

import re

import numpy as np
import pytest
from PIL import Image, ImageDraw

from harness import CAPTURES, Saved, in_process, outside, parse_ppm
from ledscope.model import PanelController, WiredPanelController
from ledscope.model.images import levels
from panels import FAST, as_lists, in_levels


def listed(path, folder, *flags):
    """The cells of each line of the list."""
    result = in_process("layouts", path, "-o", folder / "sheet.png", *flags)
    assert result.returncode == 0, result.stderr
    return [re.split(r"  +", line) for line in result.stdout.splitlines()[2:]]


def showing(layout, columns=32, height=16, panels=1, images=("test-card",)):
    panel = WiredPanelController(layout, columns, height, panels, depth=3, timing=FAST)
    for image in images:
        panel.show(image, frames=3)
    return Saved(panel)


def rendered(path, folder, flags):
    assert in_process("render", path, "-o", folder / "x.ppm", *flags.split()).returncode == 0
    return in_levels(parse_ppm((folder / "x.ppm").read_bytes()))[-1]


@pytest.mark.parametrize(
    ("layout", "columns", "height", "panels", "library"),
    [
        ("mux-3", 96, 16, 3, "--led-multiplexing=3 --led-chain=3"),
        ("mux-7", 32, 16, 1, "--led-multiplexing=7"),
        ("mux-11", 64, 32, 1, "--led-multiplexing=11"),
        ("mux-19", 32, 16, 1, "--led-multiplexing=19"),
        ("one-line", 32, 16, 1, "-"),
    ],
)
def test_first_flags_draw_the_picture(tmp_path, layout, columns, height, panels, library):
    trace = showing(layout, columns, height, panels)
    first = [row for row in listed(trace.path, tmp_path) if row[0] == "1"]
    assert library in [row[3] for row in first]
    card = as_lists(levels("test-card", columns, height, 7))[0]
    assert rendered(trace.path, tmp_path, first[0][2]) == card
    assert len(np.unique(np.asarray(Image.open(tmp_path / "sheet.png")))) > 7


@pytest.mark.parametrize("layout", ["mux-1", "mux-4"])
def test_thin_lines_are_not_beaten_by_their_scramble(tmp_path, layout):
    image = Image.new("RGB", (32, 16))
    ImageDraw.Draw(image).ellipse((9, 1, 22, 14), outline=(7, 0, 0))
    trace = showing(layout, images=[np.asarray(image).tolist()])
    assert listed(trace.path, tmp_path)[0][2] == f"--layout {layout}"


def test_a_small_straight_panel(tmp_path):
    assert listed(CAPTURES / "cyt5024_scan8.vcd", tmp_path)[0][2] == "--layout straight"


def test_equal_pictures_share_a_rank(tmp_path):
    trace = showing("mux-1")
    first, second, third, *_ = listed(trace.path, tmp_path)
    assert first == ["1", "32x16", "--layout mux-1", "--led-multiplexing=1"]
    assert second == ["1", "32x16", "--layout stripe", "-", "same picture"]
    assert third[0] == "2"


def test_flags_keep_the_polarities_of_hub12(tmp_path):
    panel = PanelController(layout="hub12", height=16, depth=3, timing=FAST)
    panel.show("test-card", frames=3)
    trace = Saved(panel)
    first, second, *_ = listed(trace.path, tmp_path)
    assert first[2] == "--layout hub12" and second[2].startswith("--layout mux-19 --oe")
    assert rendered(trace.path, tmp_path, first[2]) == rendered(trace.path, tmp_path, second[2])


def test_blank_frames_are_passed_over(tmp_path):
    trace = showing("mux-5", images=("test-card", [[(0, 0, 0)] * 32] * 16))
    assert listed(trace.path, tmp_path)[0][2] == "--layout mux-5"
    result = in_process("layouts", trace.path, "--frame", 5, "-o", tmp_path / "sheet.png")
    assert "the order tells nothing" in result.stdout


@pytest.mark.parametrize(
    ("capture", "output", "flags", "text"),
    [
        ("outdoor_mux9", "sheet.gif", [], "must end in .png"),
        ("outdoor_mux9", "sheet.png", ["--frame", 9], "no frame 9"),
        ("ln5924_levels", "sheet.png", [], "shows no picture"),
    ],
)
def test_refusals(tmp_path, capture, output, flags, text):
    result = in_process("layouts", CAPTURES / f"{capture}.vcd", "-o", tmp_path / output, *flags)
    assert result.returncode == 2 and text in result.stderr
    assert not list(tmp_path.iterdir())


def test_render_says_that_it_took_a_chain_for_one_panel(tmp_path):
    trace = showing("mux-2", 64, 16, 2)
    command = ("render", trace.path, "--layout", "mux-2", "-o", tmp_path / "x.png")
    assert "for 2 of 32, set --panels 2" in in_process(*command).stderr
    assert "drawn as one" not in in_process(*command, "--panels", 1).stderr


@pytest.mark.parametrize("number", [1, 2, 7, 9, 10, 12, 19, 20])
def test_the_librarys_own_traffic(tmp_path, number):
    first, *_ = listed(outside("TRACES", f"hz_mux{number:02}.sr"), tmp_path)
    assert first[3] == f"--led-multiplexing={number}"
