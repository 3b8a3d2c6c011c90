"""Asking the user: to choose from a list, or to type a line."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from textual.fuzzy import Matcher

from seisdeck.engine.render.grid import REVERSE, Grid
from seisdeck.tui.screens.base import Page
from seisdeck.tui.widgets.line_editor import LineEditor


class Option(NamedTuple):
    name: str
    detail: str
    choose: Callable[[], object]


class Prompt(Page):
    """A line to type. `accept(text)` runs once this screen has closed; its errors show on `owner`."""

    def __init__(self, owner: Page, title: str, accept: Callable[[str], object], text: str = "") -> None:
        super().__init__()
        self.owner, self._title, self._accept, self.editor = owner, title, accept, LineEditor(text)

    def heading(self) -> tuple[str, str]:
        return self._title, ""

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("Enter", "accept"), ("Escape", "cancel")]

    def paint_body(self, grid: Grid) -> None:
        self.editor.paint(grid, 1, ">")

    def paste(self, text: str) -> None:
        self.attempt(lambda: self.editor.insert(text.strip()))

    def handle(self, key: str) -> None:
        if key in ("escape", "ctrl+c", "enter"):
            self.close()
        if key == "enter":
            self.owner.attempt(lambda: self._accept(self.editor.text.strip()))
        self.editor.press(key)


class Chooser(Prompt):
    """A list that narrows as the user types."""

    def __init__(self, owner: Page, title: str, options: Sequence[Option]) -> None:
        super().__init__(owner, title, lambda _: self.shown[self.at].choose())
        self._options, self.shown, self.at = options, list(options), 0

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("type", "to narrow"), ("up down", "move"), ("Enter", "choose"), ("Escape", "cancel")]

    def paint_body(self, grid: Grid) -> None:
        super().paint_body(grid)
        rows = max(1, grid.height - 3)
        top, margin = self.at // rows * rows, max((len(option.name) for option in self._options), default=0)
        for at, option in enumerate(self.shown[top : top + rows], top):
            grid.write(
                1,
                3 + at - top,
                f"{option.name:{margin}}  {option.detail}",
                flags=REVERSE if at == self.at else 0,
            )

    def status(self) -> str:
        return f"{self.at + 1} of {len(self.shown)}" if self.shown else "Nothing matches"

    def handle(self, key: str) -> None:
        steps = {"up": -1, "down": 1, "tab": 1, "pageup": -10, "pagedown": 10}
        typed = self.editor.text
        if key in steps:
            self.at = max(0, min(self.at + steps[key], len(self.shown) - 1))
        elif key != "enter" or self.shown:
            super().handle(key)
        if self.editor.text != typed:
            self.shown, self.at = self._matching(self.editor.text.lower()), 0

    def _matching(self, typed: str) -> list[Option]:
        exact = [
            one
            for one in self._options
            if all(word in f"{one.name} {one.detail}".lower() for word in typed.split())
        ]
        exact.sort(
            key=lambda one: (
                not one.name.lower().startswith(typed),
                typed not in one.name.lower().split(),
                typed not in one.name.lower(),
            )
        )
        return exact or [one for one in self._options if Matcher(typed).match(one.name)]
