"""The workbench application: which screen opens first, how keys reach it, and how it ends."""

import asyncio
import os
import signal
import threading
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from textual import events
from textual.app import App
from textual.filter import LineFilter

from seisdeck.engine.survey.bookmarks import read_bookmark
from seisdeck.engine.survey.project import find_surveys
from seisdeck.tui.screens.base import Page
from seisdeck.tui.screens.project import ProjectScreen, screen_for
from seisdeck.tui.screens.survey_view import SurveyView
from seisdeck.tui.terminal import AsciiFilter, Terminal
from seisdeck.tui.work import Work

_SLOW_IMPORTS = ("plotext", "scipy.special", "scipy.signal")
_HANG_UP_SECONDS = 2.0
_HUNG_UP = 129  # the exit status by which shells report SIGHUP, a signal that Windows lacks


class Workbench(App[None]):
    """Opens a project folder, a survey or a data file. Raises at once if that cannot be read."""

    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, target: Path, terminal: Terminal = Terminal()) -> None:  # noqa: B008
        self.terminal, self._ascii = terminal, AsciiFilter()
        super().__init__(ansi_color=True)
        self.theme = "ansi-dark"
        self.work = Work(self._show_progress)
        self._first: list[Page] = []
        if target.is_dir():
            cut_off = [path for path in find_surveys(target) if read_bookmark(path).open]
            self._first = [ProjectScreen(target, reopen=cut_off[0] if cut_off else None)]
        elif target.suffix.lower() == ".toml":
            self._first = [ProjectScreen(target.parent), screen_for(target, terminal.plain)]
        else:
            self._first = [screen_for(target, terminal.plain)]

    def on_mount(self) -> None:
        for screen in self._first:
            self.push_screen(screen)
        self.set_interval(0.5, self._look_around)
        if not self.is_headless and hasattr(signal, "SIGHUP"):
            loop = asyncio.get_running_loop()
            loop.add_signal_handler(signal.SIGHUP, self._hang_up)
            loop.add_signal_handler(signal.SIGTERM, self.exit)

    def on_ready(self) -> None:
        # After the first frame, and before the first filter is asked for.
        self.set_timer(0.3, self._load_libraries)

    def _load_libraries(self) -> None:
        """Imports hold the interpreter's lock, so they wait until the user has something to look at."""
        # The timer can still fire while the workbench closes, when there is no screen.
        if any(isinstance(top, SurveyView) and top.is_blank for top in self.screen_stack[-1:]):
            self.set_timer(0.1, self._load_libraries)
        else:
            threading.Thread(target=lambda: list(map(import_module, _SLOW_IMPORTS)), daemon=True).start()

    def get_line_filters(self) -> Sequence[LineFilter]:
        # Our widgets draw in the terminal's own colours, or in none, so need no colour filter.
        return [self._ascii] if self.terminal.plain else []

    async def on_event(self, event: events.Event) -> None:
        """Keys go straight to the top screen, in order.

        A slow link delivers them in bursts, which would outrun a change of focus or of screen.
        """
        page = self._page()
        if isinstance(event, events.Key) and page:
            if event.key.startswith("alt+"):  # Escape, with the next key close behind it
                page.press("escape")
                page = self._page() or page
            printable = event.is_printable and event.character != " "
            page.press(event.character or "" if printable else event.key.removeprefix("alt+"))
        elif isinstance(event, events.Paste) and page:
            page.paste(event.text)
        else:
            await super().on_event(event)

    def _page(self) -> Page | None:
        return self.screen if self.screen_stack and isinstance(self.screen, Page) else None

    def _show_progress(self, text: str) -> None:
        if page := self._page():
            page.show_progress(text)

    def _look_around(self) -> None:
        if not self.is_headless and not os.isatty(0):
            self._hang_up()
        if page := self._page():
            page.look_around()

    def _hang_up(self) -> None:
        """The terminal is gone, so there is nothing to restore and nobody to wait for."""
        try:
            for screen in self.screen_stack:
                if isinstance(screen, Page):
                    screen.leave(for_good=False)
            self.work.finish_writing(_HANG_UP_SECONDS)
        finally:
            os._exit(_HUNG_UP)
