"""Paging through text: help, findings and reports."""

from collections.abc import Callable, Sequence

from seisdeck.engine.render.grid import Grid
from seisdeck.tui.screens.base import Page
from seisdeck.tui.viewers.base import ARROWS


class Pager(Page):
    """`text_for(width)` gives the text. Form feeds in it part pages, for n and p."""

    def __init__(self, title: str, text_for: Callable[[int], str]) -> None:
        super().__init__()
        self._title, self._text_for = title, text_for
        self.top = self._left = self._width = 0
        self.lines: list[str] = []

    def heading(self) -> tuple[str, str]:
        self._fit()
        return self._title, f"line {self.top + 1} of {len(self.lines)}"

    def hints(self) -> Sequence[tuple[str, str]]:
        pages = [("n p", "page")] * any(line.startswith("\f") for line in self.lines)
        return [
            ("arrows", "scroll"),
            ("space PgUp PgDn", "screen"),
            *pages,
            ("q", "close"),
            ("Escape", "close"),
        ]

    def paint_body(self, grid: Grid) -> None:
        self._fit()
        for row, line in enumerate(self.lines[self.top : self.top + grid.height]):
            grid.write(0, row, line.lstrip("\f")[self._left :])

    def handle(self, key: str) -> None:
        self._fit()
        key, screen = ARROWS.get(key, key), max(1, self.app.size.height - 4)
        starts = [0, *(at for at, line in enumerate(self.lines) if line.startswith("\f"))]
        tops = {
            "up": self.top - 1,
            "down": self.top + 1,
            "pageup": self.top - screen,
            "pagedown": self.top + screen,
            "space": self.top + screen,
            "home": 0,
            "end": len(self.lines) - screen,
            "n": min((at for at in starts if at > self.top), default=self.top),
            "p": max((at for at in starts if at < self.top), default=0),
        }
        if key in tops:
            self.top = max(0, min(tops[key], max(starts[-1], len(self.lines) - screen)))
        elif key in ("left", "right"):
            self._left = max(
                0, min(self._left + (20 if key == "right" else -20), max(map(len, self.lines)) - self._width)
            )
        elif key in ("q", "escape", "enter", "?", "ctrl+c"):
            self.close()

    def _fit(self) -> None:
        if self._width != self.app.size.width:
            self._width = self.app.size.width
            self.lines = self._text_for(self._width).rstrip("\n").split("\n")
            self.top = min(self.top, len(self.lines) - 1)
