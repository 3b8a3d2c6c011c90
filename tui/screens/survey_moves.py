"""The survey screen's commands that move between stages, views and pages."""

from dataclasses import replace
from functools import partial

from seisdeck.tui.screens.chooser import Option
from seisdeck.tui.screens.survey_view import SurveyView


class SurveyMoves(SurveyView):
    """None of these changes the survey."""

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

    def toggle_side(self) -> None:
        self.side = not self.shows_side
