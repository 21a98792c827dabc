"""What every reader must do. An entry of the table with no sample writer fails here."""

import random

import pytest

from format_samples import SAMPLES, read_or_refuse
from harness import ROOT
from ledscope.formats.readers import open_capture
from ledscope.formats.table import FORMATS

SELECTIONS = [None, [2, None, 0, 2], [None], [], [1] * 64]

pytestmark = pytest.mark.parametrize("suffix", [entry.suffix for entry in FORMATS])


@pytest.fixture
def noise(noise, suffix):
    """With no more channels than the format holds."""
    return (lambda _=1, **shape: noise(1, **shape)) if SAMPLES[suffix].only_channel else noise


def test_agrees_with_the_model(suffix, any_block_size, noise, saved, read, expected):
    trace = noise()
    capture = open_capture(saved(SAMPLES[suffix].write(trace), "misleading.CSV"))
    only = SAMPLES[suffix].only_channel
    assert capture.channels == ([only] if only else list(trace.initial))
    assert capture.samplerate == 10**8
    for selection in SELECTIONS:
        wanted = selection and [n and n % len(trace.initial) for n in selection]
        assert read(capture, wanted) == expected(trace, wanted)


def test_a_cut_is_refused_or_loses_only_the_end(suffix, noise, saved, read, expected):
    trace = noise(2, changes=12)
    data, (changes, _) = SAMPLES[suffix].write(trace), expected(trace)
    for size in range(len(data)):
        found = read_or_refuse(read, saved(data[:size], "cut" + suffix))
        if found:
            assert not SAMPLES[suffix].knows_its_length, size
            assert found[0][:-1] == changes[: len(found[0]) - 1], size


def test_a_wrong_byte_is_refused_or_harmless(suffix, noise, saved, read, expected):
    trace = noise(2, changes=30)
    data, refused = SAMPLES[suffix].write(trace), 0
    for at in range(len(data)):
        spoilt = bytearray(data)
        spoilt[at] ^= 1 << at % 8
        found = read_or_refuse(read, saved(spoilt))
        refused += found is None
        if found and SAMPLES[suffix].has_checksums:
            assert found == expected(trace), at
    assert refused


def test_the_suffix_alone_makes_no_capture(suffix, saved, refusal):
    for content in (random.Random(1).randbytes(5000), "Dear reader,\nthis costs $5.\n", "\n"):
        refusal(saved(content, "capture" + suffix.upper()))


def test_the_manual_lists_it(suffix):
    assert suffix[1:] in (ROOT / "docs" / "files.md").read_text(encoding="utf-8").lower()
