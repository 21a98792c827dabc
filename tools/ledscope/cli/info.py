"""`ledscope info`: what is in a capture, and how to decode it."""

import re
import shlex
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..chips import stacks
from ..engine import decoder_folders
from ..formats.capture import Capture
from ..formats.readers import open_capture
from ..formats.sr_writer import FINEST_RATE
from ..surveying import activity, channels
from ..surveying.decoding import Job
from ..terminal import printable, quantity, table
from .jobs import options_in, progress_bar, watcher

# Real captures have a little garbage, at their end for one.
_MOSTLY = 0.95
# Any slow signal cuts a clock into a transfer or two, so fewer must be whole words to count.
_TRANSFERS_FOR_A_PATTERN = 3


def _le_lengths(
    capture: Capture, mapping: Mapping[str, int]
) -> tuple[Counter[int], dict[int, int]]:
    """How often each LE length occurs, and its usual number of clocks."""
    only: dict[str, str | None] = dict.fromkeys(channels.pins_of("generic")[1])
    only |= {pin: f"@{mapping[pin]}" for pin in ("clk", "le", "sdi")}
    job = Job(capture.path, None, only, {})
    job.on_progress = progress_bar()
    shapes: Counter[tuple[int, int]] = Counter()

    def count(ss: int, es: int, kind: str, packet: dict[str, Any]) -> None:
        if kind == "TRANSFER" and packet["le_rise"] >= 0:
            shapes[packet["le_clocks"], packet["clocks"]] += 1

    for _ in job.batches(count, detail=False):
        pass
    lengths: Counter[int] = Counter()
    for (length, _clocks), number in shapes.items():
        lengths[length] += number
    return lengths, dict(shape for shape, _ in reversed(shapes.most_common()))


def _fitting_chips(lengths: Counter[int], clocks: Mapping[int, int]) -> list[str]:
    has_words = any(count and count % 16 == 0 for count in clocks.values())
    if lengths.total() < _TRANSFERS_FOR_A_PATTERN and not has_words:
        return []
    if lengths[0] >= _MOSTLY * lengths.total() and not any(length > 3 for length in lengths):
        return sorted(decoder_folders.load("shift_latch.chips").CHIPS)
    tables = decoder_folders.load("le_command.chips")
    # A gray-scale chip takes many data latches for each other command, and an on/off chip none.
    mostly_data = lengths[1] > lengths.total() / 2
    fits = [
        chip
        for chip in tables.fitting(set(lengths))
        if not lengths[1] or mostly_data or not tables.CHIPS[chip].gray_bits
        if lengths[1] or max(lengths) > 3 or not tables.CHIPS[chip].gray_bits
    ]
    data, frames = lengths[0] + lengths[1], lengths[2] + lengths[3]
    known = decoder_folders.load("hx5042.datasheet").COMMANDS.keys()
    if lengths.keys() <= known and 15 * (frames - 1) <= data < 16 * (frames + 1):
        fits.insert(0, "hx5042")
    return fits


def _sigrok_lines(
    args: Namespace, capture: Capture, chip: str, mapping: Mapping[str, int], guessed: str
) -> list[str]:
    names, source = channels.sigrok_names(capture, mapping), capture.path
    plain = all(capture.channels.count(names[index]) == 1 for index in mapping.values())
    if source.suffix.lower() == ".vcd":
        plain = plain and not capture.remarks and not re.search(r"[.\[]", "".join(capture.channels))
    plain = plain and capture.samplerate <= FINEST_RATE
    lines = []
    if not plain or source.suffix.lower() not in (".sr", ".vcd"):
        source = Path(capture.path.stem + "-converted.sr")
        flags = ["--chip", chip] * (chip != "generic") + ["--map", guessed] * bool(guessed)
        lines.append(
            shlex.join(["ledscope", "convert", str(capture.path), *flags, "-o", str(source)])
        )
    layers = stacks.build(chip, options_in(args))
    settings = [layer.options for layer in layers]
    settings[0] = {pin: names[index] for pin, index in mapping.items()} | settings[0]
    stack = ",".join(
        ":".join([layer.decoder, *(f"{key}={value}" for key, value in options.items())])
        for layer, options in zip(layers, settings, strict=True)
    )
    return [*lines, shlex.join(["sigrok-cli", "-i", str(source), "-P", stack])]


def _print_channels(capture: Capture, survey: activity.Survey, named: Mapping[str, int]) -> None:
    rate = capture.samplerate
    print(printable(f"{capture.path}: {capture.format}"))
    if rate:
        seconds = quantity(survey.length / rate, "s")
        print(f"{survey.length:,} samples at {quantity(rate, 'Hz')}, {seconds}")
    else:
        print(f"{survey.length:,} samples, no sample rate")
    pins = {index: pin for pin, index in named.items()}
    rows = [
        (f"@{i}", capture.channels[i], f"{channel.edges:,}", pins.get(i, ""), channel.looks_like)
        for i, channel in enumerate(survey.channels)
    ]
    print("\n" + table([("", "channel", "edges", "pin by name", "looks like"), *rows]))
    if len(capture.channels) > len(rows):
        print(f"and {len(capture.channels) - len(rows)} more")


def run(args: Namespace) -> int:
    chip = stacks.canonical(args.chip)
    capture, chosen = open_capture(args.capture), dict(args.map)
    named = channels.by_name(capture, chip, {} if "ctrl" in chosen else chosen)[0]
    survey = activity.survey(capture, named, watcher(capture))
    one_wire = sum(channel.edges > 0 for channel in survey.channels) == 1 and "clk" not in named
    if "ctrl" in chosen or (one_wire and not args.chip):
        chip = "ln5924"
        named = channels.by_name(capture, chip, chosen)[0]
    guessed = {
        pin: i
        for pin, i in survey.guess(chip).items()
        if pin not in named and i not in named.values()
    }
    mapping = named | guessed
    _print_channels(capture, survey, named)
    if not set(channels.pins_of(chip)[0]) <= mapping.keys():
        print("\nNo clock, latch and data were recognised. Use --map, or --chip ln5924.")
        return 0
    pairs = ",".join(f"{pin}={channels.reference(capture, i)}" for pin, i in guessed.items())
    if pairs:
        print(f"\nWhat follows rests on a guess from activity: --map {shlex.quote(pairs)}")
    if chip != "ln5924":
        lengths, clocks = _le_lengths(capture, mapping)
        histogram = [(length, f"{lengths[length]:,}", clocks[length]) for length in sorted(lengths)]
        print("\n" + table([("LE length", "transfers", "usual clocks"), *histogram]))
        fits = _fitting_chips(lengths, clocks)
        print(f"\nChips that fit: {', '.join(fits) or 'none that ledscope knows'}")
        if not args.chip and any(length > 1 for length in lengths):
            chip = fits[0] if len(fits) == 1 else "unknown"
        if stacks.has_gray_clock(chip) and "gclk" not in mapping:
            mapping = {"gclk" if pin == "oe" else pin: index for pin, index in mapping.items()}
    given = [f"{pin}={name or 'none'}" for pin, name in chosen.items()]
    lines = _sigrok_lines(args, capture, chip, mapping, ",".join(filter(None, [*given, pairs])))
    print("\nTo decode it in sigrok:", *map(printable, lines), sep="\n  ")
    return 0
