"""Looking at a section: cursor, zoom, pan and gain."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.views import Scaling, Section
from seisdeck.engine.render.axes import Box
from seisdeck.engine.render.grid import BOLD, REVERSE, Grid
from seisdeck.engine.render.section import Mode, Viewport, chosen_mode, draw_section
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.viewers.base import Viewer

_ZOOM, _GAIN = 1.6, 1.5
_FEWEST_SAMPLES = 8
_NEXT_SCALING: dict[Scaling, Scaling] = {"levelled": "trace", "trace": "true", "true": "levelled"}


def _between(value: float, one: float, other: float) -> float:
    return min(max(value, min(one, other)), max(one, other))


class SectionViewer(Viewer):
    def __init__(self, section: Section, terminal: Terminal) -> None:
        self.section, self.terminal = section, terminal
        self.viewport = Viewport.opening(section)
        self.value = (self.viewport.top + self.viewport.bottom) / 2
        self.index, self.adjusted = self.viewport.first, False
        self._drawn: tuple[Viewport, Grid, Box] | None = None
        self._follow_track()

    @property
    def shown(self) -> "SectionViewer":
        """The viewer whose section and viewport are on screen."""
        return self

    def follow(self, earlier: Viewer, same_place: bool) -> None:
        if not isinstance(earlier, SectionViewer) or earlier.section.y_label != self.section.y_label:
            return
        if earlier.section.step * self.section.step < 0:
            return
        old, opening = earlier.viewport, self.viewport
        alike = earlier.section.panel == self.section.panel and type(earlier) is type(self)
        if alike:
            self.viewport = replace(self.viewport, gain=old.gain, mode=old.mode)
        if alike and (same_place or old.scaling != earlier.section.scaling):
            self.viewport = replace(self.viewport, scaling=old.scaling)
        if alike and same_place:
            self.viewport = replace(self.viewport, polarity=old.polarity)
        if same_place or earlier.adjusted:
            whole = old.last - old.first == len(earlier.section.samples)
            across = (0, len(self.section.samples)) if whole else (old.first, old.last)
            self.show_window(*(across if alike else (opening.first, opening.last)), old.top, old.bottom)
            self.adjusted = earlier.adjusted
        view = self.viewport
        self.go_to(
            min(max(earlier.index if alike else 0, view.first), view.last - 1),
            _between(earlier.value, view.top, view.bottom),
        )
        self._follow_track(not same_place)

    def show_window(self, first: int, last: int, top: float, bottom: float) -> None:
        """Show as much of this window as the record has."""
        section, traces = self.section, len(self.section.samples)
        count = min(max(1, last - first), traces)
        rows = max((bottom - top) / section.step, _FEWEST_SAMPLES)
        span = min(rows * section.step, section.end - section.start, key=abs)
        first, top = min(max(first, 0), traces - count), _between(top, section.start, section.end - span)
        self.viewport = replace(self.viewport, first=first, last=first + count, top=top, bottom=top + span)
        self.adjusted = True

    def go_to(self, index: int, value: float | None = None) -> None:
        section, view = self.section, self.viewport
        self.index = min(max(index, 0), len(section.samples) - 1)
        self.value = _between(self.value if value is None else value, section.start, section.end)
        # Jumping half a screen, not a line, keeps full repaints rare on a slow link.
        across = 0 if view.first <= self.index < view.last else self.index - (view.first + view.last) // 2
        hidden = abs(self.value - _between(self.value, view.top, view.bottom)) > 1e-6 * abs(section.step)
        down = self.value - (view.top + view.bottom) / 2 if hidden else 0
        if across or down:
            self.show_window(view.first + across, view.last + across, view.top + down, view.bottom + down)

    def press(self, key: str) -> None:
        view, step = self.viewport, self.section.step
        count, span = view.last - view.first, view.bottom - view.top
        row = max(step, span / (self._drawn[2].height if self._drawn else 20), key=abs)
        moves = {
            "left": (-1, 0.0),
            "right": (1, 0.0),
            "up": (0, -row),
            "down": (0, row),
            "K": (0, -step),
            "J": (0, step),
        }
        pans = {
            "H": (-(count // 2), 0.0),
            "L": (count // 2, 0.0),
            "pageup": (0, -span / 2),
            "pagedown": (0, span / 2),
        }
        if key in pans:
            across, down = pans[key]
            self.show_window(view.first + across, view.last + across, view.top + down, view.bottom + down)
        if key in moves | pans:
            across, down = (moves | pans)[key]
            self.go_to(self.index + across, self.value + down)
            self._follow_track(bool(across))
        elif key in ("home", "end"):
            self.go_to(0 if key == "home" else len(self.section.samples))
        elif key in ("+", "-"):
            span *= 1 / _ZOOM if key == "+" else _ZOOM
            self.show_window(view.first, view.last, self.value - span / 2, self.value + span / 2)
        elif key in (">", "<"):
            count = max(2, int(count / _ZOOM)) if key == ">" else int(count * _ZOOM) + 1
            self.show_window(self.index - count // 2, self.index - count // 2 + count, view.top, view.bottom)
        elif key == "z":
            self.show_window(0, len(self.section.samples), self.section.start, self.section.end)
        elif key == "0":
            self.viewport, self.adjusted = replace(Viewport.opening(self.section), mode=view.mode), False
            self.value = _between(self.value, self.viewport.top, self.viewport.bottom)
            self.index = min(max(self.index, self.viewport.first), self.viewport.last - 1)
        elif key in ("g", "G"):
            self.viewport = replace(
                view, gain=float(np.clip(view.gain * (_GAIN if key == "g" else 1 / _GAIN), 1e-3, 1e5))
            )
        elif key == "I":
            self.viewport = replace(view, polarity=-view.polarity if not self.section.panel else 1)
        elif key == "i":
            self.viewport = replace(view, scaling=_NEXT_SCALING[view.scaling])
        elif key == "m":
            self.viewport = replace(view, mode=self._next_mode())

    def paint(self, grid: Grid) -> None:
        if (
            not self._drawn
            or self._drawn[0] != self.viewport
            or self._drawn[1].cells.shape != grid.cells.shape
        ):
            picture = grid.copy()
            self._drawn = (
                self.viewport,
                picture,
                draw_section(picture, self.section, self.viewport, self.terminal.shaded, self._spare(grid)),
            )
        _, picture, box = self._drawn
        grid.paste(0, 0, picture)
        column, row = box.cell(self.index, self.value)
        marked = bool(grid.flags[row : row + 1, column : column + 1].any())
        grid.write(column, row, "@" if marked else "+", flags=REVERSE | BOLD)
        grid.write(box.column - 1, row, ">", flags=REVERSE)
        grid.flags[box.row - 1 : box.row, column : column + 1] = REVERSE

    @property
    def readout(self) -> str:
        section, view = self.section, self.shown.viewport
        sample = min(round((self.value - section.start) / section.step), section.samples.shape[1] - 1)
        name = (
            section.names[self.index] if section.names else "" if section.panel else f"trace {self.index + 1}"
        )
        position = f"{section.x_label} {section.positions[self.index]:.6g} {section.x_unit}".strip()
        digits = max(0, int(np.ceil(-np.log10(section.step) - 1e-9))) + (section.step < 1e-3)
        parts = [
            name,
            "" if position in name else position,
            f"{'t' if section.y_label == 'time' else section.y_label} "
            f"{self.value:z.{digits}f} {section.y_unit}",
            f"{'value' if section.panel else 'amp'} {section.samples[self.index, sample]:z.3g}",
            "" if section.panel else f"{view.scaling} scale",
            f"gain {view.gain:.2g}" if abs(view.gain - 1) > 1e-6 else "",
        ]
        return "  ".join(filter(None, parts))

    def _spare(self, grid: Grid) -> int:
        """Columns kept free on the right."""
        return 0

    def _follow_track(self, wanted: bool = True) -> None:
        if wanted and self.section.track is not None and np.isfinite(self.section.track[self.index]):
            self.go_to(self.index, float(self.section.track[self.index]))

    def _next_mode(self) -> Mode:
        modes: list[Mode] = ["wiggle", "density", "shade"]
        modes = [mode for mode in modes[self.section.panel :] if mode != "density" or self.terminal.colour]
        width = self._drawn[2].width if self._drawn else 80
        now = chosen_mode(self.section, self.viewport, width, False, self.terminal.shaded)
        return modes[(modes.index(now) + 1) % len(modes)] if now in modes else modes[0]
