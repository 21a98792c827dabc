"""Gathers scans into frames."""

from collections.abc import Callable

from . import rhythm
from .scans import Scan

# The rhythm must show within this many scans, and this many seconds.
_MOST_SCANS = 600
_MOST_SECONDS = 0.1
# No animation changes this often for this many scans: it is other rows.
_FASTEST_ANIMATION_HZ = 500
_PROOF_OF_HIDDEN_ROWS = 64


class Framer:
    """Waits until the rhythm of the scans shows, then follows it for as long as it holds."""

    def __init__(
        self,
        samplerate: int,
        given_period: int,
        bits_of: "Callable[[Scan], tuple[int, ...]]",
        sink: "Callable[[list[Scan], bool, int], None]",
    ) -> None:
        self._window = _MOST_SECONDS * samplerate or float("inf")
        self._samplerate = samplerate
        self._given = given_period
        self._bits_of = bits_of
        self._sink = sink  # takes the scans, whether complete, and the rows hidden behind each
        self.most_hidden = 1
        self._scans = []  # type: list[Scan]
        self._data = []  # type: list[tuple[int, ...]]
        self._weights = []  # type: list[int]  # of each scan of a frame, while following
        self._still = None  # type: tuple[int, ...] | None  # a picture that may turn out to be PWM
        self._broken = []  # type: list[Scan]  # together, one incomplete frame
        self._hidden = 1
        self._clean = True

    def add(self, scan: Scan) -> None:
        if not scan.whole:
            self._clean = False
            self._end_frames()
            self._broken.append(scan)
            if len(self._broken) >= _MOST_SCANS:
                self._end_broken()
            return
        self._end_broken()
        if self._weights and not self._follows(scan):
            self._weights = []
        self._scans.append(scan)
        count = len(self._scans)
        period = self._given or len(self._weights)
        if period:
            if count == period:
                self._emit(count, period == 1 or not scan.open_ended)
            return
        self._data += map(self._bits_of, self._scans[len(self._data) :])
        full = count >= _MOST_SCANS or scan.es - self._scans[0].ss > self._window
        if full or count <= 64 or count % 32 == 0:
            self._decide(full)

    def flush(self) -> None:
        self._end_frames()
        self._end_broken()

    def _end_broken(self) -> None:
        if self._broken:
            self._sink(self._broken, False, self._hidden)
            self._broken = []

    def _end_frames(self) -> None:
        if self._scans and not self._weights and not self._given:
            self._decide(True)
        if self._scans:
            self._emit(len(self._scans), False)
        self._weights = []

    def _follows(self, scan: Scan) -> bool:
        if self._still is not None:
            return self._bits_of(scan) == self._still
        if scan.planes > 1:
            return len(self._weights) == 1 or self._hidden > 1
        return scan.open_ended or rhythm.alike(scan.weight, self._weights[len(self._scans)])

    def _decide(self, final: bool) -> None:
        scans = self._scans
        found = rhythm.find(scans, self._data, self.most_hidden, final, self._clean)
        if found is None:
            return
        period, offset = found.period, found.offset
        self._hidden = max(self._hidden, found.hidden, 2 if period == 1 and self._flickers() else 1)
        self._weights = [scan.weight for scan in scans[offset : offset + period]]
        plain = period == 1 and scans[-1].planes <= 1 and self._hidden == 1
        self._still = self._data[-1] if plain else None
        self._data = []
        if offset:
            self._emit(offset, False)
        while len(self._scans) >= period:
            self._emit(
                period, found.sure and (period == 1 or not self._scans[period - 1].open_ended)
            )

    def _flickers(self) -> bool:
        data, span = self._data, self._scans[-1].es - self._scans[0].ss
        if self.most_hidden == 1 or len(data) < _PROOF_OF_HIDDEN_ROWS:
            return False
        changes = sum(map(tuple.__ne__, data, data[1:]))
        return bool(changes > 4 and changes * self._samplerate > _FASTEST_ANIMATION_HZ * span)

    def _emit(self, count: int, complete: bool) -> None:
        scans, self._scans = self._scans[:count], self._scans[count:]
        self._sink(scans, complete, self._hidden)
