"""`ledscope generate`: a scenario to a trace and its expected events."""

import sys
from argparse import Namespace

from ..model import load_scenario


def run(args: Namespace) -> int:
    expected = load_scenario(args.scenario).save(args.output, inputs=[args.scenario])
    print(f"wrote {args.output} and {expected}", file=sys.stderr)
    return 0
