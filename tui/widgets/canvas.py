"""The one widget: a grid of characters that repaints only the cells that changed."""

from collections.abc import Callable
from functools import cache

import numpy as np
from rich.color import Color
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from seisdeck.engine.render.grid import BOLD, DEFAULT, REVERSE, Grid
from seisdeck.tui.terminal import Terminal


class Canvas(Widget):
    """Shows what `paint` draws. Text never passes through markup, so it always stays text."""

    def __init__(self, name: str, paint: Callable[[Grid], None], terminal: Terminal) -> None:
        super().__init__(id=name)
        self._paint, self._terminal = paint, terminal
        self.grid = Grid(0, 0, terminal.plain)

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        old, self.grid = self.grid, Grid(*self.size, self._terminal.plain)
        if self.grid.cells.size:
            self._paint(self.grid)
        if not self._terminal.colour:
            self.grid.ink[:], self.grid.paper[:] = DEFAULT, DEFAULT
        if old.cells.shape != self.grid.cells.shape:
            self.refresh()
            return
        changed = (old.cells != self.grid.cells).any(axis=0)
        for row in np.flatnonzero(changed.any(axis=1)).tolist():
            first, last = np.flatnonzero(changed[row])[[0, -1]].tolist()
            self.refresh(Region(first, row, last - first + 1, 1))

    def render_lines(self, crop: Region) -> list[Strip]:
        # With no borders or padding to add, Textual's styling pass would only cost time.
        strips = [self.render_line(row).crop_extend(crop.x, crop.right, None) for row in crop.line_range]
        for line_filter in self.get_line_filters():
            strips = [strip.apply_filter(line_filter, self.styles.background) for strip in strips]
        return strips

    def render_line(self, y: int) -> Strip:
        if y >= self.grid.height or not self.grid.width:
            return Strip.blank(self.size.width, Style())
        return Strip([Segment(text, _style(*style)) for text, *style in self.grid.runs(y)], self.grid.width)


@cache
def _style(ink: int, paper: int, flags: int) -> Style:
    ink_colour, paper_colour = (
        None if number == DEFAULT else Color.from_ansi(number) for number in (ink, paper)
    )
    return Style(
        color=ink_colour,
        bgcolor=paper_colour,
        bold=bool(flags & BOLD) or None,
        reverse=bool(flags & REVERSE) or None,
    )
