"""The rows of a CSV file as numbers, a block at a time."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..base import Unreadable, quoted
from ..text import TextBlock
from .dialects import Table
from .layout import Layout
from .lines import NO_DATA, is_filler, not_a_number, number_in, split_fields
from .regular import regular_values


class Rows:
    """One block of rows. A channel with no data has NaN."""

    def __init__(self, block: TextBlock, layout: Layout) -> None:
        self.progress = block.progress
        self._block, self._layout = block, layout
        values = regular_values(block.data, layout.separator)
        if values is None or values.shape[1] != layout.width:
            values = self._plain_values()
        self.values = values

    def error(self, row: int, column: int, cause: str) -> Unreadable:
        number, fields = list(self._fields())[row]
        return Unreadable(f"{quoted(fields[column])} in column {column + 1} {cause}", number)

    def _lines(self) -> list[str]:
        return self._block.data.decode(errors="replace").split("\n")

    def _fields(self) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(self._lines(), self._block.first_line):
            if not is_filler(line):
                yield number, split_fields(line, self._layout.separator)

    def _plain_values(self) -> NDArray[np.float64]:
        """For any spelling of the numbers."""
        separator = self._layout.separator
        text = self._block.data.decode(errors="replace")
        if separator != ",":
            text = text.replace(",", ".")
        lines = text.replace(separator + "\n", "\n").split("\n")
        try:
            delimiter = None if separator == " " else separator
            values = np.loadtxt(lines, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
        except ValueError:
            return self._careful_values()
        # A stray quote would join two lines into one row.
        whole = '"' not in text or len(values) == len(lines) - lines.count("")
        if whole and values.shape[1] == self._layout.width and np.isfinite(values).all():
            return values
        return self._careful_values()

    def _careful_values(self) -> NDArray[np.float64]:
        """Slowly, for a block with comments or a mistake in it."""
        width, rows = self._layout.width, []
        for number, fields in self._fields():
            if len(fields) != width:
                raise Unreadable(f"expected {width} columns, found {len(fields)}", number)
            for column, field in enumerate(fields, 1):
                if field == NO_DATA and column - 1 in self._layout.logic:
                    rows.append(np.nan)
                    continue
                value = number_in(field)
                if value is None or not np.isfinite(float(value)):
                    raise not_a_number(field, column, number)
                rows.append(float(value))
        return np.array(rows).reshape(-1, width)


def row_blocks(table: Table, layout: Layout) -> Iterator[Rows]:
    """None of them is empty."""
    for block in table.blocks():
        if (header_lines := layout.first_line - block.first_line) > 0:
            parts = block.data.split(b"\n", header_lines)
            rest = parts[-1] if len(parts) > header_lines else b""
            block = TextBlock(rest, layout.first_line, block.progress)
        if block.data.strip(b' \t\n,;|"'):
            rows = Rows(block, layout)
            if len(rows.values):
                yield rows
