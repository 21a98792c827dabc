"""Splits the body of a VCD file into timestamps and value changes, a block at a time."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..base import Unreadable, quoted
from ..changes import Integers
from ..limits import MAX_LINE_BYTES
from ..text import TextBlock

_INVALID, _TIME, _SCALAR, _KEYWORD, _VECTOR, _CODE = range(6)
_STARTS = {_TIME: b"#", _SCALAR: b"01xXzZuUwWlLhH-", _KEYWORD: b"$", _VECTOR: b"bBrRsS"}
_KINDS = bytes(
    next((kind for kind, starts in _STARTS.items() if byte in starts), _INVALID)
    for byte in range(256)
)
_KEYWORDS = {b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff", b"$end"}
_COMMENT = re.compile(rb"(?<!\S)\$(?:comment|vcdclose)(?!\S).*?(?:(\$end)(?!\S)|\Z)", re.DOTALL)
_MIGEN_TIME = re.compile(rb"^(#[0-9]+)\.0+(?!\S)", re.MULTILINE)  # as in #3.0
_PYMTL_VECTOR = re.compile(rb"^b0b(?=[01])", re.MULTILINE)  # as in b0b101
_PAD = b" " * 24  # so that eight bytes can be loaded at any offset that a token leads to
_MAX_DIGITS = 18
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)
_LAST_BYTES = ~_FIRST_BYTES[::-1]


def _each_byte(value: int) -> np.uint64:
    return np.uint64(value * 0x0101010101010101)


def _eight_digits(digits: NDArray[np.uint64]) -> Integers:
    """The numbers whose decimal digits are the bytes. Neighbours join to pairs, fours, eights."""
    for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        digits *= np.uint64((10 ** (bits // 8) << bits) + 1)
        digits >>= np.uint64(bits)
        digits &= np.uint64(mask)
    return digits.view(np.int64)


class CodeTable:
    """Numbers the declared id codes. Any other code gets -1."""

    def __init__(self, codes: Sequence[bytes]) -> None:
        self.numbers = {code: number for number, code in enumerate(codes)}
        keys = {int.from_bytes(code, "little"): n for code, n in self.numbers.items()}
        packed = sorted((key, n) for key, n in [(0, -1), *keys.items()] if key < 1 << 64)
        self._keys = np.array([key for key, _ in packed], np.uint64)
        self._values = np.array([number for _, number in packed], np.int32)
        short = self._keys < 1 << 16
        self._short = np.full(1 << 16, -1, np.int32)
        self._short[self._keys[short]] = self._values[short]

    def look_up(self, tokens: "Tokens", starts: Integers, ends: Integers) -> NDArray[np.int32]:
        lengths = ends - starts
        shortest, longest = lengths.min(initial=1), lengths.max(initial=1)
        if shortest == longest == 1:
            return self._short.take(tokens.characters.take(starts))
        keys = tokens.octets[starts] & _FIRST_BYTES.take(lengths, mode="clip")
        if longest <= 2:
            return self._short.take(keys.view(np.int64))
        places = np.searchsorted(self._keys, keys, side="right") - 1
        numbers = np.where(self._keys[places] == keys, self._values[places], np.int32(-1))
        for index in np.flatnonzero(lengths > 8):
            numbers[index] = self.numbers.get(tokens.data[starts[index] : ends[index]], -1)
        return numbers


class Tokens:
    """The words of one block. A vector's value whose id code is yet to come is left in `rest`."""

    def __init__(self, block: TextBlock) -> None:
        self.block = block
        self.data = b"".join((_PAD, block.data, _PAD))
        self.characters = np.frombuffer(self.data, np.uint8)
        # The eight bytes at each offset, as one number.
        self.octets: NDArray[np.uint64] = np.ndarray(len(self.data) - 7, "<u8", self.data, 0, (1,))
        self.starts, self.ends = self._split()
        first_bytes = self.characters.take(self.starts).tobytes()
        self._kinds = np.frombuffer(bytearray(first_bytes.translate(_KINDS)), np.uint8)
        self.rest = b""
        self._has_vectors = self._mark_vector_codes()
        self.dump_switches: list[tuple[int, bool]] = []  # token, and whether it is $dumpoff
        self._check_words()

    def __len__(self) -> int:
        return len(self._kinds)

    def word(self, token: int) -> bytes:
        return self.data[self.starts[token] : self.ends[token]]

    def error(self, token: int, cause: str) -> Unreadable:
        line = self.block.line_at(int(self.starts[token]) - len(_PAD))
        return Unreadable(f"{quoted(self.word(token))} {cause}", line)

    def _split(self) -> tuple[Integers, Integers]:
        blank = self.characters <= ord(" ")
        inside = blank[len(_PAD) - 1 : -len(_PAD)]
        if inside[-1] and not (inside[1:] & inside[:-1]).any():
            # With one blank between words, as most files have, half the search is enough.
            gaps = np.flatnonzero(inside) + (len(_PAD) - 1)
            return gaps[:-1] + 1, gaps[1:]
        edges = np.flatnonzero(blank[1:] != blank[:-1])
        return edges[0::2] + 1, edges[1::2] + 1

    def _mark_vector_codes(self) -> bool:
        """An id code after a vector's value can look like anything, even like such a value."""
        values = np.flatnonzero(self._kinds == _VECTOR)
        if not len(values):
            return False
        starts_run = np.diff(values, prepend=-2) > 1
        if not starts_run.all():
            run_start = np.maximum.accumulate(np.where(starts_run, values, 0))
            values = values[(values - run_start) & 1 == 0]
        if values[-1] == len(self) - 1:
            self.rest = self.data[self.starts[-1] : -len(_PAD)]
            self._kinds, values = self._kinds[:-1], values[:-1]
        self._kinds[values + 1] = _CODE
        return True

    def _check_words(self) -> None:
        for token in np.flatnonzero((self._kinds == _INVALID) | (self._kinds == _KEYWORD)).tolist():
            word = self.word(token).lower()
            if word not in _KEYWORDS:
                raise self.error(token, "is not a timestamp or a value change")
            if word in (b"$dumpoff", b"$dumpon"):
                self.dump_switches.append((token, word == b"$dumpoff"))

    def timestamps(self) -> tuple[Integers, Integers]:
        """Their tokens, and their times."""
        tokens = np.flatnonzero(self._kinds == _TIME)
        ends = self.ends.take(tokens)
        lengths = ends - self.starts.take(tokens) - 1
        times = np.zeros(len(tokens), np.int64)
        wrong = lengths == 0
        longest = int(lengths.max(initial=0))
        if longest > _MAX_DIGITS:
            raise self.error(tokens[lengths.argmax()], "is past the limit of 2**59 samples")
        for done in range(0, longest, 8):
            digits = self.octets[ends - (done + 8)] ^ _each_byte(ord("0"))
            digits &= _LAST_BYTES.take(lengths - done, mode="clip")
            wrong |= ((digits + _each_byte(0x80 - 10)) | digits) & _each_byte(0x80) != 0
            times += _eight_digits(digits) * 10**done
        if wrong.any():
            raise self.error(tokens[wrong.argmax()], "is not a timestamp")
        return tokens, times

    def changes(self, table: CodeTable) -> tuple[Integers, NDArray[np.int32]]:
        """The tokens that hold a value, and the numbers of their id codes."""
        if self._has_vectors:
            tokens = np.flatnonzero((self._kinds == _SCALAR) | (self._kinds == _VECTOR))
            vector = self._kinds.take(tokens) == _VECTOR
            codes = tokens + vector
            starts = self.starts.take(codes) + ~vector
        else:
            codes = tokens = np.flatnonzero(self._kinds == _SCALAR)
            starts = self.starts.take(codes) + 1
        numbers = table.look_up(self, starts, self.ends.take(codes))
        if numbers.min(initial=0) < 0:
            raise self.error(codes[numbers.argmin()], "has no id code that a $var declares")
        return tokens, numbers

    def value_spans(self, tokens: Integers) -> tuple[Integers, Integers]:
        """Where the digits of these values start and end."""
        starts = self.starts.take(tokens)
        if not self._has_vectors:
            return starts, starts + 1
        vector = self._kinds.take(tokens) == _VECTOR
        return starts + vector, np.where(vector, self.ends.take(tokens), starts + 1)


def _without_comments(block: TextBlock) -> tuple[TextBlock, bytes]:
    """Also returns a comment that is still open at the block's end."""
    if b"$" not in block.data:
        return block, b""
    unfinished = b""

    def line_ends(match: re.Match[bytes]) -> bytes:
        nonlocal unfinished
        if match[1]:
            return b"\n" * match[0].count(b"\n")
        unfinished = match[0]
        return b""

    data = _COMMENT.sub(line_ends, block.data)
    return replace(block, data=data), unfinished


def _without_dialects(block: TextBlock) -> TextBlock:
    data = block.data
    if b"." in data and b".0" in data:  # The search for one byte is far quicker.
        data = _MIGEN_TIME.sub(rb"\1", data)
    if b"b" in data and b"b0b" in data:
        data = _PYMTL_VECTOR.sub(b"b", data)
    return replace(block, data=data)


def tokenized(blocks: Iterable[TextBlock]) -> Iterator[Tokens]:
    rest, line = b"", 0
    for block in blocks:
        line = block.first_line - rest.count(b"\n")
        if len(rest) > MAX_LINE_BYTES:
            cause = f"a comment or value is longer than the limit of {MAX_LINE_BYTES >> 20} MiB"
            raise Unreadable(cause, line)
        whole = TextBlock(rest + block.data, line, block.progress)
        plain, comment = _without_comments(whole)
        tokens = Tokens(_without_dialects(plain))
        yield tokens
        rest = tokens.rest + comment
        if rest:
            line = whole.line_at(len(whole.data) - len(rest))
    if rest:
        raise Unreadable(f"it is cut short after {quoted(rest.split()[0])}", line)
