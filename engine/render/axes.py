"""Axes for character pictures: round tick values, and the frame that carries them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.render.grid import Grid


@dataclass(frozen=True)
class Box:
    """A plotting area in cells, and the data values at its edges."""

    column: int
    row: int
    width: int
    height: int
    left: float
    right: float
    top: float
    bottom: float

    def across(self, x: Array | float) -> Array:
        """Cells from the left edge, with their fractions."""
        return np.asarray((x - self.left) / (self.right - self.left) * self.width)

    def down(self, y: Array | float) -> Array:
        return np.asarray((y - self.top) / (self.bottom - self.top) * self.height)

    def holds(self, x: float, y: float) -> bool:
        return bool(
            -1e-6 <= self.across(x) <= self.width + 1e-6 and -1e-6 <= self.down(y) <= self.height + 1e-6
        )

    def cell(self, x: float, y: float) -> tuple[int, int]:
        """The column and row of a point; one outside the box goes to its edge."""
        return (
            self.column + int(min(max(float(self.across(x)), 0), self.width - 1)),
            self.row + int(min(max(float(self.down(y)), 0), self.height - 1)),
        )

    @property
    def area(self) -> tuple[slice, slice]:
        return slice(self.row, self.row + self.height), slice(self.column, self.column + self.width)


def ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    """Up to about `most` round values between two limits, with their labels."""
    low, high = sorted((low, high))
    rough = (high - low) / max(2, most)
    if not rough > 0:
        return [(low, f"{low:g}")]
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough * 0.999)
    if math.floor(high / step + 1e-9) - math.ceil(low / step - 1e-9) < 1:
        step /= 2.5 if round(step / power) == 5 else 2
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    values = [
        count * step for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]
    return [
        (value, f"{value:z.{decimals}f}" if abs(value) < 1e9 and decimals < 9 else f"{value:.3g}")
        for value in values
    ]


def label_width(marks: Iterable[tuple[float, str]]) -> int:
    return max((len(label) for _, label in marks), default=0)


def draw_vertical(grid: Grid, box: Box, marks: Iterable[tuple[float, str]]) -> None:
    """The axis left of a box."""
    grid.rule(box.column - 1, box.row, "│", box.height, down=True)
    for value, label in marks:
        row = box.cell(box.left, value)[1]
        grid.write(box.column - 1 - len(label), row, label)
        grid.rule(box.column - 1, row, "┤")


def draw_labels(grid: Grid, row: int, marks: Iterable[tuple[int, str]], first: int, last: int) -> list[int]:
    """Labels centred on their columns, between two columns, leaving out any that would touch.

    Returns the columns that were labelled.
    """
    done: list[int] = []
    for column, label in marks:
        start = min(column - len(label) // 2, last - len(label))
        start = start if done else max(start, first)
        if start >= first and start + len(label) <= last:
            grid.write(start, row, label)
            first = start + len(label) + 1
            done.append(column)
    return done


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
