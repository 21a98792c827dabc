"""mypy sees across packets, records and sinks, and the engine's tables cover every decoder."""

import re
import subprocess
import sys
from pathlib import Path

from ledscope.engine import decoder_folders, decoders, samplers

ROOT = Path(__file__).resolve().parents[2]

BUS = "tools/stubs/ledscope/decoders/shift_latch/"
# (file, what it says, a slip of the pen)
SLIPS = [
    (BUS + "words.py", 'transfer["known"]', 'transfer["le_rize"]'),
    (BUS + "bus.py", "out.annotating", "out.anotating"),
    (BUS + "gate.py", "burst.clocks", "burst.cloks"),
    (BUS + "collector.py", "plan.timed", "plan.timmed"),
    ("tools/ledscope/engine/bus_sampler.py", "bus.overflow(", "bus.overflw("),
    ("tools/ledscope/engine/bursts.py", "le_clocks=", "le_cloks="),
    ("tools/ledscope/engine/samplers.py", "plan.filter", "plan.filtr"),
]


def test_mypy_rejects_misspelt_names(tmp_path):
    command = [sys.executable, "-m", "mypy", "--cache-dir", str(tmp_path / "cache")]
    for index, (name, right, wrong) in enumerate(SLIPS):
        source = (ROOT / name).read_text()
        assert right in source
        shadow = tmp_path / f"{index}.py"
        shadow.write_text(source.replace(right, wrong))
        command += ["--shadow-file", name, str(shadow)]
    command += [name for name, _, _ in SLIPS]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    for name, _, wrong in SLIPS:
        misspelt = re.findall(r"\w+", wrong)[-1]
        assert re.search(rf'{Path(name).name}:\d+: error: .*"{misspelt}"', report), report


def test_every_decoder_folder_is_in_the_tables():
    folders = {path.parent.name for path in decoder_folders.directory().glob("*/pd.py")}
    assert folders == set(decoder_folders.NAMES) == set(decoders.DECODERS)
    assert all(decoder.id == name for name, decoder in decoders.DECODERS.items())
    assert set(samplers.SAMPLERS) == set(decoders.BOTTOM)


def test_the_tables_need_no_numpy_and_leave_no_top_level_module():
    program = "import sys, ledscope.engine.decoders; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "ledscope.decoders.shift_latch" in modules
    assert not {"numpy", "packets", "sinks", *decoder_folders.NAMES} & set(modules)
