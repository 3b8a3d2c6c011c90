"""A quick look at a table file."""

from collections.abc import Sequence

from seisdeck.engine.core.tables import Table
from seisdeck.engine.render.grid import Grid
from seisdeck.tui.screens.base import Page
from seisdeck.tui.viewers.base import ARROWS
from seisdeck.tui.viewers.table import TableViewer


class TableScreen(Page):
    def __init__(self, table: Table, plain: bool) -> None:
        super().__init__()
        self.viewer = TableViewer(table, plain)

    def heading(self) -> tuple[str, str]:
        return f"seisdeck  {self.viewer.table.title}", "look only"

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("arrows", "scroll"), ("PgUp PgDn", "screen"), ("Escape", "back"), ("q", "quit")]

    def status(self) -> str:
        return self.viewer.readout

    def paint_body(self, grid: Grid) -> None:
        self.viewer.paint(grid)

    def handle(self, key: str) -> None:
        if key in ("q", "ctrl+c", "ctrl+q"):
            self.quit()
        elif key == "escape":
            self.go_back()
        else:
            self.viewer.press(ARROWS.get(key, key))
