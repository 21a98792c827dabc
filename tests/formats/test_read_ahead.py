"""The reading thread: order, errors, and its end."""

import itertools
import threading

import pytest

from ledscope.errors import FileError
from ledscope.formats.read_ahead import read_ahead


def readers():
    return {each for each in threading.enumerate() if each.name.startswith("ledscope-reader")}


def test_an_error_comes_after_the_chunks_before_it():
    def broken():
        yield from range(1, 10)
        raise FileError("x.sr: cut short")

    before, seen = readers(), []
    with pytest.raises(FileError, match="cut short"):
        seen.extend(read_ahead(broken()))
    assert seen == list(range(1, 10))
    assert readers() <= before


def test_an_interrupt_ends_the_thread_and_little_was_read():
    before, source = readers(), itertools.count(1)
    chunks = read_ahead(source)
    assert next(chunks) == 1
    with pytest.raises(KeyboardInterrupt):
        chunks.throw(KeyboardInterrupt)
    assert readers() <= before
    assert next(source) < 10
