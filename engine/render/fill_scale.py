"""The classes and axes of a filled section, which the screen and the page share."""

import math
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Fill, Section
from seisdeck.engine.render import axes

BLANK = -1
# One digit to a class; more colours than this cannot be matched to a legend by eye.
_MOST_EDGES = 9
# Percent of the cells at each end that may not stretch the scale.
_WILD = 1.0
# Over a smaller ratio, equal steps are nearly equal ratios and are rounder.
_LEAST_RATIO = 4.0
_LADDERS = (
    (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
    (1, 1.5, 2, 2.5, 3, 4, 5, 7),
    (1, 1.5, 2, 3, 5, 7),
    (1, 2, 5),
    (1, 3),
)


@dataclass(frozen=True)
class Scale:
    """Classes between rising `edges`; the first and last are open, and an edge is in the class above.

    `labels` name the classes themselves if `named`, and otherwise the edges. A `diverging` scale has
    zero in its middle class.
    """

    edges: Array
    labels: tuple[str, ...]
    named: bool = False
    diverging: bool = False

    @property
    def count(self) -> int:
        return len(self.edges) + 1

    @property
    def shares(self) -> Array:
        """Where each class lies along a colour map, from 0 to 1."""
        return np.linspace(0, 1, self.count) if self.count > 1 else np.array([0.5])

    def classes(self, values: Array) -> Array:
        return np.where(np.isfinite(values), np.digitize(values, self.edges), BLANK)


def number_text(value: float) -> str:
    """Four significant figures, and no exponent for an everyday size."""
    return f"{value:z.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:z.4g}"


def scale_of(fill: Fill, samples: Array) -> Scale:
    """The classes of the whole section, so that zooming never changes what a colour means."""
    values = samples[np.isfinite(samples)].astype(float)
    levels = np.unique(np.asarray(fill.levels, float))
    levels = levels[np.isfinite(levels)]
    if not len(levels) and len(values) and np.ptp(values) <= 1e-6 * np.abs(values).max():
        levels = values[:1]
    if len(levels) or not len(values):
        labels = tuple(fill.meanings or map(number_text, levels)) or ("no values",)
        return Scale((levels[1:] + levels[:-1]) / 2, labels, named=True)
    low, high = np.percentile(values, [_WILD, 100 - _WILD])
    if high - low <= 1e-6 * abs(high):
        low, high = values.min(), values.max()
    whole = bool((values == np.rint(values)).all())
    diverging = bool(low < 0 < high) and not fill.logarithmic
    least = np.percentile(values[values > 0], _WILD) if high > 0 else np.inf
    if diverging:
        side = _even_edges(0.0, max(-low, high), _MOST_EDGES // 2, whole)
        edges = np.concatenate([-side[::-1], side])
    elif fill.logarithmic and high >= _LEAST_RATIO * least:
        edges = _ratio_edges(least, high, whole)
    else:
        edges = _even_edges(low, high, _MOST_EDGES, whole)
    return Scale(edges, tuple(f"{edge:z.7g}" for edge in edges), diverging=diverging)


def _even_edges(low: float, high: float, most: int, whole: bool) -> Array:
    power = 10.0 ** math.floor(math.log10((high - low) / (most + 1)))
    for step in power * np.array([1, 2, 2.5, 5, 10, 20]):
        step = max(1, math.floor(step)) if whole else step
        first = math.floor(low / step + 1e-9) + 1
        # Counts are often all at the top value or below it, so that one may start a class.
        last = math.floor(high / step + (1e-9 if whole and step == 1 else -1e-9))
        if last - first < most:
            break
    return np.array([float(f"{count * step:.12g}") for count in range(first, max(first, last) + 1)])


def _ratio_edges(low: float, high: float, whole: bool) -> Array:
    decades = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for ladder in (*_LADDERS, (1,)):
        edges = np.array([float(f"{edge:.12g}") for edge in np.outer(decades, ladder).ravel()])
        edges = edges[(edges > low) & (edges < high) & ((edges % 1 == 0) | (not whole))]
        if len(edges) <= _MOST_EDGES:
            return edges
    return edges[:: math.ceil(len(edges) / _MOST_EDGES)]


def has_counted_rows(section: Section) -> bool:
    """Whether each row is a numbered thing, such as a shot, so that nothing lies between two."""
    return not section.y_unit and abs(section.step) == 1 and section.start % 1 == 0


def row_marks(section: Section, top: float, bottom: float, most: int) -> tuple[list[tuple[float, str]], str]:
    """Round (value, label) for the vertical axis, and the unit of the labels."""
    in_ms = section.y_unit == "s" and max(abs(top), abs(bottom)) < 0.5
    factor, unit = (1000.0, "ms") if in_ms else (1.0, section.y_unit)
    marks = [(value / factor, label) for value, label in axes.ticks(top * factor, bottom * factor, most)]
    return _whole(marks) if has_counted_rows(section) else marks, unit


def column_marks(section: Section, first: int, last: int, most: int) -> list[tuple[float, str]]:
    """(Fractional column, label) at round positions, from column `first` to before `last`."""
    columns, positions = np.arange(first, last), np.asarray(section.positions[first:last], float)
    steps = np.diff(positions)
    if section.ticks or not len(steps) or not ((steps > 0).all() or (steps < 0).all()):
        return [(column, section.tick(column)) for column in range(first, last, 1 + len(steps) // most)]
    # The outer cells reach half a step past their centres, often to a round position.
    columns = np.concatenate([[first - 0.5], columns, [last - 0.5]])
    positions = np.concatenate([[positions[0] - steps[0] / 2], positions, [positions[-1] + steps[-1] / 2]])
    marks = axes.ticks(positions[0], positions[-1], most)
    if not section.x_unit and (positions[1:-1] % 1 == 0).all():
        marks = _whole(marks)
    order = np.argsort(positions)
    return sorted((float(np.interp(at, positions[order], columns[order])), label) for at, label in marks)


def _whole(marks: list[tuple[float, str]]) -> list[tuple[float, str]]:
    return [(value, f"{value:z.0f}") for value, _ in marks if abs(value - round(value)) < 1e-6]
