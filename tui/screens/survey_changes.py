"""The survey screen's commands that change the survey or its edits."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from seisdeck.engine.core.panels import Action, Cursor, Stop
from seisdeck.engine.core.parameters import parameters_of, show_value
from seisdeck.engine.core.units import SURVEY_UNITS
from seisdeck.engine.survey.registry import stages_of
from seisdeck.tui.screens.chooser import Option, Prompt
from seisdeck.tui.screens.survey_view import SurveyView
from seisdeck.tui.widgets.form import Form


class SurveyChanges(SurveyView):
    """Each change goes through the editor, so it is saved at once and can be undone."""

    _visited: frozenset[str] = frozenset()

    def perform(self, action: Action) -> None:
        change = action.perform(Cursor(self.spot.page, self.viewer.index, self.viewer.value))
        if change.tour:
            self._visit_next(change.tour)
            return
        if change.panel:
            cursor = change.cursor or Cursor()
            self.go(replace(self.spot, panel=change.panel, page=cursor.page, label=""), (cursor.index, None))
            return
        stored = {edit.key for edit in self.editor.survey.edits}
        if any(edit.key in stored for edit in change.toggle):
            change = replace(change, message=f"No longer: {change.message}")
        self.editor.apply(self.step, change)
        self.go(self.spot, (change.cursor.index, change.cursor.value) if change.cursor else None)
        self.tell(change.message)

    def _visit_next(self, tour: Sequence[Stop]) -> None:
        """Edits reorder a tour, so the place in it is kept as the stops already seen."""
        if all(stop.name in self._visited for stop in tour):
            self._visited = frozenset()
        rank, stop = next(pair for pair in enumerate(tour, 1) if pair[1].name not in self._visited)
        self._visited |= {stop.name}
        self.go(replace(self.spot, page=stop.cursor.page, label=""), (stop.cursor.index, stop.cursor.value))
        self.tell(f"{rank}/{len(tour)} {stop.name}: {stop.reason}")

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
        self.ask(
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
        self.ask(
            "Units", [Option(unit, note, partial(self._set_top, "units", unit)) for unit in SURVEY_UNITS]
        )

    def _set_top(self, key: str, value: str) -> None:
        self.editor.set_top_value(key, value)
        self.go(self.spot)
