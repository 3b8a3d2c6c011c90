"""The survey screen: from a key to the command that `keys` names for it, and the lists of both."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from seisdeck.engine.survey.editor import Editor
from seisdeck.tui.hints import view_hints
from seisdeck.tui.keys import BY_KEY, COMMANDS
from seisdeck.tui.screens.chooser import Option, Prompt
from seisdeck.tui.screens.findings_list import FindingsList
from seisdeck.tui.screens.help import survey_help
from seisdeck.tui.screens.pager import Pager
from seisdeck.tui.screens.survey_exports import SurveyExports
from seisdeck.tui.screens.survey_findings import SurveyFindings
from seisdeck.tui.screens.survey_moves import SurveyMoves
from seisdeck.tui.screens.survey_view import PREVIEW, REST
from seisdeck.tui.viewers.base import ARROWS
from seisdeck.tui.viewers.choice import HodogramViewer, Notice
from seisdeck.tui.viewers.filled import FilledViewer
from seisdeck.tui.work import WRITING


class SurveyScreen(SurveyMoves, SurveyFindings, SurveyExports):
    """Keys typed ahead of the view wait for it, so that they act on what the user expected to see."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._ahead: deque[str] = deque()

    def hints(self) -> Sequence[tuple[str, str]]:
        if self.form:
            return [("up down", "parameter"), ("PgUp PgDn", "step"), ("Enter", "apply"), ("Escape", "close")]
        if self.early:
            return [("arrows", "move"), ("+ -", "zoom"), ("n p", "page"), ("Escape", "stop")]
        panel = self.preview.panel
        pages = [("n p", "page")] if panel and len(panel.pages) > 1 else []
        own = [("P", "profile")] * isinstance(self.viewer, FilledViewer)
        rest = [("w", "report"), ("b", "before"), ("f", "finding"), ("u", "undo"), (":", "more")]
        first = [("[ ]", "stage"), *pages, ("v", "view"), ("e", "edit")]
        return view_hints(self.viewer, self.actions, first, [*own, *rest, ("?", "help"), ("q", "quit")])

    def paste(self, text: str) -> None:
        if form := self.form:
            self.attempt(lambda: form.editor.insert(text.strip()))

    def handle(self, key: str) -> None:
        # Escape, or a second q, never waits: it is the way out of long work.
        urgent = key in ("escape", "ctrl+c") or (key == "q" and "q" in self._ahead)
        if not urgent and (self._ahead or self._must_wait(key)):
            self._ahead.append(key)
            self._look_early()
        else:
            self._obey(key)

    def caught_up(self) -> None:
        while self._ahead and not self._must_wait(self._ahead[0]):
            key = self._ahead.popleft()
            if self.is_active:
                self.attempt(partial(self._obey, key))
            elif isinstance(top := self.app.screen, Prompt | Pager | FindingsList):
                top.press(key)
        self._look_early()

    def _look_early(self) -> None:
        """Let the waiting keys look about in an early view, up to the first that would do more."""
        while (early := self.early) and early.preview.panel and early.echoed < len(self._ahead):
            key, spot = self._ahead[early.echoed], early.preview.spot
            if key in ("n", "p") and not early.is_leaving:
                del self._ahead[early.echoed]
                early.is_leaving = True
                page = (spot.page + (1 if key == "n" else -1)) % len(early.preview.panel.pages)
                self.go(replace(spot, page=page, label=""))
            elif early.is_leaving or not early.echo(key):
                return

    def _must_wait(self, key: str) -> bool:
        if self.form or not self.is_active:
            return False
        if key == "f" and not self._all_ran():
            return self.is_stale or self.work.is_busy(PREVIEW) or self.work.is_busy(REST)
        if key == "enter" and self.spot.panel == "board":
            return self.is_stale or self.work.is_busy(PREVIEW)
        if key in BY_KEY and key != "O":  # a picture is of the view, so waits for it as a view's keys do
            return BY_KEY[key].waits and self.is_stale
        return self.is_stale or self.work.is_busy(PREVIEW)

    def _all_ran(self) -> bool:
        return not self.is_stale and len(self.outcomes) == len(self.steps) and bool(self.findings())

    def _obey(self, key: str) -> None:
        if self.form:
            self.form = self.form if self.form.press(key) else None
            return
        key = ARROWS.get(key, key)
        if key in BY_KEY and not (key == "enter" and any(action.key == key for action in self.actions)):
            getattr(self, BY_KEY[key].name)()
        elif action := next((action for action in self.actions if action.key == key), None):
            self.perform(action)
        elif isinstance(self.viewer, HodogramViewer) and key in ("up", "down"):
            self.turn_page(1 if key == "down" else -1)
        elif key in ("x", "r", "d", "s", "space"):
            self.tell(f"{key} does nothing in this view; ? lists its keys")
        else:
            self.viewer.press(key)

    def back(self) -> None:
        self._ahead.clear()
        if self.early:
            self.early.echoed = 0
        if self.progress:
            if self.work.is_busy(PREVIEW):
                self.viewer, self.view, self.is_stale = (
                    Notice("Stopped. Press v or [ for another view."),
                    None,
                    False,
                )
            self.early = None
            for slot in (PREVIEW, REST, WRITING):
                self.work.cancel(slot)
            self.tell("Stopped")
        else:
            self.go_back()

    def check_all(self) -> None:
        self.run_rest(every_gather=True)

    def palette(self) -> None:
        commands = [command for group in COMMANDS.values() for command in group if command.name != "palette"]
        options = [
            Option(action.label.capitalize(), action.key, partial(self.perform, action))
            for action in self.actions
        ]
        options += [
            Option(command.help, " ".join(command.keys[:1]), getattr(self, command.name))
            for command in commands
        ]
        self.ask(
            "Commands",
            options + [Option(f"Export: {one.name}", "", one.choose) for one in self.export_options()],
        )

    def help(self) -> None:
        kind = self.editor.survey.definition.kind.name
        filled = isinstance(self.viewer, FilledViewer)
        text = partial(survey_help, self.step.stage, kind, self.actions, filled=filled)
        self.app.push_screen(Pager("Help", text))
