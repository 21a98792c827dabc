"""Runs a command, and measures its time and the memory of all its processes. Needs Linux."""

import re
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_POLL_SECONDS = 0.025  # often enough to see a worker, and seldom enough not to slow it


@dataclass(frozen=True)
class Run:
    """What one run of a command cost."""

    seconds: float
    megabytes: float


def _kilobytes(pid: int) -> int:
    """The peak resident size of a process, plus those of its living descendants."""
    folder = Path("/proc", str(pid))
    try:
        peak = re.search(r"VmHWM:\s*(\d+)", (folder / "status").read_text())
        children = " ".join(path.read_text() for path in folder.glob("task/*/children"))
    except (FileNotFoundError, ProcessLookupError):  # it has just ended
        return 0
    own = int(peak[1]) if peak else 0
    return own + sum(_kilobytes(int(child)) for child in children.split())


def measure(command: Sequence[str]) -> Run:
    """One run, with its output thrown away. A failure ends the benchmark."""
    if not Path("/proc/thread-self/children").exists():
        sys.exit("memory is read from Linux's /proc/PID/task/TID/children, which this system lacks")
    ended, sizes = threading.Event(), [0]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            sizes.append(_kilobytes(process.pid))

    threading.Thread(target=watch, daemon=True).start()
    _, messages = process.communicate()
    seconds = time.perf_counter() - start
    ended.set()
    if process.returncode:
        sys.exit(f"{shlex.join(command)} exited with {process.returncode}:\n{messages.decode()}")
    return Run(seconds, max(sizes) / 1024)
