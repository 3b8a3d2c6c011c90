"""The project screen: each survey with its kind, state and findings."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import Stamp, stamp
from seisdeck.engine.core.findings import SEVERITY
from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.text import counted, shorten
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.survey.edit_file import edits_path
from seisdeck.engine.survey.editor import Editor
from seisdeck.engine.survey.project import find_data, find_surveys
from seisdeck.engine.survey.quick_look import look_as_survey, look_at_table
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.runner import Runner
from seisdeck.engine.survey.snapshot import read_survey
from seisdeck.tui.outputs import Outputs
from seisdeck.tui.screens.base import Page
from seisdeck.tui.screens.help import PROJECT_HELP
from seisdeck.tui.screens.new_survey import ask_for_survey
from seisdeck.tui.screens.pager import Pager
from seisdeck.tui.screens.survey import SurveyScreen
from seisdeck.tui.screens.table_file import TableScreen
from seisdeck.tui.viewers.base import ARROWS
from seisdeck.tui.viewers.choice import Notice
from seisdeck.tui.viewers.table import TableViewer
from seisdeck.tui.widgets.bars import wrapped

_COLUMNS = [Column(name, name) for name in ("name", "kind", "state", "findings", "title")]
_CHECKING = "checking"


class Entry(NamedTuple):
    """One row. `remark` is the error or the gravest finding."""

    kind: str = ""
    state: str = ""
    findings: str = ""
    title: str = ""
    remark: str = ""
    stamps: tuple[Stamp, ...] = ()


def screen_for(path: Path, plain: bool) -> Page:
    """The screen that shows a survey or a data file. Raises if it cannot be read."""
    if path.suffix.lower() == ".toml":
        return SurveyScreen(Editor.open(path))
    editor = look_as_survey(path)
    return SurveyScreen(editor) if editor else TableScreen(look_at_table(path), plain)


class ProjectScreen(Page):
    def __init__(self, folder: Path, reopen: Path | None = None) -> None:
        super().__init__()
        self.folder, self._reopen = folder, reopen
        self.entries: dict[Path, Entry] = {}
        self.viewer = TableViewer(Table("", _COLUMNS, []), True)

    def on_mount(self) -> None:
        if reopen := self._reopen:
            self.attempt(lambda: self._open(reopen))

    def on_screen_resume(self) -> None:
        def list_names() -> None:
            self._show(dict.fromkeys(find_surveys(self.folder), Entry(state="...")) | self._data())

        # Reading the surveys loads every kind's code, so the first frame has only their names.
        if not self.entries:
            self.attempt(list_names)
        self.call_after_refresh(self.look_around)

    def look_around(self) -> None:
        if self.is_active:
            self.attempt(self._scan)

    def heading(self) -> tuple[str, str]:
        return f"seisdeck  {self.folder.resolve().name}", counted(
            sum(path.suffix.lower() == ".toml" for path in self.entries), "survey"
        )

    def hints(self) -> Sequence[tuple[str, str]]:
        return [
            ("up down", "move"),
            ("Enter", "open"),
            ("n", "new survey"),
            ("w", "report"),
            ("?", "help"),
            ("q", "quit"),
        ]

    def paint_body(self, grid: Grid) -> None:
        if not self.entries:
            Notice(
                "There are no surveys in this folder.\n\nPress n to make one from your "
                "data files.\nFor examples, quit and run: seisdeck demo"
            ).paint(grid)
            return
        remark = wrapped(grid.clean(list(self.entries.values())[self.viewer.index].remark), grid.width - 2)[
            :4
        ]
        table = Grid(grid.width - 1, grid.height - 5, grid.plain)
        self.viewer.paint(table)
        grid.paste(1, 1, table)
        for row, line in enumerate(remark, grid.height - len(remark)):
            grid.write(1, row, line)

    def handle(self, key: str) -> None:
        if not self.entries:
            self._scan()
        chosen = list(self.entries)[self.viewer.index] if self.entries else None
        if key in ("q", "ctrl+c", "ctrl+q"):
            self.quit()
        elif key == "n":
            ask_for_survey(self, self.folder, self._open)
        elif key in ("?", "f1", ":"):
            self.app.push_screen(
                Pager("Help", lambda width: "\n".join(wrapped(PROJECT_HELP, width, " " * 12)))
            )
        elif key == "enter" and chosen:
            self._open(chosen)
        elif key in ("w", "W") and chosen:
            Outputs(self, read_survey(chosen), Runner()).write_report(then_read=key == "W")
        else:
            self.viewer.press(ARROWS.get(key, key))

    def _open(self, path: Path) -> None:
        self.work.cancel(_CHECKING)
        self.app.push_screen(screen_for(path, self.terminal.plain))

    def _scan(self) -> None:
        """List the folder, and check the next survey whose state is not known."""
        entries = {}
        for path in find_surveys(self.folder):
            known = self.entries.get(path)
            entries[path] = known if known and known.stamps == _stamps(path) else _unchecked(path)
        waiting = [path for path, entry in entries.items() if entry.state == "..."]
        self._show(entries | self._data())
        if waiting and not self.work.is_busy(_CHECKING):
            path, entry = waiting[0], entries[waiting[0]]

            def checked(result: Entry) -> None:
                self._show(self.entries | {path: result})
                self.look_around()

            self.work.start(
                _CHECKING,
                partial(_check, path, entry),
                checked,
                lambda message: checked(entry._replace(state="error", remark=message)),
                0.05,
            )

    def _data(self) -> dict[Path, Entry]:
        return dict.fromkeys(find_data(self.folder), Entry("data file", remark="Enter opens it for a look."))

    def _show(self, entries: dict[Path, Entry]) -> None:
        if entries != self.entries:
            chosen = list(self.entries)[self.viewer.index] if self.entries else None
            self.entries = entries
            names = [
                shorten(path.stem if path.suffix.lower() == ".toml" else path.name, 30) for path in entries
            ]
            room = max(8, self.app.size.width - max(map(len, names), default=0) - 31)
            rows = [
                {**entry._asdict(), "name": name, "title": shorten(entry.title, room)}
                for name, entry in zip(names, entries.values(), strict=True)
            ]
            self.viewer = TableViewer(Table("", _COLUMNS, rows), self.terminal.plain, widest=200)
            self.viewer.go_to(list(entries).index(chosen) if chosen in entries else 0)


def _stamps(path: Path) -> tuple[Stamp, ...]:
    return stamp(path), stamp(edits_path(path))


def _unchecked(path: Path) -> Entry:
    stamps = _stamps(path)
    try:
        definition = read_survey(path).definition
    except SeisdeckError as error:
        return Entry(state="error", remark=str(error), stamps=stamps)
    return Entry(definition.kind.name, "...", title=definition.title, stamps=stamps)


def _check(path: Path, entry: Entry) -> Entry:
    """Run a survey. One with a long line is only `ready`: its gathers are not all processed."""
    run = start_run(read_survey(path))
    whole = run.is_quick
    findings = sorted((run.finish() if whole else run).findings, key=lambda finding: SEVERITY[finding.level])
    grave = [finding for finding in findings if finding.level != "info"]
    count = (
        counted(len(grave), "warning") if grave else counted(len(findings), "note") if findings else "none"
    )
    state = "check" if grave else "ok" if whole else "ready"
    return entry._replace(state=state, findings=count, remark=str(findings[0]) if findings else "")
