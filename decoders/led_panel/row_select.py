"""Which rows the row lines select. `select` gives () while none is, or while it is unknown."""

A, B, C, D, E = (1 << line for line in range(5))
MAX_ROWS = 64


def names(lines: int) -> str:
    return ", ".join(name for n, name in enumerate("ABCDE") if lines >> n & 1) or "none"


class Binary:
    """A is the least significant bit."""

    def __init__(self, lines: int, rows: int) -> None:
        self.lines = lines
        self.needed = (1 << max(lines.bit_length(), (rows - 1).bit_length() if rows else 0)) - 1
        self.most_rows = 1 << lines.bit_length()  # 0 if the lines do not tell

    def select(self, levels: int) -> "tuple[int, ...]":
        return (levels,)


class Direct(Binary):
    """Each row has its own line, which is low to select it."""

    def __init__(self, lines: int, rows: int) -> None:
        self.lines = lines
        self.most_rows = max(lines.bit_length(), rows, 1)
        self.needed = (1 << self.most_rows) - 1

    def select(self, levels: int) -> "tuple[int, ...]":
        return tuple(row for row in range(self.most_rows) if ~levels >> row & 1)


class Shift(Binary):
    """A clocks C into a shift register, and a 1 in it selects a row."""

    data = C

    def __init__(self, lines: int, rows: int) -> None:
        self.lines = lines
        self.needed = A | self.data
        self.most_rows = 0
        self._length = rows
        self._register = 0
        self._levels = A

    def select(self, levels: int) -> "tuple[int, ...]":
        if levels & ~self._levels & A:
            self._register = self._register << 1 | bool(levels & self.data)
            self._register &= (1 << (self._length or MAX_ROWS)) - 1
        self._levels = levels
        register = self._register
        ones = tuple(row for row in range(register.bit_length()) if register >> row & 1)
        # Without its length, only the newest 1 is sure to be still inside the register.
        return ones if self._length else ones[:1]


class Sm5266(Shift):
    """A clocks B into 8 stages, and D and E choose among four such banks."""

    data = B

    def __init__(self, lines: int, rows: int) -> None:
        super().__init__(lines, 8)
        self.needed |= (D if rows > 8 else 0) | (E if rows > 16 else 0)

    def select(self, levels: int) -> "tuple[int, ...]":
        return tuple(8 * (levels >> 3) + row for row in super().select(levels))


ROW_SELECTS = {"binary": Binary, "direct": Direct, "shift": Shift, "sm5266": Sm5266}
