"""A chart as characters."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.render import axes
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.grid import BOLD, REVERSE, Grid, colour_of
from seisdeck.engine.render.strokes import draw_lines

Limits = tuple[float, float]
_MARK_SPACING = 7


def chart_limits(chart: Chart) -> tuple[Limits, Limits]:
    """The x and y ranges that hold the points, and their error bars unless those are wild."""

    def span(pairs: list[tuple[Array, Array | None]], given: tuple[float | None, float | None]) -> Limits:
        centres = np.concatenate([np.zeros(0), *(values for values, _ in pairs)])
        ends = [values + sign * errors for values, errors in pairs if errors is not None for sign in (-1, 1)]
        centres, every = (found[np.isfinite(found)] for found in (centres, np.concatenate([centres, *ends])))
        if len(centres) == 0:
            return 0.0, 1.0
        slack = max(np.ptp(centres), 0.25 * np.abs(centres).max())
        low, high = max(every.min(), centres.min() - slack), min(every.max(), centres.max() + slack)
        low, high = (
            found if limit is None else limit for found, limit in zip((low, high), given, strict=True)
        )
        margin = 0.04 * (high - low) if high - low > 1e-6 * abs(high) else 0.05 * abs(high) or 1.0
        low, high = min(low, high) - margin * (given[0] is None), high + margin * (given[1] is None)
        return float(low), float(high if high > low else low + margin)

    return (
        span([(one.x, one.x_error) for one in chart.series], chart.x_limits),
        span([(one.y, one.y_error) for one in chart.series], chart.y_limits),
    )


def counts_down(chart: Chart) -> bool:
    """Whether the vertical values are numbers of things, between which a tick means nothing."""
    return bool(chart.series) and all(np.asarray(one.y).dtype.kind in "iu" for one in chart.series)


def draw_chart(grid: Grid, chart: Chart, limits: tuple[Limits, Limits] | None = None) -> Box:
    """Draw a chart with its title, axes and legend, and return the box of its points."""
    (left, right), (low, high) = limits or chart_limits(chart)
    legend = _legend_rows(grid, chart)
    height = max(1, grid.height - 4 - len(legend))
    marks = axes.ticks(low, high, min(height // 2, int(high - low)) if counts_down(chart) else height // 2)
    margin = axes.label_width(marks) + 1
    top, bottom = (low, high) if chart.y_down else (high, low)
    box = Box(margin, 1 + len(legend), max(1, grid.width - margin - 1), height, left, right, top, bottom)
    grid.write(0, 0, chart.title, flags=BOLD)
    grid.write(0, 1, chart.y_label)
    for row, entries in enumerate(legend, 1):
        for column, series in entries:
            grid.write(column, row, _sample(grid, chart, series), colour_of(series.colour), BOLD)
            grid.write(column + 2, row, series.name)
    _draw_frame(grid, box, marks, chart.x_label)
    if grid.codes[box.area].shape != (box.height, box.width):
        return box
    lines = [one for one in chart.series if one.style == "line"]
    for colour, symbol in dict.fromkeys((one.colour, one.symbol) for one in lines):
        paths = [(one.x, one.y) for one in lines if (one.colour, one.symbol) == (colour, symbol)]
        draw_lines(grid, box, paths, colour_of(colour), "" if symbol == "." else symbol)
    for series in (one for one in lines if _is_marked(grid, chart, one)):
        _mark_line(grid, box, series)
    for series in chart.series:
        _draw_errors(grid, box, series)
    for series in (one for one in chart.series if one.style == "points"):
        for x, y in zip(series.x, series.y, strict=True):
            if np.isfinite(x + y) and (limits is None or box.holds(x, y)):
                symbol = series.symbol if box.holds(x, y) else _pointer(box, x, y)
                grid.write(
                    *box.cell(x, y), symbol, colour_of(series.colour), REVERSE if series.colour < 0 else BOLD
                )
    return box


def _sample(grid: Grid, chart: Chart, series: Series) -> str:
    lettered = series.style == "points" or grid.plain or _is_marked(grid, chart, series)
    return series.symbol if lettered else "."


def _is_marked(grid: Grid, chart: Chart, series: Series) -> bool:
    """Dots all look alike without colour, so among named lines those with a symbol carry it."""
    names = {one.name for one in chart.series if one.name and one.style == "line"}
    return not grid.plain and len(names) > 1 and series.symbol != "."


def _mark_line(grid: Grid, box: Box, series: Series) -> None:
    known = np.isfinite(series.x + series.y)
    order = np.argsort(series.x[known])
    x, y = series.x[known][order], series.y[known][order]
    for at in np.linspace(box.left, box.right, 2 + box.width // _MARK_SPACING)[1:-1]:
        if len(x) and x[0] <= at <= x[-1] and box.holds(at, level := float(np.interp(at, x, y))):
            grid.write(*box.cell(at, level), series.symbol, colour_of(series.colour), BOLD)


def _legend_rows(grid: Grid, chart: Chart) -> list[list[tuple[int, Series]]]:
    """Where each name goes: after the vertical axis's label, and on one more row if need be."""
    rows: list[list[tuple[int, Series]]] = [[]]
    column = len(grid.clean(chart.y_label)) + 3
    for series in {one.name: one for one in chart.series if one.name}.values():
        size = len(grid.clean(series.name)) + 2
        if column + size > grid.width:
            rows.append([])
            column = 0
        rows[-1].append((column, series))
        column += size + 2
    return rows[:3]


def _draw_frame(grid: Grid, box: Box, marks: list[tuple[float, str]], x_label: str) -> None:
    below = box.row + box.height
    axes.draw_vertical(grid, box, marks)
    grid.rule(box.column - 1, below, "└")
    grid.rule(box.column, below, "─", box.width)
    room = axes.label_width(axes.ticks(box.left, box.right, 6)) + 3
    across = [
        (box.cell(value, box.top)[0], label)
        for value, label in axes.ticks(box.left, box.right, box.width // max(room, 7))
    ]
    for column in axes.draw_labels(grid, below + 1, across, 0, grid.width):
        grid.rule(column, below, "┬")
    grid.write(max(0, box.column + (box.width - len(x_label)) // 2), below + 2, x_label)


def _draw_errors(grid: Grid, box: Box, series: Series) -> None:
    ink = colour_of(series.colour)
    for errors, (along_x, along_y), letter in ((series.x_error, (1, 0), "-"), (series.y_error, (0, 1), "|")):
        for x, y, error in zip(series.x, series.y, errors, strict=True) if errors is not None else ():
            if not np.isfinite(x + y + error) or not box.holds(x, y):
                continue
            first, last = sorted(
                box.cell(x + sign * along_x * error, y + sign * along_y * error) for sign in (-1, 1)
            )
            for row in range(first[1], last[1] + 1):
                grid.write(first[0], row, letter * (last[0] - first[0] + 1), ink)
            for end in (first, last) if first != last else ():
                grid.write(*end, "|" if along_x else "-", ink)


def _pointer(box: Box, x: float, y: float) -> str:
    """The mark, at the edge, of a point that lies beyond it."""
    if not 0 <= box.across(x) <= box.width:
        return "<" if box.across(x) < 0 else ">"
    return "^" if box.down(y) < 0 else "v"
