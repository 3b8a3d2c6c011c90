"""The survey screen's commands. Each public method is named in `keys`."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from seisdeck.engine.core.panels import Action, Cursor
from seisdeck.engine.core.parameters import parameters_of, show_value
from seisdeck.engine.core.units import SURVEY_UNITS
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.registry import stages_of
from seisdeck.tui.keys import BY_KEY, COMMANDS
from seisdeck.tui.outputs import Outputs
from seisdeck.tui.preview import locate
from seisdeck.tui.screens.chooser import Chooser, Option, Prompt
from seisdeck.tui.screens.help import findings_text, survey_help
from seisdeck.tui.screens.pager import Pager
from seisdeck.tui.screens.survey_view import PREVIEW, REST, SurveyView
from seisdeck.tui.viewers.base import ARROWS
from seisdeck.tui.viewers.choice import HodogramViewer, Notice
from seisdeck.tui.viewers.section import SectionViewer
from seisdeck.tui.widgets.form import Form
from seisdeck.tui.work import WRITING


class SurveyScreen(SurveyView):
    """Keys typed ahead of the view wait for it, so that they act on what the user expected to see."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._ahead: deque[str] = deque()
        self._finding = -1

    def hints(self) -> Sequence[tuple[str, str]]:
        if self.form:
            return [("up down", "parameter"), ("PgUp PgDn", "step"), ("Enter", "apply"), ("Escape", "close")]
        panel = self.preview.panel
        pages = [("n p", "page")] if panel and len(panel.pages) > 1 else []
        own = [(action.key, action.label.split()[0]) for action in self.actions]
        rest = [("w", "report"), ("b", "before"), ("f", "finding"), ("u", "undo"), (":", "more")]
        return [
            ("[ ]", "stage"),
            *pages,
            ("v", "view"),
            ("e", "edit"),
            *own,
            *rest,
            ("?", "help"),
            ("q", "quit"),
        ]

    def paste(self, text: str) -> None:
        if form := self.form:
            self.attempt(lambda: form.editor.insert(text.strip()))

    def handle(self, key: str) -> None:
        # Escape, or a second q, never waits: it is the way out of long work.
        urgent = key in ("escape", "ctrl+c") or (key == "q" and "q" in self._ahead)
        if not urgent and (self._ahead or self._must_wait(key)):
            self._ahead.append(key)
        else:
            self._obey(key)

    def caught_up(self) -> None:
        while self._ahead and not self._must_wait(self._ahead[0]):
            key = self._ahead.popleft()
            if self.is_active:
                self.attempt(partial(self._obey, key))
            elif isinstance(top := self.app.screen, Prompt | Pager):
                top.press(key)

    def _must_wait(self, key: str) -> bool:
        if self.form or not self.is_active:
            return False
        if key == "f" and not self._all_ran():
            return self.is_stale or self.work.is_busy(PREVIEW) or self.work.is_busy(REST)
        if key in BY_KEY:
            return BY_KEY[key].waits and self.is_stale
        return self.is_stale or self.work.is_busy(PREVIEW)

    def _all_ran(self) -> bool:
        return not self.is_stale and len(self.outcomes) == len(self.steps) and bool(self.findings())

    def _obey(self, key: str) -> None:
        if self.form:
            self.form = self.form if self.form.press(key) else None
            return
        key = ARROWS.get(key, key)
        if key in BY_KEY:
            getattr(self, BY_KEY[key].name)()
        elif action := next((action for action in self.actions if action.key == key), None):
            self._perform(action)
        elif isinstance(self.viewer, HodogramViewer) and key in ("up", "down"):
            self._turn_page(1 if key == "down" else -1)
        elif key in ("x", "r", "d", "s", "space"):
            self.tell(f"{key} does nothing in this view; ? lists its keys")
        else:
            self.viewer.press(key)

    def _perform(self, action: Action) -> None:
        change = action.perform(Cursor(self.spot.page, self.viewer.index, self.viewer.value))
        stored = {edit.key for edit in self.editor.survey.edits}
        if any(edit.key in stored for edit in change.toggle):
            change = replace(change, message=f"No longer: {change.message}")
        self.editor.apply(self.step, change)
        self.go(self.spot, (change.cursor.index, change.cursor.value) if change.cursor else None)
        self.tell(change.message)

    def _ask(self, title: str, options: Sequence[Option]) -> None:
        self.app.push_screen(Chooser(self, title, options))

    def previous_stage(self) -> None:
        self._go_to_step(self.spot.step - 1)

    def next_stage(self) -> None:
        self._go_to_step(self.spot.step + 1)

    def _go_to_step(self, step: int) -> None:
        if 0 <= step < len(self.steps):
            # Each stage opens on its own first view, but a spectrum is followed from stage to stage.
            self.go(
                replace(
                    self.spot,
                    step=step,
                    before=False,
                    panel=self.spot.panel * (self.spot.panel == "spectrum"),
                )
            )

    def next_page(self) -> None:
        self._turn_page(1)

    def previous_page(self) -> None:
        self._turn_page(-1)

    def _turn_page(self, by: int) -> None:
        if (panel := self.preview.panel) and len(panel.pages) > 1:
            self._go_to_page((self.spot.page + by) % len(panel.pages))

    def _go_to_page(self, page: int) -> None:
        self.go(replace(self.spot, page=page, label=""))

    def choose_page(self) -> None:
        pages = self.preview.panel.pages if self.preview.panel else ()
        self._ask(
            "Go to",
            [Option(label, "", partial(self._go_to_page, at)) for at, label in enumerate(pages) if label],
        )

    def next_view(self, by: int = 1) -> None:
        names = [panel.name for panel in self.preview.panels]
        if names:
            at = names.index(self.spot.panel) if self.spot.panel in names else 0
            self.go(replace(self.spot, panel=names[(at + by) % len(names)]))

    def previous_view(self) -> None:
        self.next_view(-1)

    def flip(self) -> None:
        if self.spot.step == 0:
            self.tell("Nothing comes before the first stage")
        else:
            self.go(replace(self.spot, before=not self.spot.before))

    def next_finding(self) -> None:
        findings = self.findings()
        if not findings:
            self.tell("There are no findings")
            return
        self._finding = (self._finding + 1) % len(findings)
        step, finding = findings[self._finding]
        spot, index = locate(finding, step, self.outcomes[step])
        self.go(spot, None if index is None else (index, None))
        self.tell(f"{self._finding + 1}/{len(findings)} {finding.level}: {finding}")

    def list_findings(self) -> None:
        self.app.push_screen(
            Pager("Findings", partial(findings_text, [finding for _, finding in self.findings()]))
        )

    def toggle_side(self) -> None:
        self.side = not self.shows_side

    def back(self) -> None:
        self._ahead.clear()
        if self.progress:
            if self.work.is_busy(PREVIEW):
                self.viewer, self.view, self.is_stale = (
                    Notice("Stopped. Press v or [ for another view."),
                    None,
                    False,
                )
            for slot in (PREVIEW, REST, WRITING):
                self.work.cancel(slot)
            self.tell("Stopped")
        else:
            self.go_back()

    def edit(self) -> None:
        def store(name: str, value: Any) -> None:
            message = f"{self.step.stage.name}.{name} = {show_value(value)}"
            self.editor.set_values(self.step, {name: value}, message)
            self.go(replace(self.spot, before=False))

        if len(parameters_of(type(self.step.stage))) > 1:
            self.form = Form(
                lambda: self.step.stage, store, self.editor.survey.definition.units.name, self.preview.notice
            )

    def add_stage(self) -> None:
        def add(name: str) -> None:
            self._follow_stage(self.editor.add_stage(name), f"Added {name}; e edits it, and {{ }} move it")

        has_data = self.steps[0].index is not None or bool(getattr(self.steps[0].stage, "files", None))
        stages = [
            one
            for one in stages_of(self.editor.survey.definition.kind.name).values()
            if not (one.source and has_data)
        ]
        self._ask(
            "Add a stage", [Option(stage.name, stage.summary(), partial(add, stage.name)) for stage in stages]
        )

    def remove_stage(self) -> None:
        step = self.step
        self.editor.remove_stage(step)
        self._follow_stage(step.index, f"Removed {step.stage.name}; u brings it back")

    def toggle_stage(self) -> None:
        step = self.step
        message = f"{'Disable' if step.stage.enabled else 'Enable'}d {step.stage.name}"
        self.editor.set_values(step, {"enabled": False if step.stage.enabled else None}, message)
        self._follow_stage(step.index, message)

    def move_up(self) -> None:
        self._follow_stage(self.editor.move_stage(self.step, -1), "Moved up")

    def move_down(self) -> None:
        self._follow_stage(self.editor.move_stage(self.step, 1), "Moved down")

    def _follow_stage(self, index: int | None, message: str) -> None:
        position = next(
            (at for at, step in enumerate(self.steps) if step.index == index), len(self.steps) - 1
        )
        self.outcomes = ()
        self.go(replace(self.spot, step=position, panel="", before=False))
        self.tell(message)

    def undo(self) -> None:
        self._travel(self.editor.undo, "Undone", "undo")

    def redo(self) -> None:
        self._travel(self.editor.redo, "Redone", "redo")

    def _travel(self, move: Callable[[], str | None], done: str, verb: str) -> None:
        name, what = self.step.stage.name, move()
        same = [at for at, step in enumerate(self.steps) if step.stage.name == name]
        self.go(
            replace(
                self.spot, step=min(same, key=lambda at: abs(at - self.spot.step), default=self.spot.step)
            )
        )
        self.tell(f"{done}: {what}" if what else f"There is nothing to {verb}")

    def set_title(self) -> None:
        self.app.push_screen(
            Prompt(self, "Title", partial(self._set_top, "title"), self.editor.survey.definition.title)
        )

    def set_units(self) -> None:
        note = "settings and velocity picks are not converted"
        self._ask(
            "Units", [Option(unit, note, partial(self._set_top, "units", unit)) for unit in SURVEY_UNITS]
        )

    def _set_top(self, key: str, value: str) -> None:
        self.editor.set_top_value(key, value)
        self.go(self.spot)

    def write_report(self) -> None:
        self._outputs().write_report()

    def read_report(self) -> None:
        self._outputs().write_report(then_read=True)

    def export(self) -> None:
        self._ask("Export", self._exports())

    def _outputs(self) -> Outputs:
        return Outputs(self, self.editor.survey, self.runner)

    def _exports(self) -> list[Option]:
        viewport = self.viewer.viewport if isinstance(self.viewer, SectionViewer) else None
        suffixes = list(
            dict.fromkeys(suffix for outcome in self.outcomes for suffix in outcome.result.exports)
        )
        name = f"{self.step.stage.name} {self.spot.panel} {self.spot.page + 1}"
        return self._outputs().options(self.view, name, viewport, suffixes)

    def check_all(self) -> None:
        self.run_rest(every_gather=True)

    def palette(self) -> None:
        commands = [command for group in COMMANDS.values() for command in group if command.name != "palette"]
        options = [
            Option(action.label.capitalize(), action.key, partial(self._perform, action))
            for action in self.actions
        ]
        options += [
            Option(command.help, " ".join(command.keys[:1]), getattr(self, command.name))
            for command in commands
        ]
        self._ask(
            "Commands", options + [Option(f"Export: {one.name}", "", one.choose) for one in self._exports()]
        )

    def help(self) -> None:
        kind = self.editor.survey.definition.kind.name
        self.app.push_screen(Pager("Help", partial(survey_help, self.step.stage, kind, self.actions)))
