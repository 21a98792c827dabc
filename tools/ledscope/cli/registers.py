"""`ledscope registers`: the last value of each register, for each lane and chip."""

import json
from argparse import Namespace

from ..chips import stacks, wording
from ..engine import decoder_folders
from ..errors import LedscopeError, OptionError
from ..surveying.decoding import Job
from ..terminal import hex_words, table
from .jobs import open_job, say

# lane, then register name, to the word of each chip
Registers = dict[str, dict[str, list[int | None]]]


def _collect(job: Job) -> Registers:
    found: Registers = {lane: {} for lane in job.mapping}
    for event in job.events(detail=False):
        if event.get("rule") == "undersampled":
            say(f"the words cannot be trusted: {wording.for_command(event['text'])}")
        elif event["type"] == "config":
            found[event["lane"]]["config"] = event["values"]
        elif event["type"] == "register" and event["register"] is not None:
            if event["enabled"] is False:
                continue
            for lane, words in event["words"].items():
                # Each lane may write another address.
                address = event["addressed"] and words[0] is not None
                name = f"0x{words[0] >> 8:02X}" if address else str(event["register"])
                found[lane][name] = words
    return {lane: dict(sorted(values.items())) for lane, values in found.items() if values}


def _table(registers: Registers, chip: str) -> str:
    rows = [
        (lane, name, hex_words(words[:1] if len(set(words)) == 1 else words), len(words))
        for lane, values in registers.items()
        for name, words in values.items()
    ]
    return table([("lane", "register", "word (if they differ, from chip 0)", "chips"), *rows])


def _c_arrays(registers: Registers, chip: str) -> str:
    lines = ["#include <stdint.h>", "", "/* [register][chip]; chip 0 is nearest the controller. */"]
    for lane, values in registers.items():
        if any(None in words for words in values.values()):
            raise LedscopeError(f"the capture shows only part of a register on {lane}")
        chips = max(map(len, values.values()))
        lines.append(f"static const uint16_t {chip}_{lane}[{len(values)}][{chips}] = {{")
        for name, words in values.items():
            lines.append(f"    {{{', '.join(f'0x{word:04X}' for word in words)}}}, /* {name} */")
        lines.append("};")
    return "\n".join(lines)


def _json(registers: Registers, chip: str) -> str:
    return json.dumps(registers)


_FORMATS = {"table": _table, "c": _c_arrays, "json": _json}


def run(args: Namespace) -> int:
    chips = ["hx5042", *decoder_folders.load("le_command.chips").CHIPS]
    if stacks.canonical(args.chip) not in chips:
        raise OptionError(f"registers needs --chip, one of {', '.join(chips)}")
    job = open_job(args, args.capture)
    registers = _collect(job)
    if not registers:
        raise LedscopeError(f"{args.capture}: no register is written; capture the power-up")
    print(_FORMATS[args.format](registers, job.chip))
    return 0
