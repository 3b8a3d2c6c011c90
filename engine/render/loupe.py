"""The loupe: a trace and its neighbours in lanes, with time across, and each pick under its trace."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Section
from seisdeck.engine.render import axes
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.grid import BOLD, REVERSE, Grid, colour_of, dots_to_codes

# Columns for the traces' positions.
MARGIN = 7
# In periods after an onset: the first swing has peaked by then, and what follows may be far stronger.
_FIRST_SWING = 0.25
# The first swing is drawn this many times too tall for its lane, so that its toe spans rows.
_OVERDRIVE = 2.0
# Half a lane is at least this many times the noise before an onset, so that noise never looks like signal.
_NOISE_ROOM = 4.0
# An ASCII cell shows three heights, from the top down.
_HEIGHTS = [ord(letter) for letter in '"-_']


@dataclass(frozen=True)
class Lens:
    """What the loupe is on. Times are true ones on trace `index`, in seconds.

    Time `centre` is in the middle column, and a column is `pitch` long. Each trace is moved by its
    entry in `shifts`, as in a flattened or reduced section. Its gain is set at its time in `arrivals`.
    """

    index: int
    cursor: float
    centre: float
    pitch: float
    period: float
    shifts: Array
    arrivals: Array | None
    gain: float = 1.0
    polarity: int = 1


class Lane(NamedTuple):
    """The rows of a trace. The row after them is its pick's."""

    trace: int
    row: int
    height: int


def lanes(index: int, first_row: int, rows: int) -> list[Lane]:
    """Lanes for a trace and as many neighbours as leave it the tallest. Odd heights give zero a row."""
    each_side = 0 if rows < 14 else max(1, rows // 18)
    side = 3 if rows < 16 * each_side + 10 else 5
    spare = rows - 2 * each_side * (side + 1) - 1
    found = []
    for trace in range(index - each_side, index + each_side + 1):
        found.append(Lane(trace, first_row, spare - 1 + spare % 2 if trace == index else side))
        first_row += found[-1].height + 1
    return found


def waveform(section: Section, trace: int) -> Array:
    own = section.timing.waveforms if section.timing else None
    return np.asarray((section.samples if own is None else own)[trace], float)


def draw_loupe(grid: Grid, section: Section, lens: Lens, title: str) -> None:
    """Draw the lanes, the title above them, and the time axis of the middle trace below."""
    width = grid.width - MARGIN
    grid.write(0, 0, title, flags=BOLD)
    if width < 2 or grid.height < 5:
        return
    # The centre is put on a sample, so that samples and columns keep in step.
    centre = section.start + section.step * round((lens.centre - section.start) / section.step)
    left, arrivals = centre - (width // 2 + 0.5) * lens.pitch, lens.arrivals
    for trace, row, height in lanes(lens.index, 1, grid.height - 2):
        if not 0 <= trace < len(section.samples):
            continue
        moved = float(lens.shifts[trace] - lens.shifts[lens.index])
        box = Box(MARGIN, row, width, height, left + moved, left + moved + width * lens.pitch, 1, -1)
        arrival = centre + moved if arrivals is None else float(arrivals[trace])
        # Away from the arrival there is no first motion to show, so the gain is for what is in sight.
        arrival = arrival if box.left - lens.period < arrival < box.right + lens.period else centre + moved
        values = lens.gain * lens.polarity * _scaled(section, trace, arrival, lens.period)
        is_own = trace == lens.index
        rows = _draw_trace(grid, box, section, values)
        if section.opposed is not None:
            other = _scaled(replace(section, samples=section.opposed), trace, arrival, lens.period)
            _draw_opposed(grid, box, section, lens.gain * lens.polarity * other)
        grid.write(
            0,
            row + height // 2,
            section.tick(trace).rjust(MARGIN - 1),
            flags=REVERSE * is_own,
            room=MARGIN - 1,
        )
        _draw_pick(grid, box, section, trace)
        if is_own:
            column = box.cell(lens.cursor, 0)[0]
            grid.flags[box.area] |= BOLD
            grid.flags[row + rows[column - MARGIN], column] = REVERSE
            _draw_times(grid, box, column)


def _scaled(section: Section, trace: int, arrival: float, period: float) -> Array:
    """A trace in half lanes, with its level before the arrival as zero and a gain for its first motion."""
    values, cycle = waveform(section, trace), period / section.step
    at = min(max(round((arrival - section.start) / section.step), 0), len(values) - 1)
    half = max(4, round(cycle / 2))
    if section.timing and section.timing.onsets:
        values = values - np.median(values[max(0, at - half // 2) : at + 1])
        swing = np.abs(values[at : at + max(3, round(_FIRST_SWING * cycle)) + 1]).max()
        noise = np.sqrt(np.mean(values[max(0, at - half) : at + 1] ** 2))
        size = max(swing / _OVERDRIVE, _NOISE_ROOM * noise)
    else:
        values = values - (0 if section.timing else np.median(values))
        size = np.abs(values[max(0, at - half) : at + half + 1]).max()
    return np.asarray(values / (size or np.abs(values).max() or 1.0))


def _draw_trace(grid: Grid, box: Box, section: Section, values: Array) -> Array:
    """A trace filled from its zero line. Returns the lane's row that it passes in each column."""
    across, down = (1, 3) if grid.plain else (2, 4)
    edges = (np.linspace(box.left, box.right, across * box.width + 1) - section.start) / section.step
    middles = (edges[:-1] + edges[1:]) / 2
    shown = np.interp(middles, np.arange(len(values)), values)
    recorded = (middles > -0.5) & (middles < len(values) - 0.5)
    if edges[1] - edges[0] > 1.5:
        # A column of several samples shows the largest, so that zooming out hides no spike.
        starts = np.clip(np.ceil(edges), 0, len(values)).astype(int)
        for column in np.flatnonzero(np.diff(starts)):
            shown[column] = max(values[starts[column] : starts[column + 1]], key=abs)
    count = down * box.height
    zero = (count - 1) // 2
    levels = np.clip(np.rint(zero - shown * count / 2), 0, count - 1).astype(int)
    if grid.plain:
        rows, tips = np.arange(box.height)[:, None], levels // down
        filled = (rows >= np.minimum(tips, zero // down)) & (rows <= np.maximum(tips, zero // down))
        codes = np.where(rows == tips, np.take(_HEIGHTS, levels % down), ord("#"))
        grid.codes[box.area] = np.where(filled & recorded, codes, ord(" "))
    else:
        rows = np.arange(count)[:, None]
        dots = (rows >= np.minimum(levels, zero)) & (rows <= np.maximum(levels, zero))
        grid.codes[box.area] = dots_to_codes(dots & recorded)
    return levels[::across] // down


def _draw_opposed(grid: Grid, box: Box, section: Section, values: Array) -> None:
    """The opposite trace as a dotted line, in the cells that the first leaves empty."""
    middles = box.left + (np.arange(box.width) + 0.5) * (box.right - box.left) / box.width
    shown = np.interp((middles - section.start) / section.step, np.arange(len(values)), values, 0, 0)
    rows = np.clip((1 - shown) * box.height / 2, 0, box.height - 1).astype(int)
    for column, row in enumerate(box.row + rows, box.column):
        if grid.codes[row, column] in (ord(" "), 0x2800):
            grid.write(column, row, "*", colour_of(2))


def _draw_pick(grid: Grid, box: Box, section: Section, trace: int) -> None:
    """The mark and its error bar under the lane, with a guide up through the lane's empty cells."""
    if section.track is None:
        return
    row, time, timing = box.row + box.height, float(section.track[trace]), section.timing
    if np.isnan(time):
        grid.write(box.column, row, "no pick")
        return
    manual, error = (bool(timing.manual[trace]), float(timing.errors[trace])) if timing else (False, np.nan)
    ink = colour_of(manual)
    text = f"{1000 * time:z.2f}" + f" +-{1000 * error:.2f}" * bool(error > 0) + " manual" * manual
    if not box.holds(time, 0):
        text = f"< {text}" if time < box.left else f"{text} >"
        grid.write(box.column if time < box.left else grid.width - len(text), row, text, ink)
        return
    column, first, last = (box.cell(time + side * np.nan_to_num(error), 0)[0] for side in (0, -1, 1))
    grid.write(first, row, "=" * (last - first + 1), ink)
    for end, side, letter in ((first, -1, "["), (last, 1, "]")):
        if box.holds(time + side * error, 0):
            grid.write(end, row, letter, ink)
    # Beside the bar if there is room, or else over the end of it that is farther from the mark.
    right = grid.width - len(text)
    starts = [last + 2, first - len(text) - 1, right if 2 * column <= box.column + grid.width else box.column]
    grid.write(next((start for start in starts if box.column <= start <= right), box.column), row, text, ink)
    grid.write(column, row, "^", ink, REVERSE | BOLD)
    for above in range(box.row, row):
        if grid.codes[above, column] == ord(" "):
            grid.write(column, above, ":", ink)


def _draw_times(grid: Grid, box: Box, cursor: int) -> None:
    row, free = grid.height - 1, box.column
    grid.write(MARGIN - 3, row, "ms")
    for value, label in axes.ticks(1000 * box.left, 1000 * box.right, box.width // 7):
        column = box.cell(value / 1000, 0)[0]
        if free <= column < grid.width - len(label):
            grid.write(column, row, f"|{label}")
            free = column + len(label) + 2
    grid.flags[row, cursor] = REVERSE
