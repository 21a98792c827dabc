"""`ledscope decode`: the events as text, JSON lines or CSV."""

import csv
import json
import sys
from argparse import Namespace

import orjson

from ..chips import wording
from ..formats.events import Event
from ..surveying.decoding import Job
from ..terminal import moment, value_text
from .jobs import open_job, say

_COMMON = ("type", "ss", "es", "decoder")
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def _own_fields(event: Event) -> Event:
    return {key: value for key, value in event.items() if key not in _COMMON}


def _text(job: Job) -> None:
    for event in job.events():
        if event["type"] == "finding":
            text = wording.for_command(event["text"])
            what = f"{event['severity'].upper()} {event['rule']}: {text}"
        else:
            fields = [f"{k}={value_text(k, v)}" for k, v in _own_fields(event).items()]
            what = " ".join([event["type"], *fields])
        print(f"{moment(event['ss'], job.capture.samplerate):>14}  {event['decoder']:<11}  {what}")


def _jsonl(job: Job) -> None:
    for batch in job.batches():
        try:
            lines = [orjson.dumps(event) for event in batch]
        except orjson.JSONEncodeError:  # words of over 64 bits
            lines = [_to_json(event).encode() for event in batch]
        sys.stdout.buffer.write(b"\n".join([*lines, b""]))


def _csv(job: Job) -> None:
    rate = job.capture.samplerate
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["seconds", *_COMMON, "fields"])
    for event in job.events():
        common = [event[key] for key in _COMMON]
        writer.writerow([event["ss"] / rate if rate else "", *common, _to_json(_own_fields(event))])


def run(args: Namespace) -> int:
    job = open_job(args, args.capture, args.panel)
    if args.panel and not job.has_panel:
        say(f"--panel has no effect: the {job.chip.upper()} shows no picture")
    {"text": _text, "jsonl": _jsonl, "csv": _csv}[args.format](job)
    return 0
