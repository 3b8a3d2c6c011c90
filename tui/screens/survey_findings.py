"""The survey screen's commands that go to findings and apply their fixes."""

from dataclasses import replace

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import shorten
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.survey.fixes import Remedy, remedy
from seisdeck.tui.preview import Spot, locate
from seisdeck.tui.screens.findings_list import Entry, FindingsList
from seisdeck.tui.screens.survey_changes import SurveyChanges
from seisdeck.tui.screens.survey_view import PREVIEW, REST
from seisdeck.tui.widgets.bars import wrapped

# Lines of a finding that is gone to. The message area has one more, for its fix.
_TOLD_LINES = 4


class SurveyFindings(SurveyChanges):
    """The finding *at hand* is the one in the status line: `F` opens on it, and `!` fixes it."""

    _last_finding: Entry | None = None
    _list: FindingsList | None = None

    @property
    def is_working(self) -> bool:
        return self.is_stale or self.work.is_busy(PREVIEW) or self.work.is_busy(REST)

    def findings(self) -> list[tuple[int, Finding]]:
        """With the failure of the view on screen, since a stage can also fail as a gather is computed."""
        found = super().findings()
        if self.preview.failed and not self.preview.outcomes and not self.is_stale:
            failure = Finding("error", self.preview.notice.rstrip("."), stage=self.step.stage.name)
            found.insert(0, (self.spot.step, failure))
        return found

    def without_path(self, text: str) -> str:
        """An error's text less the survey's own path, which would fill the line."""
        return text.removeprefix(f"{self.editor.survey.path}, ")

    def wording(self, entry: Entry) -> str:
        return self.without_path(str(entry.finding))

    def remedy_for(self, entry: Entry) -> Remedy | None:
        # Until a change has been run, findings may be numbered by the steps as they were.
        names = [step.stage.name for step in self.steps[entry.step : entry.step + 1]]
        if entry.whole.stage and names != [entry.whole.stage]:
            return None
        return remedy(self.editor.survey.text, entry.step, entry.finding)

    def _at_hand(self) -> Entry | None:
        found, last = self.findings(), self._last_finding
        if last and last.step == self.spot.step and (last.step, last.whole) in found:
            return last
        grave = any(finding.level != "info" for _, finding in found)
        own = [Entry(at, finding) for at, finding in found if at == self.spot.step]
        return own[0] if own and (own[0].whole.level != "info" or not grave) else None

    def status(self) -> str:
        if self.form:
            return super().status()
        entry = self._at_hand()
        fix = self.remedy_for(entry) if entry else None
        if entry and self.preview.failed:  # the error itself is in place of the view
            return f"Press ! to {fix.words}" if fix else "F lists the findings"
        if not entry:
            grave = sum(finding.level != "info" for _, finding in self.findings())
            return f"! {grave} to check in this survey: f goes to the next, F lists them" if grave else ""
        text = self._clean(f"{'Note:' if entry.whole.level == 'info' else '!'} {self.wording(entry)}")
        room, keys = self.app.size.width - 2, " [! fix]" * bool(fix)
        if len(text + keys) > room:
            keys = " [F more, ! fix]" if fix else " [F more]"
        return shorten(text, room - len(keys)) + keys

    def _clean(self, text: str) -> str:
        return Grid(0, 0, self.terminal.plain).clean(text)

    def redraw(self) -> None:
        super().redraw()
        if self._list and self._list in self.app.screen_stack:
            self._list.redraw()

    def list_findings(self) -> None:
        self._list = FindingsList(self, self._at_hand())
        self.app.push_screen(self._list)

    def next_finding(self) -> None:
        """From one place of a merged finding, this goes on to its next place."""
        found, last = self.findings(), self._last_finding
        if not found:
            self.tell("There are no findings")
        elif not last or (last.step, last.whole) not in found:
            self.visit(Entry(*found[0]))
        elif last.member is not None and last.member + 1 < len(last.whole.members):
            self.visit(replace(last, member=last.member + 1))
        else:
            self.visit(Entry(*found[(found.index((last.step, last.whole)) + 1) % len(found)]))

    def visit(self, entry: Entry) -> None:
        found, self._last_finding = self.findings(), entry
        count = f"{found.index((entry.step, entry.whole)) + 1}/{len(found)}"
        if entry.member is not None:
            count += f" (place {entry.member + 1}/{len(entry.whole.members)})"
        spot, index = Spot(entry.step), None
        if entry.step < len(self.outcomes):
            spot, index = locate(entry.finding, entry.step, self.outcomes[entry.step])
        self.go(spot, None if index is None else (index, None))
        width = self.app.size.width - 2
        whole = text = self._clean(f"{count} {entry.whole.level}: {self.wording(entry)}")
        room = _TOLD_LINES * width
        while len(wrapped(text, width)) > _TOLD_LINES:
            room -= 10
            text = shorten(whole, room) + " [F more]"
        fix = self.remedy_for(entry)
        self.tell(f"{text} Press ! to {fix.words}." if fix else text)

    def fix_finding(self) -> None:
        if entry := self._at_hand():
            self.apply_fix(entry)
        else:
            self.tell("No finding is shown: f goes to one, and F lists them")

    def apply_fix(self, entry: Entry) -> None:
        if not (fix := self.remedy_for(entry)):
            self.tell("No setting fixes this finding by itself: follow its advice")
            return
        earlier, name = [step.stage.name for step in self.steps], self.step.stage.name
        self.editor.set_text(fix.text, fix.words)
        names = [step.stage.name for step in self.steps]
        if names != earlier:
            self.outcomes = ()
        same = [at for at, other in enumerate(names) if other == name]
        self.go(replace(self.spot, step=min(same, key=lambda at: abs(at - self.spot.step), default=0)))
        self.tell(f"Done: {fix.words}; u takes it back")
