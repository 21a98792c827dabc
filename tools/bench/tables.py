"""The benchmark's results, as Markdown."""

from collections.abc import Sequence


def markdown(rows: Sequence[dict[str, str]]) -> str:
    """A table, from rows that map each heading to a cell."""
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    head, *body = ("| " + " | ".join(cells) + " |" for cells in lines)
    return "\n".join([head, "|---" * len(rows[0]) + "|", *body])
