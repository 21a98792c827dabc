"""What the commands that decode share: opening a job, messages and progress."""

import sys
from argparse import Namespace
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..chips import wording
from ..formats.capture import Capture
from ..results import idle_options
from ..surveying.decoding import Channels, Job
from ..terminal import printable


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def options_in(args: Namespace) -> dict[str, Any]:
    return {name: value for name in args.option_names if (value := getattr(args, name)) is not None}


def describe_mapping(capture: Capture, mapping: Mapping[str, int]) -> str:
    return " ".join(f"{pin}={capture.channels[index]}" for pin, index in mapping.items())


def progress_bar() -> Callable[[float], None]:
    """Takes the share that is done. It shows on a terminal only, and only for long work."""
    if not sys.stderr.isatty():
        return lambda share: None
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar}| {remaining} left"
    bar = tqdm(total=1.0, bar_format=layout, delay=1, leave=False)

    def update(share: float) -> None:
        bar.update(min(share, 1) - bar.n)
        if share >= 1:
            bar.close()

    return update


def watcher(capture: Capture) -> Callable[[float], None]:
    """A progress bar that also passes on the reader's remarks."""
    said: set[str] = set()
    show = progress_bar()

    def update(share: float) -> None:
        for remark in capture.remarks:
            if remark not in said:
                said.add(remark)
                say(f"{capture.path}: {remark}")
        show(share)

    return update


def start(
    path: Path, chip: str | None, channels: Channels, options: Mapping[str, Any], panel: bool
) -> Job:
    job = Job(path, chip, channels, options, panel)
    say(f"{path}: {describe_mapping(job.capture, job.mapping)}")
    job.on_progress = watcher(job.capture)
    return job


def say_idle_options(job: Job, args: Namespace) -> None:
    for remark in idle_options.remarks(job, args.command, options_in(args)):
        say(wording.for_command(remark))


def open_job(args: Namespace, path: Path, panel: bool = False) -> Job:
    job = start(path, args.chip, dict(args.map), options_in(args), panel)
    say_idle_options(job, args)
    return job
