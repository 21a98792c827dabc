"""`ledscope convert`: any capture to a .sr, with a .pvs that sets up the decoders."""

from argparse import ArgumentParser, Namespace

from . import arguments
from .printing import describe_mapping, say, watcher


def add_parser(commands: arguments.Commands) -> ArgumentParser:
    parser = arguments.add_command(
        commands,
        "convert",
        summary="write a .sr for PulseView, and a .pvs that sets up the decoders",
        more="PulseView loads the .pvs beside a capture by itself.",
        examples=["capture.kvdat --chip fm6373 -o capture.sr"],
    )
    arguments.add_capture(parser)
    arguments.add_output(parser, ".sr")
    arguments.add_decoding(parser)
    return parser


def run(args: Namespace) -> int:
    from ..formats.capture import MAX_WANTED
    from ..results.conversion import Conversion

    options = arguments.options_in(args)
    conversion = Conversion(args.capture, args.output, args.chip, dict(args.map), options)
    if conversion.drops_channels:
        say(f"over {MAX_WANTED} channels: writing only those that the decoders use")
    conversion.write(watcher(conversion.capture))
    if conversion.problems:
        say(f"wrote {args.output}, but no .pvs: {'; '.join(conversion.problems)}. Use --map")
    else:
        mapping = describe_mapping(conversion.capture, conversion.mapping)
        say(f"wrote {args.output} and {conversion.setup_path}: {mapping}")
    return 0
