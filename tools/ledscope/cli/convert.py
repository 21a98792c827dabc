"""`ledscope convert`: any capture to a .sr, with a .pvs that sets up the decoders."""

import math
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from ..chips import stacks
from ..errors import FileError
from ..formats.capture import MAX_WANTED, Capture, Chunk
from ..formats.files import replacing
from ..formats.readers import open_capture
from ..formats.sr_writer import FINEST_RATE, MAX_SAMPLES, write_sr
from ..results import pulseview
from ..surveying import channels
from .jobs import describe_mapping, options_in, say, watcher

# A simulator's time base is made coarser, where that loses nothing, down to this length.
_COMFORTABLE_SAMPLES = 1 << 28
_VIEW_PIXELS = 1000


def _divisor(capture: Capture, wanted: list[int]) -> tuple[int, int]:
    """(the power of ten by which to lower the rate, the length after that)"""
    common, length = capture.samplerate or 1, 0
    for chunk in capture.chunks(wanted):
        common, length = math.gcd(common, int(np.gcd.reduce(chunk.samples))), chunk.end
    divisor = 1
    while common % (10 * divisor) == 0 and (
        capture.samplerate > FINEST_RATE * divisor or length > _COMFORTABLE_SAMPLES * divisor
    ):
        divisor *= 10
    if length > MAX_SAMPLES * divisor:
        raise FileError(
            f"{capture.path}: a .sr stores every sample, and {MAX_SAMPLES:,} is the limit"
        )
    return divisor, -(-length // divisor)


def _coarser(
    chunks: Iterator[Chunk], divisor: int, watch: Callable[[float], None]
) -> Iterator[Chunk]:
    for chunk in chunks:
        watch(chunk.progress)
        yield replace(chunk, samples=chunk.samples // divisor, end=-(-chunk.end // divisor))


def run(args: Namespace) -> int:
    if args.output.suffix.lower() != ".sr":
        raise FileError(f"{args.output}: the name must end in .sr")
    chip = stacks.canonical(args.chip)
    stacks.build(chip, options_in(args))
    capture = open_capture(args.capture)
    mapping, problems = channels.by_name(capture, chip, dict(args.map))
    if len(capture.channels) > MAX_WANTED:
        mapping, problems = channels.match(capture, chip, dict(args.map)), []
        say(f"over {MAX_WANTED} channels: writing only those that the decoders use")
    names = channels.sigrok_names(capture, mapping)
    divisor, length = _divisor(capture, list(names))
    rate = capture.samplerate // divisor
    setup = args.output.with_suffix(".pvs")
    with ExitStack() as outputs:
        path = outputs.enter_context(replacing(args.output, [args.capture]))
        if not problems:
            panel = "a" in mapping or (stacks.has_gray_clock(chip) and chip != "hx5042")
            layers = stacks.build(chip, options_in(args), panel)
            signals = {pin: names[index] for pin, index in mapping.items()}
            scale = length / (rate or 1) / _VIEW_PIXELS
            text = pulseview.setup(layers, channels.pins_of(chip)[1], signals, scale)
            outputs.enter_context(replacing(setup, [args.capture])).write_text(text, "ascii")
        chunks = _coarser(capture.chunks(list(names)), divisor, watcher(capture))
        write_sr(path, list(names.values()), rate, chunks)
    if problems:
        say(f"wrote {args.output}, but no .pvs: {'; '.join(problems)}. Use --map")
    else:
        say(f"wrote {args.output} and {setup}: {describe_mapping(capture, mapping)}")
    return 0
