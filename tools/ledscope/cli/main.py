"""The `ledscope` command: runs one of `commands`, and turns errors into exit statuses."""

import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence

from ..chips import wording
from ..errors import ChannelError, LedscopeError, OptionError
from ..terminal import printable
from .arguments import build_parser


def complain(error: LedscopeError) -> None:
    text = str(error) if isinstance(error, ChannelError) else printable(str(error))
    if isinstance(error, OptionError):
        text = wording.for_command(text)
    print(f"ledscope: {text}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # NumPy would start a thread for each core, for algebra that nothing here uses.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Events are millions of small containers with no cycles, so collecting often only costs time.
    gc.set_threshold(200_000)
    args = build_parser().parse_args(argv)
    try:
        status = importlib.import_module(f"ledscope.cli.{args.command}").run(args)
        sys.stdout.flush()
    except LedscopeError as error:
        complain(error)
        return 2
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit flushes again
        if isinstance(error, BrokenPipeError):  # as in `ledscope decode ... | head`
            return 141
        complain(LedscopeError(error))
        return 2
    except KeyboardInterrupt:
        return 130
    return int(status)
