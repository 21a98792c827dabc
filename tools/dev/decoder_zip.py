"""Builds the zip of the decoders, for people with no Python."""

import sys
import zipfile
from pathlib import Path

import ledscope
from ledscope.engine import decoder_folders


def build(folder: Path) -> Path:
    """It holds the decoder folders only: sigrok would try to import a README."""
    source = decoder_folders.directory()
    path = folder / f"ledscope-decoders-{ledscope.__version__}.zip"
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name in decoder_folders.NAMES:
            archive.write(source.parent / "LICENSE", f"{name}/LICENSE")
            for module in sorted((source / name).glob("*.py")):
                archive.write(module, f"{name}/{module.name}")
    return path


if __name__ == "__main__":
    print(build(Path(sys.argv[1])))
