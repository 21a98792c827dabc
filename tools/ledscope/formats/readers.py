"""Opens a capture with the reader that its content calls for."""

import stat
from pathlib import Path

from . import table
from .base import Reader, Unreadable, reading
from .capture import Capture
from .files import encoding_of
from .limits import MAX_FILE_BYTES
from .table import Glance

_HEAD_BYTES = 4096
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")


def open_capture(path: Path) -> Capture:
    """Raises FileError."""
    with reading(path):
        reader = table.saleae_export() if _holds_an_export(path) else _reader_for(_glance(path))
    return reader(path)


def _holds_an_export(path: Path) -> bool:
    return path.is_dir() and any(
        table.SALEAE_EXPORT_NAME.fullmatch(each.name) for each in path.iterdir()
    )


def _head(path: Path) -> bytes:
    if "\0" in str(path):
        raise Unreadable("not a file name")
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise Unreadable("it is a directory with no Saleae export in it; give a capture file")
    if not stat.S_ISREG(status.st_mode):
        raise Unreadable("not a regular file; save the capture to a file first")
    if not status.st_size:
        raise Unreadable("the file is empty")
    if status.st_size > MAX_FILE_BYTES:
        raise Unreadable(f"larger than the limit of {MAX_FILE_BYTES >> 30} GiB")
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def _glance(path: Path) -> Glance:
    head, suffix = _head(path), path.suffix.lower()
    if not head.startswith(_ZIP_MARKS):
        return Glance(suffix, head, head.decode(encoding_of(head), errors="replace"), frozenset())
    from .archive import open_archive

    with open_archive(path) as archive:
        return Glance(suffix, head, "", frozenset(archive.namelist()))


def _reader_for(file: Glance) -> type[Reader]:
    for recognises, advice in table.REFUSED:
        if recognises(file):
            raise Unreadable(advice)
    for entry in table.FORMATS:
        if entry.recognises(file):
            return entry.reader()
    what = "this zip archive" if file.head.startswith(_ZIP_MARKS) else "its content"
    raise Unreadable(f"{what} is not a capture; ledscope reads {table.suffixes()}")
