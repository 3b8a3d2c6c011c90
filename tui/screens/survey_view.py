"""Showing a survey: the layout, and keeping the view in step with the survey and the user's place."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from pathlib import Path

from textual.containers import Horizontal
from textual.widget import Widget

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import stamp
from seisdeck.engine.core.findings import SEVERITY, Finding
from seisdeck.engine.core.panels import Action
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.views import View
from seisdeck.engine.render.grid import RED, Grid
from seisdeck.engine.survey.arrivals import Arrivals
from seisdeck.engine.survey.bookmarks import Bookmark, read_bookmark, write_bookmark
from seisdeck.engine.survey.definition import Step
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.results import Run
from seisdeck.engine.survey.runner import Outcome, Runner, blaming
from seisdeck.tui.early_view import EarlyView
from seisdeck.tui.preview import Preview, Spot, work_out
from seisdeck.tui.screens.base import Page
from seisdeck.tui.screens.chooser import Chooser, Option
from seisdeck.tui.viewers.base import Viewer
from seisdeck.tui.viewers.choice import Notice, viewer_for
from seisdeck.tui.viewers.section import SectionViewer
from seisdeck.tui.viewers.table import TableViewer
from seisdeck.tui.viewers.traces import TraceViewer
from seisdeck.tui.widgets.bars import wrapped
from seisdeck.tui.widgets.form import Form
from seisdeck.tui.widgets.side_panel import paint_side
from seisdeck.tui.work import WRITING

PREVIEW, REST = "preview", "rest"
_SIDE_WIDTH = 21


class SurveyView(Page):
    """`spot` is where the user is; `preview` and `viewer` catch up with it in the background."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._arrivals = Arrivals()
        self.editor, self.runner = editor, Runner(self._arrivals.files_of)
        self._awaited: list[Path] = []
        self._bookmark: Bookmark | None = read_bookmark(editor.survey.path) if editor.stored else None
        mark = self._bookmark or Bookmark()
        self.spot = Spot(mark.step, mark.panel, mark.page)
        self.outcomes: Sequence[Outcome] = ()
        self.preview = Preview(self.spot, ())
        self.view: View | None = None
        self.viewer: Viewer = Notice("")
        self.early: EarlyView | None = None
        self._has_shown = False
        self.form: Form | None = None
        self.side: bool | None = None
        self.is_stale, self._has_left = True, False
        self._shown_at = self.spot
        self._cursor: tuple[int, float | None] | None = None
        self._last_section: SectionViewer | None = None

    @property
    def steps(self) -> Sequence[Step]:
        return self.editor.survey.definition.steps

    @property
    def step(self) -> Step:
        return self.steps[min(max(self.spot.step, 0), len(self.steps) - 1)]

    @property
    def actions(self) -> Sequence[Action]:
        own = self.preview.panel and not self.spot.before and self.step.stage.enabled
        return self.preview.panel.actions if own and self.preview.panel else ()

    def findings(self) -> list[tuple[int, Finding]]:
        """Each finding with its step, the gravest first."""
        found = [(0, finding) for finding in self.editor.survey.findings]
        found += [(at, finding) for at, outcome in enumerate(self.outcomes) for finding in outcome.findings]
        return sorted(found, key=lambda pair: SEVERITY[pair[1].level])

    def ask(self, title: str, options: Sequence[Option]) -> None:
        self.app.push_screen(Chooser(self, title, options))

    def caught_up(self) -> None:
        """Called when the panels, and again when the view, match the spot."""

    def on_mount(self) -> None:
        self.go(self.spot)

    def go(self, spot: Spot, cursor: tuple[int, float | None] | None = None) -> None:
        """Move to a spot, or stay and show the survey as it now is. Stale work is cancelled."""
        self.spot = spot = replace(spot, step=min(max(spot.step, 0), len(self.steps) - 1))
        self._cursor, self.is_stale = cursor or self._cursor, True
        survey = self.editor.survey
        self.work.cancel(REST)

        def build(preview: Preview) -> tuple[View, Viewer] | None:
            with blaming(survey, survey.definition.steps[spot.step]):
                view = preview.build()
                return None if view is None else (view, viewer_for(view, terminal))

        def resolved(preview: Preview) -> None:
            same = (
                len(self.outcomes) >= len(preview.outcomes)
                and self.outcomes[len(preview.outcomes) - 1].result is preview.outcomes[-1].result
            )
            self.outcomes = self.outcomes[: len(self.steps)] if same else preview.outcomes
            self.preview, self.spot, self.is_stale = preview, preview.spot, False
            self.work.start(PREVIEW, lambda: build(preview), self._show, self._fail)
            self.caught_up()

        def build_early(preview: Preview) -> None:
            if built := build(preview):
                send(EarlyView(preview, built[1]))

        terminal, send = self.terminal, self.work.relay(PREVIEW, self._show_early)
        if self.early and self.early.preview.spot.step != spot.step:
            self.early = None
        # After an edit, the stage's last view is a better thing to look at than a provisional one.
        early = None if self.view and self._shown_at.step == spot.step else build_early
        self.work.start(PREVIEW, lambda: work_out(spot, survey, self.runner, early), resolved, self._fail)

    @property
    def is_blank(self) -> bool:
        """Whether the user still waits for the first view."""
        return not (self._has_shown or self.early)

    def _show_early(self, early: EarlyView) -> None:
        if before := (self.early.viewer if self.early else self._last_section):
            early.viewer.follow(before, False)
        self.early = early
        self.caught_up()
        self.redraw()

    def _fail(self, message: str) -> None:
        self.preview, self.is_stale = (
            Preview(self.spot, (), self.preview.panels, notice=message, failed=True),
            False,
        )
        self._show(None)

    def _show(self, built: tuple[View, Viewer] | None) -> None:
        earlier, self.early, self._has_shown = self.viewer, None, True
        self.view, self.viewer = built or (
            None,
            Notice(self.preview.notice, RED if self.preview.failed else -1),
        )
        same_place = (
            self._shown_at.step == self.spot.step
            and self._shown_at.label == self.spot.label
            and self._shown_at.panel == self.spot.panel
        )
        if isinstance(earlier, SectionViewer):
            self._last_section = earlier
        self.viewer.follow(
            self._last_section or earlier if isinstance(self.viewer, SectionViewer) else earlier, same_place
        )
        if (
            (mark := self._bookmark)
            and mark.value is not None
            and (mark.step, mark.page) == (self.spot.step, self.spot.page)
        ):
            if isinstance(self.viewer, SectionViewer) and mark.window:
                self.viewer.show_window(*mark.window)
            self.viewer.go_to(mark.index, mark.value)
        if self._cursor:
            self.viewer.go_to(*self._cursor)
        self._shown_at, self._cursor, self._bookmark = self.spot, None, None
        self.redraw()
        self.call_after_refresh(self._remember)
        self.run_rest()
        self.caught_up()

    def run_rest(self, every_gather: bool = False) -> None:
        """Run the later stages too, for their states and findings."""
        survey, stage = self.editor.survey, self.step.stage
        is_editable = bool(self.actions) and any(one.result.data.line for one in self.preview.outcomes)

        def task() -> Sequence[Outcome]:
            if is_editable:
                stage.warm_up()
            outcomes = self.runner.run(survey)
            run = Run(survey, outcomes)
            if every_gather and not outcomes[-1].error:
                run.finish()
            elif run.is_quick and not outcomes[-1].error:
                # The stage at fault says so itself when it is looked at.
                with suppress(SeisdeckError):
                    run.finish()
            return outcomes

        def done(outcomes: Sequence[Outcome]) -> None:
            self.outcomes = outcomes
            self.tell("Every gather is processed; F lists the findings") if every_gather else self.redraw()
            self.caught_up()

        self.work.start(REST, task, done, self.complain, delay=0.25)

    def look_around(self) -> None:
        def notice() -> None:
            come = self._changed_files()
            inputs = [pair for outcome in self.outcomes for pair in outcome.context.inputs.items()]
            changed = {path for path, seen in inputs if stamp(path) != seen} - set(self._arrivals.waiting)
            if self.editor.reload() or (changed and not self.work.is_busy()):
                self.form = None
                self.go(self.spot)
                self.tell("Reloaded: a file was changed by another program")
            elif come and not self.is_stale:
                self.go(self.spot)
                self.tell(come)
            elif (waiting := self._arrivals.waiting) and waiting != self._awaited:
                self.tell(f"Waiting for {waiting[0].name}, which is still being written")
            self._awaited = self._arrivals.waiting

        self._remember()
        self.attempt(notice)

    def _changed_files(self) -> str:
        """What to say if the survey's globs now match other complete files than it was run with."""
        try:
            now = self._arrivals.files_of(self.editor.survey)
        except SeisdeckError:
            return ""
        used = self.outcomes[0].context.files if self.outcomes else now
        if not self.outcomes or not self.outcomes[0].step.stage.enabled or list(used) == now:
            return ""
        new = [path.name for path in now if path not in used]
        return f"New: {listed(new)}" if new else "A data file has gone"

    def leave(self, for_good: bool = True) -> None:
        self.work.cancel(PREVIEW)
        self.work.cancel(REST)
        self._remember(still_open=not for_good)
        self._has_left = True

    def _remember(self, still_open: bool = True) -> None:
        if not self.editor.stored or self._has_left:
            return
        viewer, spot = self.viewer, self.spot
        mark = copy(self._bookmark) or Bookmark(index=viewer.index, value=viewer.value)
        if isinstance(viewer, SectionViewer) and viewer.adjusted:
            shown = viewer.viewport
            mark.window = shown.first, shown.last, float(shown.top), float(shown.bottom)
        mark.step, mark.panel, mark.page, mark.open = spot.step, spot.panel, spot.page, still_open
        mark.index, mark.value = int(mark.index), None if mark.value is None else float(mark.value)
        write_bookmark(self.editor.survey.path, mark)

    def compose_body(self) -> Iterable[Widget]:
        def side(grid: Grid) -> None:
            editing = self.form.parameter.name if self.form else ""
            paint_side(grid, self.steps, self.outcomes, self.steps.index(self.step), editing)

        yield Horizontal(self.canvas("side", side), self.canvas("body", self.paint_body), id="middle")
        yield self.canvas("readout", self._paint_readout)

    @property
    def shows_side(self) -> bool:
        """Unless the user has chosen, the side panel gives way to the loupe and to a wide table."""
        crowded = (
            isinstance(self.viewer, TableViewer) and self.viewer.width > self.app.size.width - _SIDE_WIDTH
        )
        crowded |= isinstance(self.viewer, TraceViewer) and bool(self.viewer.loupe)
        return bool(self.form) or (not crowded if self.side is None else self.side)

    @property
    def shows_message(self) -> bool:
        """The answer to a key comes before the progress of later stages, which nobody is waiting for."""
        is_waiting = self.work.is_busy(PREVIEW) or self.work.is_busy(WRITING)
        return bool(self.message) and not (self.progress and is_waiting)

    def redraw(self) -> None:
        if "side" in self._canvases and self._canvases["side"].display != self.shows_side:
            self._canvases["side"].display = self.shows_side
        super().redraw()

    def paint_body(self, grid: Grid) -> None:
        if self.early:
            self.early.viewer.paint(grid)
        elif self._has_shown or not self.work.is_busy(PREVIEW):
            self.viewer.paint(grid)
        else:
            doing = self.progress or "reading the data"
            Notice(f"Opening {self.editor.survey.title}: {doing}\n\nEscape stops it.").paint(grid)

    def _paint_readout(self, grid: Grid) -> None:
        if self.form:
            self.form.editor.paint(grid, 0, self.form.label)
        else:
            grid.write(1, 0, (self.early or self).viewer.readout)

    def heading(self) -> tuple[str, str]:
        preview = (self.early or self).preview
        spot, panel, panels = preview.spot if self.early else self._shown_at, preview.panel, preview.panels
        name = self.editor.survey.path.stem
        left = f"{self.steps.index(self.step) + 1} {self.step.stage.name}"
        left += " (BEFORE)" if spot.before else "" if self.step.stage.enabled else " (off)"
        right = "saved" if self.editor.stored else "look only"
        if panel:
            left += f" > {panel.name}" + (
                f" {panels.index(panel) + 1}/{len(panels)}" if len(panels) > 1 else ""
            )
            page = preview.spot.page
            right = (
                f"{panel.pages[page][-22:]} ({page + 1}/{len(panel.pages)})  {right}"
                if len(panel.pages) > 1
                else right
            )
        room = self.app.size.width - len(left + right) - 7
        return f"{'seisdeck  ' if room > len(name) + 10 else ''}{name[: max(4, room)]} > {left}", right

    def status(self) -> str:
        if self.form:
            return "\n".join([*wrapped(self.form.help, self.app.size.width - 2), ""][:2])
        return ""
