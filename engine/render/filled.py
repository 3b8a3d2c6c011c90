"""A filled section as characters: coloured half blocks or one character to a class, with a legend."""

import string
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Fill, Overlay, Section
from seisdeck.engine.render import axes
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.fill_scale import (
    BLANK,
    Scale,
    column_marks,
    has_counted_rows,
    row_marks,
    scale_of,
)
from seisdeck.engine.render.grid import BOLD, DEFAULT, REVERSE, Grid
from seisdeck.engine.render.strokes import draw_lines

if TYPE_CHECKING:
    from seisdeck.engine.render.section import Viewport

# Terminal colours: each lighter than the last, and from blue through grey to red.
_RISING = np.array([54, 20, 26, 31, 36, 41, 148, 220, 226, 229])
_DIVERGING = np.array([20, 27, 75, 153, 253, 223, 209, 196, 124])
_DARK = (54, 20, 26, 31, 27, 196, 124)
_BLACK, _WHITE = 16, 231
# Basic colours, which cost little to send, set the bands of characters apart.
_RISING_INKS = np.array([5, 6, 2, 3, 1])
_WIDEST_SWATCH = 9


def draw_filled(
    grid: Grid, section: Section, fill: Fill, viewport: "Viewport", coloured: bool, spare: int = 0
) -> Box:
    """Draw the section and return the box of its cells, leaving `spare` columns on its right."""
    scale = scale_of(fill, section.samples)
    coloured = coloured and not fill.symbols
    looks = _looks(scale, section, coloured)
    footer = _footer(grid, section, fill, scale, looks, coloured)
    height = max(1, grid.height - 2 - footer.height)
    top, bottom = viewport.top - section.step / 2, viewport.bottom + section.step / 2
    rows = round((bottom - top) / section.step)
    counted = has_counted_rows(section)
    if counted and 0 < rows <= height:
        height -= height % rows  # Rows of unequal height would look unequally important.
    marks, unit = row_marks(section, top, bottom, height if counted and rows <= height else height // 2)
    margin = max(axes.label_width(marks), len(unit)) + 1
    width = max(1, grid.width - margin - spare)
    box = Box(margin, 2, width, height, viewport.first - 0.5, viewport.last - 0.5, top, bottom)
    grid.write(0, 0, section.title, flags=BOLD)
    grid.write(margin - 1 - len(unit), 1, unit)
    axes.draw_vertical(grid, box, marks)
    room = axes.label_width(column_marks(section, viewport.first, viewport.last, 6)) + 3
    across = column_marks(section, viewport.first, viewport.last, max(1, width // room))
    axes.draw_labels(grid, 1, [(box.cell(at, top)[0], label) for at, label in across], margin, margin + width)
    if grid.codes[box.area].shape == (height, width):
        classes = scale.classes(
            _cell_values(section, box, height * (1 + coloured), scale.diverging or counted)
        )
        _draw_cells(grid, box, classes, looks, coloured)
        for overlay in sorted(section.overlays, key=lambda one: not one.line):
            _draw_overlay(grid, box, overlay)
        grid.paste(0, box.row + height, footer)
    return box


def draw_profile(grid: Grid, beside: Box, section: Section, fill: Fill, column: int, row: int) -> None:
    """One column's values, right of the section and on its rows. Every column has the same axis."""
    known = section.samples[np.isfinite(section.samples)]
    start = beside.column + beside.width + 2
    if not len(known) or start + 4 > grid.width or beside.row + beside.height > grid.height:
        return
    low, high = float(known.min()), float(known.max())
    slack = 0.06 * (high - low or abs(high) or 1.0)
    edges = low - slack, high + slack, beside.top, beside.bottom
    box = Box(start, beside.row, grid.width - start, beside.height, *edges)
    axes.draw_vertical(grid, box, [])
    marks = axes.ticks(box.left, box.right, max(3, box.width // 6))
    labels = [(box.cell(value, box.top)[0], label) for value, label in marks]
    for at in axes.draw_labels(grid, 1, labels, start - 1, grid.width):
        grid.write(at, box.row, "'")
    name = fill.unit or fill.label
    if len(grid.lines()[0]) + len(name) < grid.width:
        grid.write(grid.width - len(name), 0, name)
    levels = section.start + section.step * np.arange(section.samples.shape[1])
    shown = (box.down(levels) >= 0) & (box.down(levels) <= box.height)
    values, levels = section.samples[column, shown], levels[shown]
    if len(fill.levels) or has_counted_rows(section):
        values, levels = (
            np.repeat(values, 2),
            np.add.outer(levels, [-0.49 * section.step, 0.49 * section.step]),
        )
    draw_lines(grid, box, [(values, levels.ravel())], DEFAULT, live=True)
    grid.write(start - 1, row, ">")


def _looks(scale: Scale, section: Section, coloured: bool) -> Array:
    """The (code, ink, paper) of each class, and last of a blank, which `BLANK` thus indexes."""
    count, side = scale.count, scale.count // 2
    if section.fill and section.fill.symbols:
        # Capitals are what needs attention.
        looks = [(ord(one), 1 if one.isupper() else DEFAULT, DEFAULT) for one in section.fill.symbols]
    elif coloured:
        colours = _DIVERGING if scale.diverging else _RISING
        papers = colours[np.rint(scale.shares * (len(colours) - 1)).astype(int)]
        looks = [(ord(" "), DEFAULT, paper) for paper in papers]
    elif scale.diverging:
        letters = "dcba"[-side:] + "." + "1234"[:side]
        inks = [6] * side + [DEFAULT] + [1] * side
        looks = [(ord(letter), ink, DEFAULT) for letter, ink in zip(letters, inks, strict=True)]
    else:
        clash = any(overlay.symbol.isdigit() for overlay in section.overlays)
        letters = string.ascii_uppercase if clash or count > 10 else string.digits[count < 10 :]
        inks = _RISING_INKS[np.rint(scale.shares * (len(_RISING_INKS) - 1)).astype(int)].tolist()
        looks = [(ord(letters[at % len(letters)]), ink, DEFAULT) for at, ink in enumerate(inks)]
    return np.array([*looks, (ord(" "), DEFAULT, DEFAULT)])


def _cell_values(section: Section, box: Box, rows: int, keep_largest: bool) -> Array:
    """The (row, column) values on the screen: the nearest sample, or the largest that shares a cell.

    Among residuals the one bad value is what is looked for, so it must not fall between two cells.
    """
    values = section.samples
    top, bottom = ((edge - section.start) / section.step for edge in (box.top, box.bottom))
    for first, last, count in ((box.left, box.right, box.width), (top, bottom, rows)):
        edges = np.linspace(first, last, count + 1)
        if keep_largest and last - first > count:
            starts = np.clip(np.ceil(edges).astype(int), 0, len(values))
            inside, starts = values[: starts[-1]], np.minimum(starts[:-1], starts[-1] - 1)
            highest, lowest = np.fmax.reduceat(inside, starts), np.fmin.reduceat(inside, starts)
            values = np.where(highest >= -lowest, highest, lowest).T
        else:
            nearest = np.floor((edges[1:] + edges[:-1]) / 2 + 0.5).astype(int)
            values = values[np.clip(nearest, 0, len(values) - 1)].T
    return values.T


def _draw_cells(grid: Grid, box: Box, classes: Array, looks: Array, coloured: bool) -> None:
    if not coloured:
        grid.codes[box.area], grid.ink[box.area] = looks[classes, 0], looks[classes, 1]
        return
    upper, lower = looks[classes[::2], 2], looks[classes[1::2], 2]
    # Only paper can take the terminal's own background, so a blank half must be the paper.
    alike, open_above = upper == lower, classes[::2] == BLANK
    grid.codes[box.area] = np.select([alike, open_above], [ord(" "), ord("▄")], ord("▀"))
    grid.ink[box.area] = np.select([alike, open_above], [DEFAULT, lower], upper)
    grid.paper[box.area] = np.where(open_above, DEFAULT, lower)


def _draw_overlay(grid: Grid, box: Box, overlay: Overlay) -> None:
    across, down = box.across(np.asarray(overlay.traces, float)), box.down(np.asarray(overlay.values, float))
    if overlay.line and len(across) > 1:
        lengths = np.nan_to_num(np.hypot(np.diff(across), np.diff(down)))
        reached = np.append(0, np.cumsum(np.clip(np.ceil(2 * lengths), 1, 4000)))
        across, down = (np.interp(np.arange(reached[-1] + 1), reached, along) for along in (across, down))
    inside = (across >= 0) & (across <= box.width) & (down >= -1e-6) & (down <= box.height)
    cells = (
        box.row + np.minimum(down[inside].astype(int), box.height - 1),
        box.column + np.minimum(across[inside].astype(int), box.width - 1),
    )
    paper = grid.paper[cells]
    on_colour = (paper != DEFAULT) & overlay.line
    grid.codes[cells] = ord(overlay.symbol)
    grid.ink[cells] = np.where(on_colour, np.where(np.isin(paper, _DARK), _WHITE, _BLACK), DEFAULT)
    grid.paper[cells] = np.where(on_colour, paper, DEFAULT)
    grid.flags[cells] = BOLD if overlay.line else REVERSE


def _footer(grid: Grid, section: Section, fill: Fill, scale: Scale, looks: Array, coloured: bool) -> Grid:
    """The legend, then what the axes and overlays are, on as few rows as they need."""
    footer = Grid(grid.width, 6, grid.plain)
    name = grid.clean(axes.with_unit(fill.label, fill.unit))
    row = column = 0

    def place(size: int) -> int:
        nonlocal row, column
        if column and column + size > grid.width:
            row, column = row + 1, 0
        column += size + 2
        return column - size - 2

    if scale.named:
        footer.write(place(len(name)), row, name)
        for number, label in enumerate(scale.labels):
            code, ink, paper = looks[number]
            at = place(len(label) + 3)
            # Half a cell high, so that it does not run into the picture above.
            footer.write(at, row, "▄▄" if coloured else chr(code) + ":", paper if coloured else ink)
            footer.write(at + 3, row, label)
        row, column = row + 1, 0
    else:
        needed = max(map(len, scale.labels), default=0) + 1
        start = len(name) + 1 if len(name) + 1 + needed * scale.count <= grid.width else 0
        size = min(max(_WIDEST_SWATCH, needed), max(1, (grid.width - start) // scale.count))
        joints = [start + size * number for number in range(scale.count + 1)]
        for number, (left, right) in enumerate(pairwise(joints)):
            footer.cells[:3, 1, left:right] = looks[number][:, None]
        for joint in joints[1:-1] if not coloured else ():
            footer.write(joint, 1, "|")
        axes.draw_labels(footer, 0, zip(joints[1:-1], scale.labels, strict=True), 0, grid.width)
        row = 2
        if start:
            footer.write(0, 1, name)
        else:
            footer.write(place(len(name) + 1), row, name + ";")
            column -= 1
    caption = f"{axes.with_unit(section.x_label, section.x_unit)} across, {section.y_label} down"
    caption = caption.removesuffix("down") + "up" if section.step < 0 else caption
    footer.write(place(len(caption)), row, caption)
    named = {one.name: one for one in section.overlays if one.name and np.isfinite(one.values).any()}
    for overlay in named.values():
        at = place(len(overlay.name) + 2)
        footer.write(at, row, overlay.symbol, flags=BOLD if overlay.line else REVERSE)
        footer.write(at + 2, row, overlay.name)
    used = Grid(grid.width, min(row + 1, footer.height), grid.plain)
    used.paste(0, 0, footer)
    return used
