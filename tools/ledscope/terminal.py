"""Plain text for terminals."""

from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def table(rows: Iterable[Sequence[object]], indent: int = 0) -> str:
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    return "\n".join(" " * indent + line for line in lines)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def moment(sample: int, samplerate: int) -> str:
    return f"{sample / samplerate * 1e3:.6f} ms" if samplerate else f"sample {sample}"


def hex_words(words: Iterable[int | None]) -> str:
    return " ".join("????" if word is None else f"{word:04X}" for word in words)


def value_text(key: str, value: object) -> str:
    """An event's field, with words in hex."""
    if isinstance(value, dict):
        return "[" + "; ".join(f"{k} {value_text(key, v)}" for k, v in value.items()) + "]"
    if isinstance(value, list) and key in ("words", "values"):
        return hex_words(value) or "none"
    if isinstance(value, list):
        return "[" + " ".join(value_text(key, item) for item in value) + "]"
    if isinstance(value, float):
        return f"{value:.6g}"
    return "unknown" if value is None else str(value)
