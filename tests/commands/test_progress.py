import io
import itertools
import sys
import time

import tqdm.std

from ledscope.cli.printing import progress_bar


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_long_work_shows_its_progress_on_a_terminal(monkeypatch):
    monkeypatch.setattr(tqdm.std, "time", itertools.count(time.time(), 2).__next__)
    monkeypatch.setattr(sys, "stderr", Terminal())
    update = progress_bar()
    update(0.5)
    update(1)
    assert " 50%|" in sys.stderr.getvalue()
