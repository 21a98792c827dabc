"""`ledscope diff`: the first difference in what the chips received."""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..results.comparison import compare
from ..surveying.decoding import Job
from .jobs import options_in, say_idle_options, start


def run(args: Namespace) -> int:
    maps = (args.map, args.map if args.map_b is None else args.map_b)

    def open_job(number: int, path: Path, chip: str, options: Mapping[str, Any]) -> Job:
        job = start(path, chip, dict(maps[number]), options, panel=False)
        say_idle_options(job, args)
        return job

    count, difference = compare(args.a, args.b, args.chip, options_in(args), args.skip, open_job)
    print(difference or f"The same: {count} message{'s' * (count > 1)}")
    return int(difference is not None)
