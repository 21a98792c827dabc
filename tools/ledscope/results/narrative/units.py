"""Numbers as people say them."""

from collections.abc import Iterable, Sequence
from itertools import groupby

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1, ""), (1e-3, "m"), (1e-6, "u"), (1e-9, "n"))


def quantity(value: float, unit: str) -> str:
    """To three figures, as in 2 us. The unit "%" takes a share of 1, and "" a count."""
    if unit == "%":
        return f"{100 * value:.3g}%"
    if not unit:
        return f"{value:.10g}"
    value = float(f"{value:.3g}")
    if not value or (unit == "s" and value >= 1):
        return f"{value:g} {unit}"
    scale, prefix = next((each for each in _PREFIXES if abs(value) >= each[0]), (1e-12, "p"))
    return f"{value / scale:.4g} {prefix}{unit}"


def between(low: float, high: float, unit: str) -> str:
    first, last = quantity(low, unit), quantity(high, unit)
    return first if first == last else f"{first} to {last}"


def instant(sample: int, samplerate: int) -> str:
    if not samplerate:
        return f"sample {sample}"
    decimals = 3 if samplerate <= 10**6 else 4
    return f"{sample / samplerate * 1e3:.{decimals}f} ms"


def ranges(numbers: Iterable[int]) -> str:
    """As in 0-3,8."""
    parts = []
    for _, pairs in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        parts.append(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]))
    return ",".join(parts)


def folded_words(words: Sequence[int | None], width: int) -> str:
    """Three or more equal words in a row are given once, as in 1F70 x4."""
    digits = -(-width // 4)
    parts = []
    for word, run in groupby(words):
        text = "?" * digits if word is None else f"{word:0{digits}X}"
        count = len(list(run))
        parts += [f"{text} x{count}"] if count > 2 else [text] * count
    return " ".join(parts)
