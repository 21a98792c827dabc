import pytest

from ledscope.formats.sr_writer import write_sr
from ledscope.model import Trace
from ledscope.surveying.decoding import Job


@pytest.fixture
def surveyed(tmp_path):
    def run(source, names=None, chip=None, channels=None, **options):
        """`names` renames pins; "none" calls them all D0, D1 and so on."""
        trace = source if isinstance(source, Trace) else source.record().trace
        pins = list(trace.initial)
        if names == "none":
            names = {pin: f"D{number}" for number, pin in enumerate(pins)}
        called = [(names or {}).get(pin, pin) for pin in pins]
        write_sr(tmp_path / "x.sr", called, trace.samplerate, [trace.to_chunk()])
        setup = Job(tmp_path / "x.sr", chip, channels or {}, options, survey=True).setup
        return setup, {pin: pins[number] for pin, number in setup.mapping.items()}

    return run
