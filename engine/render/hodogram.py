"""A hodogram as characters: three planes on one scale, and the three traces under them."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Hodogram
from seisdeck.engine.render import axes
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.grid import BOLD, DEFAULT, RED, Grid, colour_of
from seisdeck.engine.render.strokes import draw_lines

_REACH = 1.06
_ROWS_FOR_TRACES = 17
KEY = "o start  > travel  + axis"


def draw_hodogram(grid: Grid, hodogram: Hodogram) -> None:
    """A cell is twice as tall as it is wide, so each plane has twice as many columns as rows."""
    with_traces = grid.height >= _ROWS_FOR_TRACES
    heading = 2 if with_traces or len(hodogram.title + hodogram.caption) + 4 > grid.width else 1
    grid.write(0, 0, hodogram.title, flags=BOLD)
    grid.write(0 if heading == 2 else len(hodogram.title) + 2, heading - 1, hodogram.caption)
    spare = grid.height - heading - 2 - (max(7, grid.height // 3) if with_traces else 0)
    rows = max(1, min(spare, (grid.width - 4) // 6))
    boxes = [
        Box(1 + at * (2 * rows + 1), heading + 1, 2 * rows, rows, -_REACH, _REACH, _REACH, -_REACH)
        for at in range(3)
    ]
    for box, plane in zip(boxes, hodogram.PLANES, strict=True):
        _draw_frame(grid, box, hodogram, plane)
        if hodogram.motion.size and grid.codes[box.area].shape == (box.height, box.width):
            _draw_motion(grid, box, hodogram, plane)
    if with_traces:
        _draw_traces(grid, hodogram, heading + rows + 2)


def arrow_positions(x: Array, y: Array) -> list[int]:
    """Samples at which to show the direction of travel: a quarter and a half of the way round."""
    travelled = np.cumsum(np.hypot(np.diff(x), np.diff(y)))
    if len(travelled) == 0 or travelled[-1] < 0.5:
        return []
    return [
        int(np.searchsorted(travelled, min(share * travelled[-1], reach)))
        for share, reach in ((0.2, 0.8), (0.55, 2.6))
    ]


def _draw_frame(grid: Grid, box: Box, hodogram: Hodogram, plane: tuple[int, int]) -> None:
    for column in (box.column - 1, box.column + box.width):
        grid.rule(column, box.row, "│", box.height, down=True)
    for row, joint in ((box.row - 1, "┬"), (box.row + box.height, "┴")):
        grid.rule(box.column, row, "─", box.width)
        grid.rule(box.column - 1, row, joint)
        grid.rule(box.column + box.width, row, joint)
    across, up = (hodogram.names[component] for component in plane)
    grid.write(box.column, box.row - 1, f"^{up}", flags=BOLD, room=box.width)
    grid.write(
        max(box.column, box.column + box.width - len(across) - 1),
        box.row + box.height,
        f"{across}>",
        flags=BOLD,
    )


def _draw_motion(grid: Grid, box: Box, hodogram: Hodogram, plane: tuple[int, int]) -> None:
    x, y = hodogram.motion[list(plane)]
    draw_lines(grid, box, [(x, y)], DEFAULT, live=True)
    for share in np.linspace(-1, 1, box.height + 1) if hodogram.axis is not None else ():
        column, row = box.cell(*share * np.asarray(hodogram.axis)[list(plane)])
        # The axis gives way to the path, except at its ends.
        if abs(share) == 1 or grid.codes[row, column] == ord(" "):
            grid.write(column, row, "+", RED)
    for at in arrow_positions(x, y):
        run, rise = x[at + 1] - x[at], y[at + 1] - y[at]
        arrow = "<>"[int(run > 0)] if abs(run) >= abs(rise) else "v^"[int(rise > 0)]
        grid.write(*box.cell((x[at] + x[at + 1]) / 2, (y[at] + y[at + 1]) / 2), arrow, colour_of(0), BOLD)
    grid.write(*box.cell(x[0], y[0]), "o", colour_of(2), BOLD)


def _draw_traces(grid: Grid, hodogram: Hodogram, row: int) -> None:
    first, last = hodogram.surroundings
    if last - first < 2:
        return
    times = 1000 * (hodogram.start + hodogram.step * np.arange(first, last))
    traces = hodogram.components[:, first:last] - hodogram.components[:, first:last].mean(
        axis=1, keepdims=True
    )
    peak = float(np.abs(traces).max()) or 1.0
    margin, each = max(map(len, hodogram.names)) + 1, max(1, (grid.height - row - 1) // 3)
    ends = [
        1000 * (hodogram.start + hodogram.step * sample)
        for sample in (hodogram.window[0], hodogram.window[1] - 1)
    ]
    box = Box(margin, row, grid.width - margin, 3 * each, times[0], times[-1], 1, -5)
    left, right = (box.cell(end, 0)[0] for end in ends)
    # The window is shaded with characters, so that it shows without colour.
    shade = box.area[0], slice(left, right + 1)
    grid.codes[shade], grid.ink[shade] = ord(":" if grid.plain else "░"), colour_of(3)
    for number, name in enumerate(hodogram.names):
        grid.write(0, row + number * each + each // 2, name, flags=BOLD)
    # A quarter of a row down, so that a quiet trace does not flicker between two rows.
    lines = [(times, trace / peak - 2 * number - 0.5 / each) for number, trace in enumerate(traces)]
    draw_lines(grid, box, lines, DEFAULT, live=True)
    bottom = min(grid.height - 1, row + 3 * each)
    marks = [
        (box.cell(value, 0)[0], label) for value, label in axes.ticks(times[0], times[-1], box.width // 9)
    ]
    grid.write(0, bottom, "ms")
    axes.draw_labels(grid, bottom, marks, 3, grid.width)
    if len(hodogram.title) + len(KEY) + 2 <= grid.width:
        grid.write(grid.width - len(KEY), 0, KEY)
