"""Opens a capture with the reader that its content calls for.

Each reader is imported only when it is needed, to keep the command's start short.
"""

import re
import stat
from pathlib import Path

from .base import Reader, Unreadable, reading
from .capture import Capture
from .files import encoding_of
from .limits import MAX_FILE_BYTES

_HEAD_BYTES = 4096
_VCD_START = re.compile(r"\s*(META .*\s*)*\$[a-zA-Z]")
_ROW = re.compile(r'[\r\n][-+0-9.,;|eE" \t]*[01][,;" \t]*[\r\n]')
_TABLE_SUFFIXES = (".csv", ".tsv")
_OTHER_FORMATS = {
    b"\x1f\x8b": "it is compressed with gzip; unpack it first",
    b"<SALEAE>": "Saleae's binary export is not supported; export CSV",
    b"\x7f\x01\x0a\x01\x0aData save": "Saleae's .logicdata is not supported; export CSV or VCD",
}
_FORMATS = "ledscope reads .sr, .vcd, .csv, .dsl and .kvdat"


def open_capture(path: Path) -> Capture:
    """Raises FileError."""
    with reading(path):
        reader = _reader_for(path, _head(path))
    return reader(path)


def _head(path: Path) -> bytes:
    if "\0" in str(path):
        raise Unreadable("not a file name")
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise Unreadable("it is a directory; give a capture file")
    if not stat.S_ISREG(status.st_mode):
        raise Unreadable("not a regular file; save the capture to a file first")
    if not status.st_size:
        raise Unreadable("the file is empty")
    if status.st_size > MAX_FILE_BYTES:
        raise Unreadable(f"larger than the limit of {MAX_FILE_BYTES >> 30} GiB")
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def _reader_for(path: Path, head: bytes) -> type[Reader]:
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_reader(path)
    for mark, cause in _OTHER_FORMATS.items():
        if head.startswith(mark):
            raise Unreadable(cause)
    text = head.decode(encoding_of(head), errors="replace")
    if text.startswith("kvdat\0") or (text.startswith("<") and "<settings" in text):
        from .kvdat import KingstCapture

        return KingstCapture
    suffix = path.suffix.lower()
    if _VCD_START.match(text) or (suffix == ".vcd" and "$" in text and "\0" not in text):
        from .vcd.reader import ValueChangeDump

        return ValueChangeDump
    if "\0" not in text and (suffix in _TABLE_SUFFIXES or _ROW.search(text)):
        from .csv.reader import CsvTable

        return CsvTable
    raise Unreadable(f"its content is not a capture; {_FORMATS}")


def _zip_reader(path: Path) -> type[Reader]:
    from .archive import open_archive

    with open_archive(path) as archive:
        names = archive.namelist()
    if "metadata" in names or "version" in names:
        from .sr import SigrokSession

        return SigrokSession
    if "header" in names:
        from .dsl import DsviewSession

        return DsviewSession
    if "meta.json" in names:
        raise Unreadable("Saleae's .sal is not supported; export the raw data as CSV")
    raise Unreadable(f"this zip archive is no sigrok or DSView session; {_FORMATS}")
