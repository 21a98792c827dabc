"""Opens a job as the arguments ask, and says how the capture was understood."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ..chips import wording
from .arguments import options_in
from .printing import describe_mapping, say, watcher

if TYPE_CHECKING:
    from ..surveying.decoding import Job


def open_job(args: Namespace, path: Path, *, panel: bool = False, survey: bool = True) -> Job:
    from ..surveying.decoding import Job

    job = Job(path, args.chip, dict(args.map), options_in(args), panel=panel, survey=survey)
    announce(job, args)
    return job


def announce(job: Job, args: Namespace) -> None:
    """Says which channels are used and which flags are not, and shows the job's progress."""
    from ..results import idle_options

    say(f"{job.capture.path}: {describe_mapping(job.capture, job.mapping)}")
    for remark in idle_options.remarks(job, args.command, options_in(args)):
        say(wording.for_command(remark))
    job.on_progress = watcher(job.capture)
