"""The survey screen's commands that write reports and exports."""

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

    def _outputs(self) -> Outputs:
        return Outputs(self, self.editor.survey, self.runner)

    def export_options(self) -> list[Option]:
        shown = self.viewer.shown if isinstance(self.viewer, SectionViewer) else None
        view, viewport = (shown.section, shown.viewport) if shown else (self.view, None)
        suffixes = {suffix: one.result.exported for one in self.outcomes for suffix in one.result.exports}
        name = f"{self.step.stage.name} {self.spot.panel} {self.spot.page + 1}"
        return self._outputs().options(view, name, viewport, suffixes)
