"""render, registers and convert."""

import json

import numpy as np
import pytest
from PIL import Image

from harness import CAPTURES, Saved, ledscope, parse_ppm, real
from ledscope.model import GrayPanelController, PanelController

IMAGES = [[[(n, x % 8, y) for x in range(16)] for y in range(8)] for n in (1, 4, 7)]


@pytest.fixture(scope="module")
def animation():
    panel = PanelController(
        layout="straight", columns=16, height=8, lanes=("sdi", "g1", "b1"), depth=3
    )
    for image in IMAGES:
        panel.show(image)
    return Saved(panel)


def test_ppm_is_exact(animation, tmp_path):
    assert ledscope("render", animation.path, "-o", tmp_path / "x.ppm").returncode == 0
    frames = [pixels for _, pixels in parse_ppm((tmp_path / "x.ppm").read_bytes())]
    assert np.array_equal(frames, np.rint(np.array(IMAGES) * 65535 / 7))


@pytest.mark.parametrize(("flags", "number"), [([], 2), (["--frame", 1], 0)])
def test_png_is_enlarged(animation, tmp_path, flags, number):
    ledscope("render", animation.path, "-o", tmp_path / "x.png", *flags)
    pixels = np.asarray(Image.open(tmp_path / "x.png"))
    assert pixels.shape == (320, 640, 3)
    assert np.array_equal(
        pixels[::40, ::40], np.rint(255 * (np.array(IMAGES[number]) / 7) ** (1 / 2.2))
    )


def test_gif_has_every_frame(animation, tmp_path):
    ledscope("render", animation.path, "-o", tmp_path / "x.gif", "--scale", 2)
    with Image.open(tmp_path / "x.gif") as gif:
        assert (gif.size, gif.n_frames) == ((32, 16), 3)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--frame", 9], "no frame 9"), (["--map", "b=none"], "Too few row lines")],
)
def test_failed_render_keeps_the_old_file(animation, tmp_path, flags, cause):
    (tmp_path / "x.ppm").write_text("old")
    result = ledscope("render", animation.path, "-o", tmp_path / "x.ppm", *flags)
    assert result.returncode == 2 and cause in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "flags", "size"),
    [
        ("fm6373_gradient.kvdat", ["--chip", "fm6373"], (640, 320)),
        ("hub75_32x32.sr", [], (640, 640)),
    ],
)
def test_real_captures_need_no_other_flag(tmp_path, name, flags, size):
    result = ledscope("render", real(name), *flags, "-o", tmp_path / "x.png")
    assert "1 complete frame" in result.stderr
    with Image.open(tmp_path / "x.png") as image:
        assert image.size == size


def test_registers(tmp_path):
    panel = GrayPanelController("icn2053", lanes=("sdi",))
    for number, value, preamble in (
        (1, 1, True),
        (1, 0x1F70, True),
        (2, [5, 6], True),
        (2, 9, False),
    ):
        panel.write_register(number, value, preamble)
    trace = Saved(panel)
    table, as_json, c = (
        ledscope("registers", trace.path, "--chip", "fm6353", "--format", form).stdout
        for form in ("table", "json", "c")
    )
    assert json.loads(as_json) == {"sdi": {"1": [0x1F70] * 2, "2": [5, 6]}}
    assert table.splitlines()[2].split() == ["sdi", "2", "0005", "0006", "2"]
    assert "icn2053_sdi[2][2] = {\n    {0x1F70, 0x1F70}, /* 1 */" in c


@pytest.mark.parametrize(
    ("name", "chip", "registers"),
    [
        ("hx5042_frames", "hx5042", {"config": [0x8300] * 2}),
        ("fm6373_panel", "fm6373", {"0x02": [0x0201] * 2}),
    ],
)
def test_registers_of_other_chips(name, chip, registers):
    result = ledscope("registers", CAPTURES / f"{name}.vcd", "--chip", chip, "--format", "json")
    assert json.loads(result.stdout)["sdi"] == registers
