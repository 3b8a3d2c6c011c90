"""The survey screen's commands that move between stages, views, pages and findings."""

from dataclasses import replace
from functools import partial

from seisdeck.tui.preview import locate
from seisdeck.tui.screens.chooser import Option
from seisdeck.tui.screens.help import findings_text
from seisdeck.tui.screens.pager import Pager
from seisdeck.tui.screens.survey_view import SurveyView


class SurveyMoves(SurveyView):
    """None of these changes the survey."""

    _finding = -1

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
        self.turn_page(1)

    def previous_page(self) -> None:
        self.turn_page(-1)

    def turn_page(self, by: int) -> None:
        if (panel := self.preview.panel) and len(panel.pages) > 1:
            self._go_to_page((self.spot.page + by) % len(panel.pages))

    def _go_to_page(self, page: int) -> None:
        self.go(replace(self.spot, page=page, label=""))

    def choose_page(self) -> None:
        pages = self.preview.panel.pages if self.preview.panel else ()
        self.ask(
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
