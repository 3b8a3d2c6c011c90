"""What every screen has: a title, a body, a message line and a key bar."""

import os
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, cast

from textual.screen import Screen
from textual.widget import Widget

from seisdeck.engine.core.errors import explain
from seisdeck.engine.render.grid import BOLD, DEFAULT, RED, Grid
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.widgets import bars
from seisdeck.tui.widgets.canvas import Canvas
from seisdeck.tui.work import Work

_MOST_MESSAGE_LINES = 5


class _Host(Protocol):
    terminal: Terminal
    work: Work


class Page(Screen[None]):
    """State lives in plain attributes and the widgets only paint it, so keys work before the first frame."""

    def __init__(self) -> None:
        super().__init__()
        self.message, self.is_error, self.progress = "", False, ""
        self._canvases: dict[str, Canvas] = {}

    @property
    def terminal(self) -> Terminal:
        return cast(_Host, self.app).terminal

    @property
    def work(self) -> Work:
        return cast(_Host, self.app).work

    def heading(self) -> tuple[str, str]:
        """The left and right of the title bar."""
        raise NotImplementedError

    def hints(self) -> Sequence[tuple[str, str]]:
        raise NotImplementedError

    def paint_body(self, grid: Grid) -> None:
        raise NotImplementedError

    def handle(self, key: str) -> None:
        raise NotImplementedError

    def status(self) -> str:
        """What the message line says when there is no message."""
        return ""

    def paste(self, text: str) -> None:
        """Pasted text is only ever typed into a field, never taken as commands."""

    def look_around(self) -> None:
        """Called twice a second, to notice files that something else changed."""

    def leave(self, for_good: bool = True) -> None:
        """Called before the screen goes: by the user's choice, or because the link dropped."""

    def compose(self) -> Iterable[Widget]:
        yield self.canvas("title", lambda grid: bars.paint_title(grid, *self.heading()))
        yield from self.compose_body()
        yield self.canvas("message", self._paint_message)
        yield self.canvas("keys", lambda grid: bars.paint_keys(grid, self.hints()))

    def compose_body(self) -> Iterable[Widget]:
        yield self.canvas("body", self.paint_body)

    def canvas(self, name: str, paint: Callable[[Grid], None]) -> Canvas:
        def guarded(grid: Grid) -> None:
            try:
                paint(grid)
            except Exception as error:
                if os.environ.get("SEISDECK_DEBUG"):
                    raise
                grid.write(0, 0, f"This cannot be drawn at this size ({error})", RED)

        self._canvases[name] = Canvas(name, guarded, self.terminal)
        return self._canvases[name]

    def press(self, key: str) -> None:
        self.message = ""
        self.attempt(lambda: self.handle(key))

    def attempt(self, change: Callable[[], object]) -> None:
        """Make a change and redraw. An error appears in place, and never closes the workbench."""
        try:
            change()
        except Exception as error:
            self.message, self.is_error = explain(error), True
        self.redraw()

    def tell(self, message: str, is_error: bool = False) -> None:
        self.message, self.is_error = message, is_error
        self.redraw()

    def complain(self, message: str) -> None:
        self.tell(message, is_error=True)

    def show_progress(self, text: str) -> None:
        if text != self.progress:
            self.progress = text
            self.redraw()

    def redraw(self) -> None:
        if self._canvases and self.is_current:
            self._canvases["message"].styles.height = max(1, len(self._message_lines()))
            for canvas in self._canvases.values():
                canvas.redraw()

    def on_screen_resume(self) -> None:
        self.progress = ""
        self.redraw()

    def close(self) -> None:
        self.leave()
        self.app.pop_screen()

    def go_back(self) -> None:
        """Close this screen, if there is one of ours under it."""
        if isinstance(self.app.screen_stack[-2], Page):
            self.close()

    def quit(self) -> None:
        for screen in self.app.screen_stack:
            if isinstance(screen, Page):
                screen.leave()
        self.app.exit()

    @property
    def shows_message(self) -> bool:
        return bool(self.message) and not self.progress

    def _message_lines(self) -> list[str]:
        if not self.shows_message:
            return (self.progress or self.status()).split("\n")
        text = ("Error: " if self.is_error else "") + Grid(0, 0, self.terminal.plain).clean(self.message)
        return bars.wrapped(text, self.app.size.width - 2)[:_MOST_MESSAGE_LINES]

    def _paint_message(self, grid: Grid) -> None:
        is_error = self.is_error and self.shows_message
        for row, line in enumerate(self._message_lines()):
            grid.write(1, row, line, RED if is_error else DEFAULT, BOLD if is_error else 0)
