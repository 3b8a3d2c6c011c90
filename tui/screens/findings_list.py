"""The list of a survey's findings: the gravest first, each with its whole text, its place and its fix."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import shorten
from seisdeck.engine.render.grid import BOLD, DEFAULT, RED, REVERSE, Grid
from seisdeck.tui.screens.base import Page
from seisdeck.tui.screens.pager import Pager
from seisdeck.tui.viewers.base import ARROWS
from seisdeck.tui.widgets.bars import wrapped

if TYPE_CHECKING:
    from seisdeck.tui.screens.survey_findings import SurveyFindings

_HEADINGS = {"error": "Errors", "warning": "Warnings", "info": "Notes"}
# Rows. The text of most findings fits in this many at 80 columns, so the list seldom changes its height.
_TEXT_ROWS = 6
_FEWEST_LIST_ROWS = 4


@dataclass(frozen=True)
class Entry:
    """A finding of step `step`, or one `member` of it, counted from 0."""

    step: int
    whole: Finding
    member: int | None = None

    @property
    def finding(self) -> Finding:
        return self.whole if self.member is None else self.whole.members[self.member]


class FindingsList(Page):
    """It follows `owner`, whose findings change while stages run and after a fix."""

    def __init__(self, owner: "SurveyFindings", start: Entry | None) -> None:
        super().__init__()
        self._owner, self._chosen = owner, start
        self._opened = {(start.step, start.whole)} if start and start.member is not None else set()
        self._at = self._top = 0
        self._rows, self._is_cut = 1, False

    def _entries(self) -> list[Entry]:
        """The rows as they now are. The cursor stays on its finding, or else near where that was."""
        entries = []
        for step, finding in self._owner.findings():
            shown = len(finding.members) * ((step, finding) in self._opened)
            entries += [Entry(step, finding), *(Entry(step, finding, member) for member in range(shown))]
        if self._chosen in entries:
            self._at = entries.index(self._chosen)
        self._at = max(0, min(self._at, len(entries) - 1))
        return entries

    def _current(self) -> Entry | None:
        entries = self._entries()
        return entries[self._at] if entries else None

    def heading(self) -> tuple[str, str]:
        entry, found = self._current(), self._owner.findings()
        place = f"{found.index((entry.step, entry.whole)) + 1} of {len(found)}" if entry else ""
        return f"{self._owner.editor.survey.path.stem} > Findings", place

    def hints(self) -> Sequence[tuple[str, str]]:
        hints = []
        if entry := self._current():
            hints = [("up down", "move"), ("Enter", "places" if entry.finding.members else "go there")]
            hints += [("!", "fix")] * bool(self._owner.remedy_for(entry))
        return [*hints, *[("v", "whole text")] * self._is_cut, ("u", "undo"), ("q", "close")]

    def status(self) -> str:
        return "The stages are still running, so the list may change" if self._owner.is_working else ""

    def paint_body(self, grid: Grid) -> None:
        entries = self._entries()
        if not entries:
            grid.write(1, 1, "" if self._owner.is_working else "There are no findings.")
            return
        text = wrapped(grid.clean(self._owner.wording(entries[self._at])), grid.width - 2)
        if fix := self._owner.remedy_for(entries[self._at]):
            text += wrapped(f"Press ! to {fix.words}.", grid.width - 2)
        self._rows = max(_FEWEST_LIST_ROWS, grid.height - 1 - max(_TEXT_ROWS, len(text)))
        self._is_cut = self._rows + 1 + len(text) > grid.height
        self._paint_list(grid, entries)
        for row, line in enumerate(text[: max(0, grid.height - self._rows - 1)], self._rows + 1):
            grid.write(1, row, line)

    def _paint_list(self, grid: Grid, entries: Sequence[Entry]) -> None:
        lines: list[Entry | str] = []
        counts = Counter(entry.whole.level for entry in entries if entry.member is None)
        for entry in entries:
            if count := counts.pop(entry.whole.level, 0):
                lines.append(f"{_HEADINGS[entry.whole.level]} ({count})")
            lines.append(entry)
        cursor = lines.index(entries[self._at])
        # The row above the cursor stays in sight, since it may be the heading.
        self._top = max(0, cursor - self._rows + 1, min(self._top, cursor - 1, len(lines) - self._rows))
        margin = max(len(self._stage(entry)) for entry in entries)
        for at, line in enumerate(lines[self._top : self._top + self._rows], self._top):
            if isinstance(line, str):
                grid.write(1, at - self._top, line, RED if line.startswith("Errors") else DEFAULT, BOLD)
                continue
            tag = " [fix]" * bool(self._owner.remedy_for(line))
            room = grid.width - len(tag) - 1
            words = shorten(grid.clean(f"{'>' if at == cursor else ' '} {self._label(line, margin)}"), room)
            grid.write(0, at - self._top, f"{words:{room}}{tag} ", flags=REVERSE if at == cursor else 0)
        below = len(lines) - self._top - self._rows
        rule = "-" if self.terminal.plain else "─"
        grid.write(0, self._rows, (f" {below} more below {2 * rule}" * (below > 0)).rjust(grid.width, rule))

    def _stage(self, entry: Entry) -> str:
        return f"{entry.step + 1} {entry.whole.stage or 'survey'}"

    def _label(self, entry: Entry, margin: int) -> str:
        message = self._owner.without_path(entry.finding.message)
        if entry.member is not None:
            return f"{'':{margin}}     {message}"
        sign = "-" if (entry.step, entry.whole) in self._opened else "+" if entry.whole.members else " "
        return f"{self._stage(entry):{margin}} {sign} {message}"

    def handle(self, key: str) -> None:
        key, entries, entry = ARROWS.get(key, key), self._entries(), self._current()
        page, whole = self._rows - 1, len(entries)
        steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "home": -whole, "end": whole}
        if key in ("q", "escape", "F", "ctrl+c"):
            self.close()
        elif key in ("u", "U", "ctrl+r"):
            self._owner.undo() if key == "u" else self._owner.redo()
            self._take_message()
        elif entry and key in steps:
            self._chosen = entries[max(0, min(self._at + steps[key], whole - 1))]
        elif entry:
            self._act(key, entry)

    def _act(self, key: str, entry: Entry) -> None:
        self._chosen, group = entry, (entry.step, entry.whole)
        if key == "left" or (key in ("enter", "space") and entry.finding.members and group in self._opened):
            self._opened.discard(group)
            self._chosen = Entry(*group)
        elif key in ("right", "enter", "space") and entry.finding.members:
            self._opened.add(group)
            self._chosen = Entry(*group, 0)
        elif key == "enter":
            self.close()
            self._owner.attempt(lambda: self._owner.visit(entry))
        elif key == "!":
            self._owner.apply_fix(entry)
            self._take_message()
        elif key == "v":
            text = self._owner.wording(entry)
            self.app.push_screen(Pager("Finding", lambda width: "\n".join(wrapped(text, width - 1))))

    def _take_message(self) -> None:
        self.tell(self._owner.message)
        self._owner.message = ""
