"""Looking at a filled section: the cursor stands on a cell, and a profile follows it."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.views import Fill, Section
from seisdeck.engine.render.fill_scale import has_counted_rows, number_text
from seisdeck.engine.render.filled import draw_profile
from seisdeck.engine.render.grid import Grid
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.viewers.base import Viewer
from seisdeck.tui.viewers.section import SectionViewer

_AMPLITUDE_KEYS = ("g", "G", "i", "I")


class FilledViewer(SectionViewer):
    def __init__(self, section: Section, fill: Fill, terminal: Terminal) -> None:
        super().__init__(section, terminal)
        self.fill, self.profile = fill, fill.profile
        self.go_to(len(section.samples) // 2)

    def follow(self, earlier: Viewer, same_place: bool) -> None:
        """Keep the place on the ground, since two models of one line seldom share their columns."""
        if not isinstance(earlier, FilledViewer):
            return
        old, new, view = earlier.section, self.section, earlier.viewport
        self.viewport = replace(self.viewport, mode=view.mode)
        if earlier.fill.profile == self.fill.profile:
            self.profile = earlier.profile
        if (old.x_label, old.y_label, old.step > 0) != (new.x_label, new.y_label, new.step > 0):
            return
        first, last, index = (
            int(np.abs(new.positions - old.positions[column]).argmin())
            for column in (view.first, view.last - 1, earlier.index)
        )
        if earlier.adjusted:
            self.show_window(min(first, last), max(first, last) + 1, view.top, view.bottom)
        self.go_to(index, earlier.value)

    def go_to(self, index: int, value: float | None = None) -> None:
        row = self._row(self.value if value is None else value)
        super().go_to(index, self.section.start + self.section.step * row)

    def press(self, key: str) -> None:
        if key == "P":
            self.profile, self._drawn = not self.profile, None
        elif key in ("up", "down") and has_counted_rows(self.section):
            super().press("K" if key == "up" else "J")
        elif key in ("left", "right") and self._drawn and not has_counted_rows(self.section):
            stride = max(1, (self.viewport.last - self.viewport.first) // self._drawn[2].width)
            self.go_to(self.index + (stride if key == "right" else -stride))
        elif key not in _AMPLITUDE_KEYS:
            super().press(key)

    def paint(self, grid: Grid) -> None:
        super().paint(grid)
        if self.profile and self._drawn:
            box = self._drawn[2]
            draw_profile(grid, box, self.section, self.fill, self.index, box.cell(self.index, self.value)[1])

    @property
    def readout(self) -> str:
        section, row = self.section, self._row(self.value)
        if self.fill.describe:
            return self.fill.describe(self.index, row)
        value = section.samples[self.index, row]
        level = round(section.start + section.step * row, 9)
        parts = [
            section.names[self.index] if section.names else "",
            f"{section.x_label} {section.positions[self.index]:z.7g} {section.x_unit}",
            f"{section.y_label} {level:z.6g} {section.y_unit}",
            f"{self.fill.label} {number_text(value)} {self.fill.unit}"
            if np.isfinite(value)
            else f"blank: no {self.fill.label} here",
        ]
        return "  ".join(part.strip() for part in parts if part)

    def _row(self, value: float) -> int:
        row = round((value - self.section.start) / self.section.step)
        return int(min(max(row, 0), self.section.samples.shape[1] - 1))

    def _spare(self, grid: Grid) -> int:
        return min(max(grid.width // 5, 14), 32, grid.width // 2) if self.profile else 0
