"""The survey screen's commands that write reports and exports, and show pictures."""

import sys

from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.views import Chart, Hodogram, Section
from seisdeck.engine.render.section import Viewport
from seisdeck.tui.outputs import Outputs
from seisdeck.tui.screens.chooser import Option
from seisdeck.tui.screens.survey_view import SurveyView
from seisdeck.tui.viewers.section import SectionViewer


class SurveyExports(SurveyView):
    def write_report(self) -> None:
        self._outputs().write_report()

    def read_report(self) -> None:
        self._outputs().write_report(then_read=True)

    def export(self) -> None:
        self.ask("Export", self.export_options())

    def show_picture(self) -> None:
        """A table is always written, since a screen of pixels holds less of it than the workbench does."""
        view, viewport = self.view, None
        if isinstance(self.viewer, SectionViewer):
            view, viewport = self.viewer.shown.section, self.viewer.shown.viewport
        if view is None:
            self.tell("There is no view here to make a picture of")
        elif isinstance(view, Table):
            self._outputs().write_picture(view, self._view_name(), viewport)
        elif not self._show_pixels(view, viewport):
            self._outputs().write_picture(
                view, self._view_name(), viewport, ": this terminal shows no pictures"
            )

    def _show_pixels(self, view: Section | Chart | Hodogram, viewport: Viewport | None) -> bool:
        if sys.platform == "win32" or self.app.is_headless:
            return False
        from seisdeck.tui.pictures.display import show
        from seisdeck.tui.pictures.link import own_screen

        def draw(width: int, height: int) -> bytes:
            from seisdeck.engine.render.figures import picture_to_fit

            return picture_to_fit(view, viewport, width, height)

        with self.app.suspend():
            try:
                with own_screen() as link:
                    return show(link, draw)
            except Exception as error:  # Textual would not resume if this passed through it
                failure = error
        raise failure

    def _view_name(self) -> str:
        return f"{self.step.stage.name} {self.spot.panel} {self.spot.page + 1}"

    def _outputs(self) -> Outputs:
        return Outputs(self, self.editor.survey, self.runner)

    def export_options(self) -> list[Option]:
        shown = self.viewer.shown if isinstance(self.viewer, SectionViewer) else None
        view, viewport = (shown.section, shown.viewport) if shown else (self.view, None)
        suffixes = {suffix: one.result.exported for one in self.outcomes for suffix in one.result.exports}
        return self._outputs().options(view, self._view_name(), viewport, suffixes)
