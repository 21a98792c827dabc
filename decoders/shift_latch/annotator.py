"""How transfers look in PulseView."""

from collections.abc import Sequence

from .output import FINDING_CLASSES, LANES, Output, counted, rows

_LANES = [(lane, lane.upper()) for lane in LANES]

ANNOTATION_CLASSES = (
    FINDING_CLASSES
    + (
        ("transfer", "Transfer"),
        ("unlatched", "Clocks never latched"),
        ("enable", "OE window"),
        ("row", "Row lines"),
        ("chain", "Chain length"),
        ("bit", "SDI bit"),
        ("sdo-word", "SDO word"),
    )
    + tuple((lane + "-word", name + " word") for lane, name in _LANES)
    + tuple((lane + "-output", name + " outputs that are on") for lane, name in _LANES)
)
_LAYOUT = (
    [("transfers", "Transfers", "transfer", "unlatched"), ("bits", "SDI bits", "bit")]
    + [(lane + "-words", name + " words", lane + "-word") for lane, name in _LANES]
    + [("sdo-words", "SDO words", "sdo-word"), ("chains", "Chain", "chain")]
    + [(lane + "-outputs", name + " outputs", lane + "-output") for lane, name in _LANES]
    + [("enables", "OE", "enable"), ("rows", "Rows", "row")]
)  # type: list[tuple[str, ...]]
ANNOTATION_ROWS = rows(ANNOTATION_CLASSES, *_LAYOUT)

_CACHE_SIZE = 1 << 16


def word_spans(edges: "Sequence[int]", end: int, width: int) -> "list[tuple[int, int]]":
    """The samples of each whole word, chip 0 first."""
    starts = list(edges[len(edges) % width :: width])[::-1]
    return list(zip(starts, [end] + starts))


def _ranges(word: int) -> str:
    """The set bits as "0-3,8"."""
    parts = []
    while word:
        lowest = word & -word
        above = word + lowest & -(word + lowest)
        first, last = lowest.bit_length() - 1, above.bit_length() - 2
        parts.append(str(first) if first == last else "%d-%d" % (first, last))
        word &= -above
    return ",".join(parts)


class _OutputNames(dict):
    def __missing__(self, word: "int | None") -> str:
        name = "unknown" if word is None else "OUT" + _ranges(word) if word else "off"
        if len(self) < _CACHE_SIZE:
            self[word] = name
        return name


class Annotator:
    def __init__(self, out: Output, width: int, current_ma: "float | None") -> None:
        self._annotate = out.annotate
        self._hex = "%%0%dX" % ((width + 3) // 4)
        self._current = " at %.3g mA" % current_ma if current_ma else ""
        self._names = _OutputNames()

    def transfer(self, ss: int, es: int, clocks: int, le_clocks: int) -> None:
        text = counted(clocks, "clock")
        long = "%s, %d with LE high" % (text, le_clocks) if le_clocks else text + ", then latch"
        short = "%d, LE %d" % (clocks, le_clocks) if le_clocks else text
        self._annotate(ss, es, "transfer", long, short, str(clocks))

    def unlatched(self, ss: int, es: int, clocks: int) -> None:
        text = counted(clocks, "clock")
        self._annotate(ss, es, "unlatched", text + ", no latch before the end", text, str(clocks))

    def words(self, lane: str, words: "list[int]", spans: "list[tuple[int, int]]") -> None:
        annotate, class_id, as_hex = self._annotate, lane + "-word", self._hex
        for chip in range(len(words) - 1, -1, -1):
            ss, es = spans[chip]
            text = as_hex % words[chip]
            annotate(ss, es, class_id, "Chip %d: %s" % (chip, text), text)

    def bits(self, bits: int, edges: "Sequence[int]", end: int) -> None:
        for ss, es, bit in zip(edges, list(edges[1:]) + [end], format(bits, "0%db" % len(edges))):
            self._annotate(ss, es, "bit", bit)

    def outputs(self, ss: int, es: int, lane: str, words: "list") -> None:
        names = self._names
        chips = "; ".join(["chip %d %s" % (chip, names[word]) for chip, word in enumerate(words)])
        lit = "".join(map(bin, filter(None, words))).count("1")
        count = "%d%s on" % (lit, "+" if None in words else "")
        summary = count + self._current
        self._annotate(ss, es, lane + "-output", summary + ": " + chips, summary, count)
