"""Draws a waveform as inline SVG, in the colour of the text around it."""

from dataclasses import dataclass
from functools import cache

import jinja2
import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from ..engine.decoders import quantity
from ..terminal import counted, moment, printable
from .waveforms import Signal, Waveform
from .waves.scene import Mark

# One unit is a pixel on a narrow phone.
_WIDTH, _LEFT, _RIGHT = 340, 66, 336
_TOP, _ROW, _SWING, _MARK_ROW = 24, 24, 14, 30
_LETTER = 6.8  # a generous mean width at the template's font size
_LONGEST_NAME = 8
# Edges closer than this blur into each other.
_CLOSEST = 1.5
# Of edges and bands in one signal; it keeps the largest picture under 15 kB.
_MOST_PIECES = 140


@dataclass(frozen=True)
class _Row:
    """A signal, laid out."""

    name: str
    full_name: str
    y: int
    path: str
    bands: str
    is_culprit: bool


@dataclass(frozen=True)
class _Bracket:
    """A mark, laid out."""

    label: str
    left: float
    right: float
    y: int
    label_x: float
    is_limit: bool


def svg(waveform: Waveform) -> Markup:
    marks = [mark for mark in (waveform.measured, waveform.limit) if mark]
    first = min([waveform.start, *(mark.start for mark in marks)])
    last = max([waveform.end, *(mark.end for mark in marks)])
    scale = _Scale(first, (_RIGHT - _LEFT) / (last - first))
    rows = [
        _row(signal, scale, waveform, _TOP + n * _ROW) for n, signal in enumerate(waveform.signals)
    ]
    bottom = _TOP + len(rows) * _ROW
    brackets = [
        _bracket(mark, scale, bottom + 4 + n * _MARK_ROW, is_limit=mark is waveform.limit)
        for n, mark in enumerate(marks)
    ]
    rate = waveform.samplerate
    place = moment(waveform.place, rate)
    span = quantity((last - first) / rate, "s") if rate else counted(int(last - first), "sample")
    names = ", ".join(row.full_name for row in rows)
    title = "; ".join([f"{waveform.rule}: {names} at {place}", *(mark.label for mark in marks)])
    drawing = _template().render(
        title=title,
        place=place,
        span=span,
        rows=rows,
        brackets=brackets,
        has_bands=any(row.bands for row in rows),
        width=_WIDTH,
        height=bottom + len(brackets) * _MARK_ROW,
        left=_LEFT,
        right=_RIGHT,
        top=_TOP,
    )
    return Markup(drawing)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("waveform.svg")


@dataclass(frozen=True)
class _Scale:
    """From samples to the picture's units."""

    first: float
    per_sample: float

    def x(self, sample: float) -> float:
        return round(_LEFT + (sample - self.first) * self.per_sample, 1)


def _row(signal: Signal, scale: _Scale, waveform: Waveform, top: int) -> _Row:
    heights = (top + _SWING, top)
    level = signal.line.initial
    path, bands = [f"M{scale.x(waveform.start):g} {heights[level]}"], []
    for run in _runs(signal.line.edges, scale):
        left, right = scale.x(run[0]), scale.x(run[-1])
        if len(run) > 2:
            level ^= len(run) & 1
            bands.append(f"M{left:g} {top}H{right:g}v{_SWING}H{left:g}z")
            path.append(f"H{left:g}M{right:g} {heights[level]}")
            continue
        for edge in run:
            level ^= 1
            path.append(f"H{scale.x(edge):g}V{heights[level]}")
    path.append(f"H{scale.x(waveform.end):g}")
    full_name = name = printable(signal.name)
    if len(name) > _LONGEST_NAME:  # A simulator's names differ at their ends.
        name = "\N{HORIZONTAL ELLIPSIS}" + name[1 - _LONGEST_NAME :]
    return _Row(name, full_name[-80:], top + 11, "".join(path), "".join(bands), signal.is_culprit)


def _runs(edges: NDArray[np.int64], scale: _Scale) -> list[NDArray[np.int64]]:
    """Groups edges that are too close to draw apart. Three or more become a band."""
    if not len(edges):
        return []
    gaps, closest = np.diff(edges) * scale.per_sample, _CLOSEST
    while True:
        runs = np.split(edges, np.flatnonzero(gaps >= closest) + 1)
        if sum(1 if len(run) == 1 else 2 if len(run) == 2 else 4 for run in runs) <= _MOST_PIECES:
            return runs
        closest *= 1.5


def _bracket(mark: Mark, scale: _Scale, y: int, *, is_limit: bool) -> _Bracket:
    left, right = scale.x(mark.start), scale.x(mark.end)
    half = len(mark.label) * _LETTER / 2
    label_x = round(min(max((left + right) / 2, half), _WIDTH - half), 1)
    return _Bracket(mark.label, left, right, y, label_x, is_limit)
