"""`ledscope info`: what is in a capture, and how to decode it."""

from __future__ import annotations

import re
import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ..chips import stacks
from ..chips import table as chips
from ..chips.chip import Chip, Family
from ..engine.decoders import quantity
from ..terminal import printable, table
from . import arguments
from .printing import progress_bar, watcher

if TYPE_CHECKING:
    from ..formats.capture import Capture
    from ..surveying.activity import Survey


def add_parser(commands: arguments.Commands) -> ArgumentParser:
    parser = arguments.add_command(
        commands,
        "info",
        summary="show a capture's channels, LE lengths and the chips that fit",
        more="Ends with the sigrok-cli line that decodes it.",
        examples=["capture.sr"],
    )
    arguments.add_capture(parser)
    arguments.add_decoding(parser)
    return parser


def _sigrok_lines(
    args: Namespace, capture: Capture, chip: Chip, mapping: Mapping[str, int], guessed: str
) -> list[str]:
    from ..formats.sr_writer import FINEST_RATE
    from ..surveying import channels

    names, source = channels.sigrok_names(capture, mapping), capture.path
    plain = all(capture.channels.count(names[index]) == 1 for index in mapping.values())
    if source.suffix.lower() == ".vcd":
        plain = plain and not capture.remarks and not re.search(r"[.\[]", "".join(capture.channels))
    plain = plain and capture.samplerate <= FINEST_RATE
    lines = []
    if not plain or source.suffix.lower() not in (".sr", ".vcd"):
        source = Path(capture.path.stem + "-converted.sr")
        flags = ["--chip", chip.id] * (chip is not chips.GENERIC) + ["--map", guessed] * bool(
            guessed
        )
        lines.append(
            shlex.join(["ledscope", "convert", str(capture.path), *flags, "-o", str(source)])
        )
    layers = stacks.build(chip, arguments.options_in(args))
    settings = [layer.options for layer in layers]
    settings[0] = {pin: names[index] for pin, index in mapping.items()} | settings[0]
    stack = ",".join(
        ":".join([layer.decoder, *(f"{key}={value}" for key, value in options.items())])
        for layer, options in zip(layers, settings, strict=True)
    )
    return [*lines, shlex.join(["sigrok-cli", "-i", str(source), "-P", stack])]


def _print_channels(capture: Capture, survey: Survey, named: Mapping[str, int]) -> None:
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
    from ..formats.readers import open_capture
    from ..surveying import activity, channels, recognition

    chip = chips.find(args.chip)
    capture, chosen = open_capture(args.capture), dict(args.map)
    named = channels.by_name(capture, chip, {} if "ctrl" in chosen else chosen)[0]
    survey = activity.survey(capture, named, watcher(capture))
    one_wire = sum(channel.edges > 0 for channel in survey.channels) == 1 and "clk" not in named
    dimmer = chip if chip.family is Family.ONE_WIRE else chips.USUAL_DIMMER
    if "ctrl" in chosen or (one_wire and not args.chip):
        chip = dimmer
        named = channels.by_name(capture, chip, chosen)[0]
    guessed = {
        pin: i
        for pin, i in survey.guess(chip).items()
        if pin not in named and i not in named.values()
    }
    mapping = named | guessed
    _print_channels(capture, survey, named)
    if not set(chip.required_pins) <= mapping.keys():
        print(f"\nNo clock, latch and data were recognised. Use --map, or --chip {dimmer.id}.")
        return 0
    pairs = ",".join(f"{pin}={channels.reference(capture, i)}" for pin, i in guessed.items())
    if pairs:
        print(f"\nWhat follows rests on a guess from activity: --map {shlex.quote(pairs)}")
    if chip.family is not Family.ONE_WIRE:
        lengths, clocks = recognition.le_lengths(capture, mapping, progress_bar())
        histogram = [(length, f"{lengths[length]:,}", clocks[length]) for length in sorted(lengths)]
        print("\n" + table([("LE length", "transfers", "usual clocks"), *histogram]))
        fits = recognition.fitting_chips(lengths, clocks)
        print(f"\nChips that fit: {', '.join(fits) or 'none that ledscope knows'}")
        if not args.chip and any(length > 1 for length in lengths):
            chip = chips.find(fits[0]) if len(fits) == 1 else chips.UNKNOWN
        if chip.has_gray_clock and "gclk" not in mapping:
            mapping = {"gclk" if pin == "oe" else pin: index for pin, index in mapping.items()}
    given = [f"{pin}={name or 'none'}" for pin, name in chosen.items()]
    lines = _sigrok_lines(args, capture, chip, mapping, ",".join(filter(None, [*given, pairs])))
    print("\nTo decode it in sigrok:", *map(printable, lines), sep="\n  ")
    return 0
