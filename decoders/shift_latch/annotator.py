"""How transfers look in PulseView."""

from collections.abc import Sequence

from .output import LANES, Output, counted, rows, with_findings

_LANES = [(lane, lane.upper()) for lane in LANES]

ANNOTATION_CLASSES = with_findings(
    (
        ("transfer", "Transfer"),
        ("enable", "OE window"),
        ("row", "Row lines"),
        ("unlatched", "Clocks never latched"),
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


def word_spans(edges: "Sequence[int]", end: int, width: int) -> "list[tuple[int, int]]":
    """The samples of each whole word, chip 0 first."""
    starts = list(edges[len(edges) % width :: width])[::-1]
    return list(zip(starts, [end] + starts))


class _Ranges(dict):
    """One byte's share of a text like ",0-3,8". The key is the byte and its two neighbours."""

    def __init__(self, first: int) -> None:
        super().__init__()
        self._first = first

    def __missing__(self, key: int) -> str:
        # Below, itself and above: a run starts at 010 or 110, and a longer one ends at 011.
        marks = {0b010: ",%d", 0b110: ",%d", 0b011: "-%d"}
        around = [(self._first + bit, key >> bit & 7) for bit in range(8)]
        text = self[key] = "".join([marks[bits] % n for n, bits in around if bits in marks])
        return text


class Annotator:
    """Words the annotations for bits, words, transfers and outputs."""

    def __init__(self, out: Output, width: int, current_ma: "float | None") -> None:
        self._annotate = out.annotate
        self._hex = "%%0%dX" % ((width + 3) // 4)
        self._current = " at %.3g mA" % current_ma if current_ma else ""
        self._bytes = [(first, _Ranges(first)) for first in range(0, width, 8)]
        self._annotate_each = out.annotate_each

    def transfer(self, ss: int, es: int, clocks: int, le_clocks: int) -> None:
        text = counted(clocks, "clock")
        long = "%s, %d with LE high" % (text, le_clocks) if le_clocks else text + ", then latch"
        short = "%d, LE %d" % (clocks, le_clocks) if le_clocks else text
        self._annotate(ss, es, "transfer", long, short, str(clocks))

    def diverted(self, ss: int, es: int, clocks: int, purpose: str) -> None:
        text = counted(clocks, "clock")
        self._annotate(ss, es, "transfer", "%s, %s" % (text, purpose), text, str(clocks))

    def unreadable(self, ss: int, es: int, clocks: int) -> None:
        text = "Undersampled: %s seen" % counted(clocks, "clock")
        self._annotate(ss, es, "transfer", text, "Undersampled", "?")

    def unlatched(self, ss: int, es: int, clocks: int) -> None:
        text = counted(clocks, "clock")
        self._annotate(ss, es, "unlatched", text + ", no latch before the end", text, str(clocks))

    def words(self, lane: str, words: "list[int]", spans: "list[tuple[int, int]]") -> None:
        texts = [self._hex % word for word in words]
        forms = [["Chip %d: %s" % item, item[1]] for item in enumerate(texts)]
        self._annotate_each(lane + "-word", spans[::-1], forms[::-1])

    def bits(self, bits: int, edges: "Sequence[int]", end: int) -> None:
        for ss, es, bit in zip(edges, list(edges[1:]) + [end], format(bits, "0%db" % len(edges))):
            self._annotate(ss, es, "bit", bit)

    def outputs(self, ss: int, es: int, lane: str, words: "list", *, latched: bool) -> None:
        """Unless `latched`, the bits may be a command or a gray value, and are not called on."""
        known = [word or 0 for word in words]
        parts = [[ranges[w << 1 >> first & 0x3FF] for w in known] for first, ranges in self._bytes]
        names = ["OUT" + text[1:] if text else "off" for text in map("".join, zip(*parts))]
        if None in words:
            names = ["unknown" if word is None else name for word, name in zip(words, names)]
        chips = "; ".join(map("chip %d %s".__mod__, enumerate(names)))
        number = "%d%s" % ("".join(map(bin, known)).count("1"), "+" if None in words else "")
        count = number + (" on" if latched else " bits set")
        summary = count + self._current
        self._annotate(ss, es, lane + "-output", summary + ": " + chips, summary, count, number)
