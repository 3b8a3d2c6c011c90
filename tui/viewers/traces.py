"""Looking at traces in time: as recorded, flattened, reduced, or through the loupe."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.views import Section
from seisdeck.engine.render.alignment import (
    aligned,
    filled_track,
    period_of,
    reducing_velocity,
    whole_samples,
)
from seisdeck.engine.render.grid import Grid
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.viewers.base import Viewer
from seisdeck.tui.viewers.loupe import Loupe
from seisdeck.tui.viewers.section import SectionViewer

Alignment = Literal["", "flattened", "reduced"]
# One press changes the reducing velocity by this ratio, which tilts a spread by about a row.
_VELOCITY_STEP = 1.05


class TraceViewer(SectionViewer):
    """The cursor, `section` and `viewport` are always in true time, so no pick key knows of any shift.

    A flattened or reduced section has a viewer of its own, `_moved`, whose cursor is kept in step.
    """

    def __init__(self, section: Section, terminal: Terminal) -> None:
        self.loupe: Loupe | None = None
        self.alignment: Alignment = ""
        self._moved: SectionViewer | None = None
        self._shifts = np.zeros(len(section.samples))
        self._velocity, self._is_velocity_chosen, self._note = 0.0, False, ""
        super().__init__(section, terminal)

    @property
    def shown(self) -> SectionViewer:
        return self._moved or self

    @cached_property
    def _period(self) -> float:
        return period_of(self.section)

    def follow(self, earlier: Viewer, same_place: bool) -> None:
        super().follow(earlier, same_place)
        if not isinstance(earlier, TraceViewer):
            return
        self.loupe = copy(earlier.loupe)
        if self.loupe and not same_place:
            self.loupe.centre, self.loupe.arrivals = self.value, None
        if same_place or earlier._is_velocity_chosen:
            self._velocity, self._is_velocity_chosen = earlier._velocity, earlier._is_velocity_chosen
        if earlier._moved and not self._obstacle(earlier.alignment):
            self._align(earlier.alignment)
            self.shown.follow(earlier._moved, same_place)
            self.go_to(self.index)

    def go_to(self, index: int, value: float | None = None) -> None:
        before = self.index
        super().go_to(index, value)
        if self._moved:
            self._moved.go_to(self.index, self.value - self._shifts[self.index])
        if self.loupe and self.index != before:
            self.loupe.centre = self.value

    def press(self, key: str) -> None:
        if key == "Z":
            self.loupe = None if self.loupe else Loupe(self.value)
        elif key in ("_", "\\"):
            wanted: Alignment = "flattened" if key == "_" else "reduced"
            self._align("" if self.alignment == wanted else wanted)
        elif key in ("(", ")"):
            if self.alignment == "reduced":
                self._velocity *= _VELOCITY_STEP if key == ")" else 1 / _VELOCITY_STEP
                self._is_velocity_chosen = True
            self._align("reduced")
        elif self.loupe:
            index, time = self.loupe.press(key, self.section, self._period, self.index, self.value)
            if index == self.index:
                self.go_to(index, time)
            elif 0 <= index < len(self._shifts):
                arrivals, moved = filled_track(self.section), self._shifts[index] - self._shifts[self.index]
                self.go_to(index, time + moved if arrivals is None else float(arrivals[index]))
        elif self._moved:
            self._moved.press(key)
            self.go_to(self._moved.index, float(self._moved.value + self._shifts[self._moved.index]))
        else:
            super().press(key)

    def paint(self, grid: Grid) -> None:
        if self.loupe:
            self.loupe.paint(
                grid, self.section, self._period, self._shifts, self.index, self.value, self._note
            )
        elif self._moved:
            self._moved.paint(grid)
        else:
            super().paint(grid)

    @property
    def readout(self) -> str:
        if self.loupe:
            return self.loupe.readout(self.section, self.index, self.value)
        return super().readout

    def _obstacle(self, alignment: Alignment) -> str:
        """Why this section cannot be aligned so, if it cannot."""
        distances = self.section.distances
        if alignment == "flattened" and filled_track(self.section) is None:
            return "This section has no picks to flatten on: make some in the pick stage"
        if alignment == "reduced" and (distances is None or not np.ptp(distances) > 0):
            return "These traces have no distances from a source to reduce by: use a record with geometry"
        return ""

    def _align(self, alignment: Alignment) -> None:
        if obstacle := self._obstacle(alignment):
            raise SeisdeckError(obstacle)
        section, earlier, arrivals = self.section, self.shown, filled_track(self.section)
        self.alignment, self._moved, self._note = alignment, None, ""
        self._shifts = np.zeros(len(section.samples))
        if alignment == "flattened" and arrivals is not None:
            self._shifts, self._note = whole_samples(section, arrivals), "flattened"
            self._moved = SectionViewer(
                aligned(section, self._shifts, self._note, "time after the pick"), self.terminal
            )
        elif alignment == "reduced" and section.distances is not None:
            velocity = self._velocity or reducing_velocity(section, section.distances)
            # Any slower, and the farthest trace would be moved by more than the record's length.
            self._velocity = max(velocity, float(np.ptp(section.distances)) / (section.end - section.start))
            velocity = float(f"{self._velocity:.3g}")
            self._shifts = whole_samples(section, section.distances / velocity)
            self._note = f"reduced at {velocity:g} {section.x_unit or 'm'}/s"
            self._moved = SectionViewer(
                aligned(section, self._shifts, self._note, "reduced time"), self.terminal
            )
        old, shown = earlier.viewport, self.shown
        shown.viewport = replace(old, top=shown.viewport.top, bottom=shown.viewport.bottom)
        self.go_to(self.index)
