"""The page of `ledscope report`, in a headless Chromium."""

import shutil

import pytest

from browser import chromium
from harness import CAPTURES, Saved, in_process
from ledscope.model import PanelController
from panels import FAST

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")

COLUMNS, HEIGHT = 32, 16
PHONE = 390
SHOWN_COLOUR = """picture.decode().then(() => {
    const canvas = new OffscreenCanvas(8, 8).getContext("2d");
    canvas.drawImage(picture, 0, 0);
    return [...canvas.getImageData(5, 3, 1, 1).data].slice(0, 3);
})"""
NEXT_READING = """new Promise((resolve) => {
    const look = () => led.textContent[0] == "x" ? resolve(led.textContent) : setTimeout(look);
    look();
})"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


def report(capture, folder, *flags):
    result = in_process("report", capture, "-o", folder / "report.html", *flags)
    assert result.returncode == 0, result.stderr
    return folder / "report.html"


def one_led(colour):
    image = [[[0, 0, 0]] * COLUMNS for _ in range(HEIGHT)]
    image[3][5] = colour
    return image


@pytest.fixture(scope="module")
def red_then_blue():
    panel = PanelController(columns=COLUMNS, height=HEIGHT, depth=3, timing=FAST)
    for colour in ([7, 0, 0], [0, 0, 7]):
        panel.show(one_led(colour), frames=3, fault="short-blanking")
    return Saved(panel)


def assert_quiet(browser, page):
    assert browser.complaints() == []
    assert browser.requests() == [page.as_uri()]


def test_the_slider_changes_the_frame_and_the_values(browser, red_then_blue, tmp_path):
    page = report(red_then_blue.path, tmp_path)
    browser.open(page)
    assert browser.evaluate(SHOWN_COLOUR) == [255, 0, 0]
    box = browser.evaluate("picture.scrollIntoView(), picture.getBoundingClientRect().toJSON()")
    x, y = box["x"] + box["width"] * 5.5 / COLUMNS, box["y"] + box["height"] * 3.5 / HEIGHT
    browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
    assert browser.evaluate(NEXT_READING).startswith("x 5, y 3: R 65535, G 0, B 0")

    browser.evaluate("led.textContent = '', slider.focus()")
    browser.call("Input.dispatchKeyEvent", type="keyDown", key="End", windowsVirtualKeyCode=35)
    assert browser.evaluate(SHOWN_COLOUR) == [0, 0, 255]
    assert browser.evaluate(NEXT_READING).startswith("x 5, y 3: R 0, G 0, B 65535")
    assert_quiet(browser, page)


def test_the_first_frame_shows_without_javascript(browser, red_then_blue, tmp_path):
    browser.open(report(red_then_blue.path, tmp_path), width=PHONE, scripts=False)
    assert (255, 0, 0) in [colour for _, colour in browser.picture().getcolors(1 << 20)]
    assert browser.evaluate("document.getElementById('slider').offsetWidth") == 0


def test_names_stay_text(browser, red_then_blue, tmp_path):
    channel = "</script></svg><q>&amp;\"'{{7*7}}"
    capture = tmp_path / "<img src=x onerror=alert(1)><q>&amp;.vcd"
    capture.write_text(red_then_blue.path.read_text().replace(" OE $end", f" {channel} $end"))
    page = report(capture, tmp_path, "--map", f"oe={channel}")
    browser.open(page, width=PHONE)
    assert browser.evaluate("document.title").startswith(capture.name)
    assert f"oe={channel}" in browser.evaluate("setup.textContent")
    assert "</script" in browser.evaluate("findings.querySelector('svg').textContent")
    assert browser.evaluate("document.querySelectorAll('q, [onerror]').length") == 0
    assert browser.evaluate("document.documentElement.scrollWidth") == PHONE
    assert_quiet(browser, page)


@pytest.mark.parametrize(
    "name", ["hx5042_rejected", "icn2053_panel", "ln5924_faults", "ru5024_short_transfer"]
)
def test_each_kind_of_page_fits_a_phone(browser, tmp_path, name):
    page = report(CAPTURES / f"{name}.vcd", tmp_path, "--chip", name.partition("_")[0])
    browser.open(page, width=PHONE)
    assert browser.evaluate("document.documentElement.scrollWidth") == PHONE
    assert_quiet(browser, page)
