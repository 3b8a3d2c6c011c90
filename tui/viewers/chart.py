"""Looking at a chart: a cursor that visits its points, and zoom."""

import math

from seisdeck.engine.core.views import Chart
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.chart import Limits, chart_limits, draw_chart
from seisdeck.engine.render.grid import REVERSE, Grid
from seisdeck.tui.viewers.base import Viewer

_MOST_ZOOM = 64


class ChartViewer(Viewer):
    def __init__(self, chart: Chart) -> None:
        self.chart, self.stops, self.zoom = chart, chart.stops(), 1
        self._series = [number for number, one in enumerate(chart.series) for _ in one.labels]
        self._limits: tuple[Limits, Limits] | None = None
        self._drawn: tuple[object, Grid, Box] | None = None

    def follow(self, earlier: Viewer, same_place: bool) -> None:
        if isinstance(earlier, ChartViewer) and (same_place or len(earlier.stops) == len(self.stops)):
            if same_place:
                self.zoom, self._limits = earlier.zoom, earlier._limits
            self.go_to(earlier.index)

    def go_to(self, index: int, value: float | None = None) -> None:
        self.index = max(0, min(index, len(self.stops) - 1))
        if self._limits and not all(
            low <= at <= high for at, (low, high) in zip(self._point, self._limits, strict=True)
        ):
            self._centre()

    def press(self, key: str) -> None:
        steps = {
            "left": -1,
            "right": 1,
            "H": -10,
            "L": 10,
            "pageup": -10,
            "pagedown": 10,
            "home": -len(self.stops),
            "end": len(self.stops),
        }
        if not self.stops:
            return
        if key in steps:
            self.go_to(self.index + steps[key])
        elif key in ("up", "down"):
            self.go_to(self._neighbour(1 if (key == "down") == self.chart.y_down else -1))
        elif key in ("+", "-", "0", "z"):
            self.zoom = {"+": min(_MOST_ZOOM, 2 * self.zoom), "-": max(1, self.zoom // 2)}.get(key, 1)
            self._centre()

    def paint(self, grid: Grid) -> None:
        if not self._drawn or self._drawn[0] != (self._limits, grid.cells.shape):
            picture = grid.copy()
            self._drawn = (
                (self._limits, grid.cells.shape),
                picture,
                draw_chart(picture, self.chart, self._limits),
            )
        grid.paste(0, 0, self._drawn[1])
        if self.stops and math.isfinite(sum(self._point)):
            column, row = self._drawn[2].cell(*self._point)
            grid.flags[row : row + 1, column : column + 1] = REVERSE
            grid.write(column - 1, row, "[")
            grid.write(column + 1, row, "]")

    @property
    def readout(self) -> str:
        return self.stops[self.index][2] if self.stops else ""

    @property
    def _point(self) -> tuple[float, float]:
        return self.stops[self.index][:2] if self.stops else (math.nan, math.nan)

    def _centre(self) -> None:
        (x, y), ((left, right), (low, high)) = self._point, chart_limits(self.chart)
        across, down = (right - left) / (2 * self.zoom), (high - low) / (2 * self.zoom)
        self._limits = (
            ((x - across, x + across), (y - down, y + down))
            if self.zoom > 1 and math.isfinite(x + y)
            else None
        )

    def _neighbour(self, direction: int) -> int:
        """The point nearest in x on the next series; with one series, the next point."""
        numbers = sorted(set(self._series))
        at = numbers.index(self._series[self.index]) + direction
        if len(numbers) == 1:
            return self.index + direction
        others = [
            index
            for index, number in enumerate(self._series)
            if 0 <= at < len(numbers) and number == numbers[at]
        ]
        return min(others, key=lambda index: abs(self.stops[index][0] - self._point[0]), default=self.index)
