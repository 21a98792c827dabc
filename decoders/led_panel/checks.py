"""The faults of on/off panels. Only complete frames are judged."""

from .output import Output, counted, duration
from .row_select import Binary, Shift
from .scans import Turn, median

# A row whose lit time is off by more than this share is visibly brighter or darker.
_UNEVEN = 0.15
# Lit for more than this share of the time, the gaps are misplaced blanking rather than the light.
_BARELY_BLANKED = 0.95


class Checks:
    def __init__(self, out: Output, samplerate: int, blanking_ns: int) -> None:
        self._out = out
        self._samplerate = samplerate
        self._blanking_ns = blanking_ns
        self._said_rows = False

    def blanking(self, ss: int, es: int, turns: "list[Turn]") -> bool:
        """Return whether the rows were dark while they changed."""

        def count(fault: str) -> int:
            return sum(fault in turn.faults for turn in turns)

        lit, carried = count("row while lit"), count("data on two rows")
        inside = min(lit, count("latch while lit"), count("oe pulses")) >= max(len(turns) - 1, 2)
        light = sum(hold.lit for turn in turns for hold in turn.holds)
        if inside and light < _BARELY_BLANKED * (es - ss):
            text = "Every row change and latch falls inside an OE pulse: OE's polarity seems "
            text += "reversed, in the driver or in oe_polarity. The picture is negative or garbled"
            self._out.finding(ss, es, "reversed-polarity", "warning", text)
            return False
        settling = [turn.faults["settling"] for turn in turns if "settling" in turn.faults]
        hasty = [n for n in settling if (n + 1) * 10**9 <= self._blanking_ns * self._samplerate]
        if lit:
            seen, number, blanking = "The row changes while lit", lit, 0
        elif carried:
            seen, number, blanking = "LE pulses while the old row is lit", carried, 0
        elif hasty:
            seen, number, blanking = "The row changes just before it is lit", len(hasty), min(hasty)
        else:
            return True
        text = "%s (%s), blanking %s where %d ns is safe: a faint copy shows one row away" % (
            (seen, counted(number, "time"), duration(blanking, self._samplerate), self._blanking_ns)
        )
        if inside:
            text += ", unless OE's polarity is reversed"
        severity = "error" if 2 * max(lit, carried) >= len(turns) and not inside else "warning"
        seconds = blanking / self._samplerate if self._samplerate else None
        self._out.finding(ss, es, "ghosting", severity, text, count=number, blanking=seconds)
        return not lit and not carried

    def brightness(self, ss: int, es: int, lit: "dict[int, int]", windows: int) -> None:
        usual = median(list(lit.values()))
        # Each window may be measured one sample long or short.
        off = [row for row in sorted(lit) if abs(lit[row] - usual) > _UNEVEN * usual + 2 * windows]
        if off:
            row = max(off, key=lambda row: abs(lit[row] - usual))
            text = "Row %d is lit for %s, the others for %s: it is too %s" % (
                row,
                duration(lit[row], self._samplerate),
                duration(usual, self._samplerate),
                "bright" if lit[row] > usual else "dark",
            )
            excess = max(lit[row] / usual, usual / lit[row])
            self._out.finding(
                ss, es, "uneven-rows", "warning", text, count=len(off), row=row, excess=excess
            )

    def selection(
        self, ss: int, es: int, selector: Binary, missing: "list[int]", lit_levels: "set[int]"
    ) -> None:
        if self._said_rows:
            return
        if isinstance(selector, Shift) and len({levels & 7 for levels in lit_levels}) == 8:
            text = "A, B and C count in binary, but the rows are on a shift register: "
            text += "half the rows or more stay dark"
        elif missing:
            listed = ", ".join(map(str, missing[:8])) + (" ..." if missing[8:] else "")
            text = "%s never selected (%s): " % (counted(len(missing), "row"), listed)
            text += "they stay dark. A row line is stuck, or row_select is not the panel's"
        else:
            return
        self._said_rows = True
        self._out.finding(ss, es, "rows-never-selected", "warning", text, rows=missing)
