"""The viewer for each kind of view, and the two that need no cursor."""

from seisdeck.engine.core.views import Chart, Hodogram, Section, View
from seisdeck.engine.render.grid import DEFAULT, Grid
from seisdeck.engine.render.hodogram import draw_hodogram
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.viewers.base import Viewer
from seisdeck.tui.viewers.chart import ChartViewer
from seisdeck.tui.viewers.filled import FilledViewer
from seisdeck.tui.viewers.section import SectionViewer
from seisdeck.tui.viewers.table import TableViewer
from seisdeck.tui.viewers.traces import TraceViewer
from seisdeck.tui.widgets.bars import wrapped


class HodogramViewer(Viewer):
    def __init__(self, hodogram: Hodogram) -> None:
        self.hodogram = hodogram
        self._drawn: Grid | None = None

    def paint(self, grid: Grid) -> None:
        if not self._drawn or self._drawn.cells.shape != grid.cells.shape:
            self._drawn = grid.copy()
            draw_hodogram(self._drawn, self.hodogram)
        grid.paste(0, 0, self._drawn)

    @property
    def readout(self) -> str:
        first, last = (self.hodogram.start + self.hodogram.step * at for at in self.hodogram.window)
        return f"window {first:.5g} to {last - self.hodogram.step:.5g} s"


class Notice(Viewer):
    """Words in place of a view: an error, or why there is nothing to see."""

    def __init__(self, text: str, ink: int = DEFAULT) -> None:
        self.text, self.ink = text, ink

    def paint(self, grid: Grid) -> None:
        for row, line in enumerate(wrapped(self.text, min(grid.width - 3, 100)), 1):
            grid.write(2, row, line, self.ink)


def viewer_for(view: View, terminal: Terminal) -> Viewer:
    if (
        isinstance(view, Section)
        and not (view.panel or view.fill)
        and (view.y_label, view.y_unit) == ("time", "s")
    ):
        return TraceViewer(view, terminal)
    if isinstance(view, Section):
        return FilledViewer(view, view.fill, terminal) if view.fill else SectionViewer(view, terminal)
    if isinstance(view, Chart):
        return ChartViewer(view)
    return HodogramViewer(view) if isinstance(view, Hodogram) else TableViewer(view, terminal.plain)
