"""Looking at a table: its headings and key columns stay put while the rest scrolls."""

from itertools import accumulate

from seisdeck.engine.core.tables import Table
from seisdeck.engine.render.grid import BOLD, REVERSE, Grid
from seisdeck.engine.render.table import UNRULED, lay_out
from seisdeck.tui.viewers.base import Viewer
from seisdeck.tui.widgets.bars import wrapped


class TableViewer(Viewer):
    def __init__(self, table: Table, plain: bool, widest: int = 60) -> None:
        self.table = table
        self._laid = lay_out(table, UNRULED, Grid(0, 0, plain).clean, widest)
        self._lines = [line for row in self._laid.body for line in row]
        self._ends = list(accumulate(map(len, self._laid.body)))
        self._edges = list(accumulate(len(rule) + 1 for rule in self._laid.heading[-1].split()))
        self._top = self._skipped = 0
        self._rows, self._more = 10, False

    @property
    def width(self) -> int:
        return self._laid.width

    def follow(self, earlier: Viewer, same_place: bool) -> None:
        if isinstance(earlier, TableViewer) and same_place:
            self._top, self._skipped = earlier._top, min(earlier._skipped, max(0, len(self._edges) - 2))
            self.go_to(earlier.index)

    def go_to(self, index: int, value: float | None = None) -> None:
        self.index = max(0, min(index, len(self._ends) - 1))

    def press(self, key: str) -> None:
        steps = {
            "up": -1,
            "down": 1,
            "pageup": -self._rows,
            "pagedown": self._rows,
            "home": -len(self._ends),
            "end": len(self._ends),
        }
        if key in steps:
            self.go_to(self.index + steps[key])
        elif key == "left" or (key == "right" and self._more):
            self._skipped = max(0, self._skipped + (1 if key == "right" else -1))

    def paint(self, grid: Grid) -> None:
        title = wrapped(grid.clean(self.table.title), grid.width) if self.table.title else []
        notes = [line for note in self.table.notes for line in wrapped(grid.clean(note), grid.width)]
        heading = [*title, *(self._scrolled(line, grid.width) for line in self._laid.heading)]
        body = [*(self._lines or ["(no rows)"]), *([""] if notes else []), *notes]
        self._rows = max(1, grid.height - len(heading))
        last = self._ends[self.index] - 1 if self._ends else 0
        first = self._ends[self.index - 1] if self.index else 0
        wanted = len(body) - 1 if self.index == len(self._ends) - 1 else last
        if not self._top <= first <= wanted < self._top + self._rows:
            self._top = max(
                0,
                min(first - self._rows // 2, len(body) - self._rows)
                if wanted == last
                else min(last, len(body) - self._rows),
            )
        for row, line in enumerate(heading):
            grid.write(0, row, line, flags=BOLD if row < len(heading) - 1 else 0)
        for at in range(self._top, min(len(body), self._top + self._rows)):
            line = self._scrolled(body[at], grid.width) if at < len(self._lines) else body[at]
            grid.write(
                0, len(heading) + at - self._top, line, flags=REVERSE if at == last and self._ends else 0
            )

    @property
    def readout(self) -> str:
        more = {(True, True): "left and right", (True, False): "left", (False, True): "right"}.get(
            (self._skipped > 0, self._more)
        )
        return (f"row {self.index + 1} of {len(self._ends)}" if self._ends else "") + (
            f"   more columns: {more}" if more else ""
        )

    def _scrolled(self, line: str, width: int) -> str:
        """The first column, then as many whole columns as fit: half a number would mislead."""
        if len(self._edges) < 2:
            return line
        key, start = self._edges[0], self._edges[min(self._skipped, len(self._edges) - 2)]
        end = max(
            (edge for edge in self._edges if start < edge <= start + width + 1 - key), default=self._edges[-1]
        )
        self._more = end < self._edges[-1]
        return (line[:key] + line[start:end]).rstrip().ljust(key + end - start - 1)
