"""Lines in a box, at two dots by four to a cell."""

import threading
from collections.abc import Iterable
from functools import cache

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.grid import BRAILLE, DOT_BITS, Grid

_ONE_FIGURE = threading.Lock()
_MOST_POINTS_PER_COLUMN = 8


def draw_lines(
    grid: Grid, box: Box, paths: Iterable[tuple[Array, Array]], ink: int, letter: str = "", live: bool = False
) -> None:
    """Join each path's points; NaN lifts the pen. In ASCII, `letter` replaces the usual strokes.

    A `live` picture must follow a held key, for which plotext is too slow.
    """
    gap = np.full((2, 1), np.nan)
    parts = [part for x, y in paths for part in (_thinned(np.array([box.across(x), box.down(y)]), box), gap)]
    points = np.concatenate([gap, *parts], axis=1)
    known = np.isfinite(points).all(axis=0)
    if not known.any() or box.width < 1 or box.height < 1:
        return
    rasterise = _with_numpy if live else _with_plotext
    bits = rasterise(points[:, known], ~np.roll(known, 1)[known], box.width, box.height)
    codes, inked = grid.codes[box.area], bits > 0
    if grid.plain:
        codes[inked] = ord(letter) if letter else _ascii_strokes()[bits[inked]]
    else:
        earlier = np.where(codes >> 8 == BRAILLE >> 8, codes - BRAILLE, 0)
        codes[inked] = BRAILLE + (bits | earlier)[inked]
    grid.ink[box.area][inked] = ink


def _thinned(points: Array, box: Box) -> Array:
    """A long left-to-right curve as the extremes in each column of dots; plotext is slow on the rest."""
    across, down = points
    if len(across) <= _MOST_POINTS_PER_COLUMN * box.width or not (np.diff(across) >= 0).all():
        return points
    starts = np.flatnonzero(np.diff(np.floor(2 * across), prepend=-np.inf))
    extremes = np.column_stack([np.minimum.reduceat(down, starts), np.maximum.reduceat(down, starts)])
    return np.array([np.repeat(across[starts], 2), extremes.ravel()])


def _with_numpy(points: Array, lifts: Array, width: int, height: int) -> Array:
    ends = np.clip(points * [[2], [4]], 0, [[2 * width - 1e-3], [4 * height - 1e-3]])
    # One step for each dot along a stroke's longer side; a lifted pen goes in one.
    steps = np.where(lifts[1:], 1, np.maximum(np.abs(np.diff(ends.astype(int))).max(axis=0), 1))
    reached = np.append(0, np.cumsum(steps))
    dots = np.arange(reached[-1] + 1)
    across, down = (np.interp(dots, reached, centres).astype(int) for centres in ends // 1 + 0.5)
    bits = np.zeros((height, width), int)
    np.bitwise_or.at(bits, (down // 4, across // 2), DOT_BITS[down % 4, across % 2])
    return bits


def _with_plotext(points: Array, lifts: Array, width: int, height: int) -> Array:
    import plotext

    across = np.clip(points[0], 1e-3, width - 1e-3)
    up = np.clip(height - points[1], 1e-3, height - 1e-3)
    with _ONE_FIGURE:
        plotext.terminal.limit(False, False)
        figure = plotext.figure
        figure.clear()
        figure.plot_size(width, height)
        figure.axes(False)
        for axis, size in (("x", width), ("y", height)):
            ruler = figure.ruler(axis)
            ruler.lim(0, size)
            ruler.alignment(lim="edge")
            ruler.frequency(0)
        signal = figure.signal(across.tolist(), up.tolist(), marker="braille").lines()
        for index in np.flatnonzero(lifts).tolist():
            signal.line(index, False)
        figure.draw(signal)
        rows = figure.build().string(colorless=True).split("\n")
    text = "".join(row.ljust(width)[:width] for row in (rows + [""] * height)[:height])
    codes = np.frombuffer(text.encode("utf-32-le"), "<u4").astype(int).reshape(height, width)
    return np.where(codes >> 8 == BRAILLE >> 8, codes - BRAILLE, 0)


@cache
def _ascii_strokes() -> Array:
    """For each pattern of dots, the ASCII character that best follows it."""
    letters = [" "]
    for bits in range(1, 256):
        rows, columns = np.nonzero(DOT_BITS & bits)
        if np.ptp(rows) < 2:
            letters.append("'" if rows.mean() < 0.75 else "-" if rows.mean() < 2.25 else ".")
        else:
            lean = np.mean((rows - rows.mean()) * (columns - columns.mean()))
            letters.append("|" if abs(lean) < 0.2 else "\\" if lean > 0 else "/")
    return np.array([ord(letter) for letter in letters])
