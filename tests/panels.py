"""Every kind of on/off panel that the model can drive, and pictures for them."""

import random

import numpy as np

from harness import by_engine, stack_for, with_options
from ledscope.formats.sr_writer import write_sr
from ledscope.model import PanelController, Recording, Timing

SCHEMES = ("rows-first", "planes-first", "pwm")
RGB = ("sdi", "g1", "b1")
FAST = Timing(clock_high=50, clock_low=50, le_hold=50, le_setup=50)
PANELS = {
    "static": {"layout": "static", "height": 1, "lanes": RGB, "chip": "cyt5024"},
    "quarter": {"layout": "straight", "height": 4, "lanes": RGB, "row_select": "direct"},
    "fifth": {"layout": "straight", "height": 5, "lanes": RGB, "row_select": "direct-high"},
    "eighth": {"layout": "straight", "height": 8, "chip": "ru5024"},
    "hub75": {"height": 16},
    "hub75-20-rows": {"height": 20},
    "hub75-upwards": {"height": 16, "row_order": [7, 6, 5, 4, 3, 2, 1, 0]},
    "hub75-interlaced": {"height": 16, "row_order": [0, 2, 4, 6, 1, 3, 5, 7]},
    "hub12": {"layout": "hub12", "height": 16},
    "hub08": {"layout": "hub08", "height": 16},
    "stripe": {"layout": "stripe", "height": 16},
    "z-stripe": {"layout": "z-stripe", "height": 16},
    "shift": {"height": 16, "row_select": "shift"},
    "shift-reload": {"height": 16, "row_select": "shift-reload"},
    "shift-ab": {"height": 16, "row_select": "shift-ab"},
    "sm5266": {"height": 32, "row_select": "sm5266"},
    "fm6126a": {"height": 16, "chip": "fm6126a"},
}


def make(name="hub75", **settings):
    return PanelController(**{"depth": 3, "timing": FAST} | PANELS[name] | settings)


def random_image(panel, seed=0):
    chance, colours = random.Random(seed), min(len(panel.lanes), 3)
    return [
        [
            tuple(chance.getrandbits(panel.depth) * (colour < colours) for colour in range(3))
            for _ in range(panel.columns)
        ]
        for _ in range(panel.height)
    ]


def in_levels(pictures, depth=3):
    assert all(maxval == 65535 for maxval, _ in pictures)
    return [np.rint(pixels * (2**depth - 1) / 65535).astype(int).tolist() for _, pixels in pictures]


def as_lists(*images):
    return np.array(images).tolist()


def decoded(trace, folder, chip="generic", samplerate=None, **options):
    """By the engine: (events, the complete frames in shares of full light)."""
    if samplerate:
        path = folder / "trace.sr"
        write_sr(path, list(trace.initial), samplerate, [trace.resampled(samplerate).to_chunk()])
    else:
        path = folder / "trace.vcd"
        path.write_text(trace.to_vcd())
    stack = stack_for(Recording(trace, [], chip, {})) + "," + with_options("led_panel", options)
    found, pictures = by_engine(path, stack, detail=False)
    return found, [pixels / maxval for maxval, pixels in pictures]
