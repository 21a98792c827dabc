"""Reads CSV files with a row for each sample, or with a time column and a row for each change."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..base import Reader, Unreadable, Wanted, check_length
from ..capture import Chunk
from ..changes import ChangeFinder, Integers, Levels, level_type, output_masks
from ..text import text_blocks
from ..time_grid import Floats, float_noise, infer_grid
from ..units import UNITS_PER_SECOND, spelled_samplerate
from .layout import TimeColumn, read_layout
from .rows import Rows, row_blocks

_MAX_TIME = 2.0**53  # Beyond it, floating point skips whole numbers.


class CsvTable(Reader):
    format = "CSV table"

    def _open(self) -> None:
        layout = self._layout = read_layout(text_blocks(self.path))
        self.channels = list(layout.logic.values())
        self.samplerate = layout.samplerate
        if layout.left_out:
            names = ", ".join(layout.left_out)
            self._remark(f"columns that hold more than 0 and 1 were left out: {names}")
        self._samples_per_unit = 1.0
        self._bias = 0.0
        if layout.time and self.channels:
            if layout.from_sigrok:
                self._scale_as_sigrok(layout.time)
            elif layout.time.unit != "samples":
                self._scale(layout.time)

    def _scale_as_sigrok(self, time: TimeColumn) -> None:
        """sigrok counts in the largest unit that a sample fills, and drops the fractions."""
        if not self.samplerate or time.unit == "samples":
            return
        per_second = next(n for n in UNITS_PER_SECOND.values() if n >= self.samplerate)
        period = per_second // self.samplerate
        if time.first == period:  # Version 0.5 adds up the shortened period, so its times drift.
            self._samples_per_unit = 1 / period
        else:
            self._samples_per_unit = self.samplerate / per_second
            self._bias = (self._samples_per_unit - 1 / per_second) / 2

    def _scale(self, time: TimeColumn) -> None:
        if not time.unit:
            self._remark("the time column has no unit, and was read as seconds")
        per_second = UNITS_PER_SECOND[time.unit or "s"]
        rate = float(self.samplerate)
        if not rate:
            seconds = partial(self._seconds, time, per_second)
            step = 10.0**-time.decimals / per_second
            grid = infer_grid(seconds, time.first / per_second, step, time.rows)
            rate, self.samplerate = grid.rate, round(grid.rate)
            source = "last digit" if grid.is_last_digit else "grid"
            spelled = spelled_samplerate(self.samplerate)
            self._remark(
                f"the sample rate of {spelled} was inferred from the {source} of the times"
            )
        self._samples_per_unit = rate / per_second

    def _seconds(self, time: TimeColumn, per_second: int) -> Iterator[Floats]:
        return (times / per_second for _, times in self._timed_rows(time))

    def _timed_rows(self, time: TimeColumn) -> Iterator[tuple[Rows, Floats]]:
        latest = time.first
        for rows in row_blocks(self.path, self._layout):
            times = np.ascontiguousarray(rows.values[:, time.index])
            if (huge := np.abs(times) >= _MAX_TIME).any():
                raise rows.error(int(huge.argmax()), time.index, "is past the limit of 2**53")
            if (earlier := np.diff(times, prepend=latest) < 0).any():
                raise rows.error(int(earlier.argmax()), time.index, "goes back in time")
            latest = times[-1]
            yield rows, times

    def _numbered_rows(self) -> Iterator[tuple[Rows, Integers]]:
        time = self._layout.time
        if time is None:
            done = 0
            for rows in row_blocks(self.path, self._layout):
                start, done = done, done + len(rows.values)
                yield rows, np.arange(start, done)
            return
        for rows, times in self._timed_rows(time):
            if self._layout.from_sigrok and len(times) > 1 and not times.any():
                raise Unreadable("sigrok wrote 0 for every time; export it without the time column")
            if float_noise(times, time.first) * self._samples_per_unit > 1:
                raise Unreadable("its times have too many digits; make them start near 0")
            exact = (times - time.first) * self._samples_per_unit + self._bias
            samples = np.rint(exact)
            if self._layout.samplerate and not self._bias and np.abs(exact - samples).max() > 0.4:
                self._remark("some times lie between the samples of the stated rate")
            yield rows, samples.astype(np.int64)

    def _levels(self, rows: Rows, wanted: Wanted) -> Levels:
        columns = list(self._layout.logic)
        values = rows.values[:, columns]
        high = values == 1
        if (wrong := ~high & (values != 0)).any():
            row, channel = divmod(int(wrong.argmax()), len(columns))
            raise rows.error(row, columns[channel], "is not 0 or 1")
        output = level_type(wanted)
        levels = np.zeros(len(values), output)
        for channel, mask in output_masks(wanted).items():
            levels |= high[:, channel].astype(output) * output.type(mask)
        return levels

    def _read(self, wanted: Wanted) -> Iterator[Chunk]:
        finder = ChangeFinder()
        # The latest row is held back, because the next one may have the same time.
        samples: Integers = np.empty(0, np.int64)
        levels = np.empty(0, level_type(wanted))
        for rows, numbers in self._numbered_rows():
            samples = np.concatenate((samples[-1:], numbers))
            levels = np.concatenate((levels[-1:], self._levels(rows, wanted)))
            settled = np.diff(samples) > 0
            if (~settled & (levels[1:] != levels[:-1])).any():
                self._remark("some rows share a time; the last of them counts")
            if settled.any():
                end = int(samples[-1])
                yield finder.chunk(samples[:-1][settled], levels[:-1][settled], end, rows.progress)
        length = int(samples.max(initial=-1)) + 1
        check_length(length)
        yield finder.chunk(samples[-1:], levels[-1:], length, 1.0)
