"""Working out what to show for a place in a survey. This runs off the interface's thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from seisdeck.engine.core.early import taking_early
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.jobs import report_progress
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.views import View
from seisdeck.engine.survey.runner import Outcome, Runner
from seisdeck.engine.survey.snapshot import Snapshot


@dataclass(frozen=True)
class Spot:
    """A step, one of its panels and a page. The page's `label` finds it again in another panel."""

    step: int = 0
    panel: str = ""
    page: int = 0
    label: str = ""
    before: bool = False


@dataclass(frozen=True)
class Preview:
    """The spot as it turned out to be, with its panel, or with a `notice` of why it has none."""

    spot: Spot
    outcomes: Sequence[Outcome]
    panels: Sequence[Panel] = ()
    panel: Panel | None = None
    notice: str = ""
    failed: bool = False

    def build(self) -> View | None:
        return self.panel.build(self.spot.page) if self.panel else None


def work_out(
    spot: Spot, survey: Snapshot, runner: Runner, show_early: Callable[[Preview], None] | None = None
) -> Preview:
    """Run the stages up to a spot, naming each as it starts. Its own stage may offer an early view."""
    running = -1

    def take(panel: Panel) -> None:
        if show_early and running == spot.step and not spot.before and spot.panel in ("", panel.name):
            show_early(_on_panel(spot, (), [panel]))

    def starting(number: int) -> None:
        nonlocal running
        running = number
        report_progress(f"running {survey.definition.steps[number].stage.name}", number, spot.step + 1)

    with taking_early(take):
        return resolve(spot, runner.run(survey, spot.step, starting))


def resolve(spot: Spot, outcomes: Sequence[Outcome]) -> Preview:
    """Find a spot among the outcomes up to its step."""
    last = outcomes[-1]
    if last.error:
        own = len(outcomes) == spot.step + 1
        way = (
            "Press e to edit this stage, or u to undo."
            if own
            else f"Stage {len(outcomes)} failed: press [ to go back to it."
        )
        return Preview(spot, outcomes, notice=f"{last.error}\n\n{way}", failed=True)
    shown = last
    if spot.before or not last.step.stage.enabled:
        shown = next((one for one in reversed(outcomes[:-1]) if one.result.panels), last)
    panels = shown.result.panels
    if not panels:
        return Preview(
            spot, outcomes, notice="\n\n".join(map(str, last.findings)) or "This stage has nothing to show."
        )
    return _on_panel(spot, outcomes, panels)


def _on_panel(spot: Spot, outcomes: Sequence[Outcome], panels: Sequence[Panel]) -> Preview:
    panel = next((one for one in panels if one.name == spot.panel), panels[0])
    if len(panel.pages) < 2 and spot.label not in panel.pages:
        found = replace(spot, page=0, label=spot.label or panel.pages[0])
    else:
        page = (
            panel.pages.index(spot.label)
            if spot.label in panel.pages
            else 0
            if spot.label
            else min(max(spot.page, 0), len(panel.pages) - 1)
        )
        found = replace(spot, page=page, label=spot.label if spot.before else panel.pages[page])
    return Preview(found if spot.before else replace(found, panel=panel.name), outcomes, panels, panel)


def locate(finding: Finding, step: int, outcome: Outcome) -> tuple[Spot, int | None]:
    """Where to look for a finding, and the trace, point or row to put the cursor on."""
    place, line = finding.place, outcome.result.data.line
    if not place.panel and line and (found := line.locate(place.file, place.channel)):
        return Spot(step, "traces", found[0], line.labels[found[0]]), found[1]
    return Spot(step, place.panel, label=place.page), place.index
