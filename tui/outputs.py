"""Writing reports and exports from the workbench, in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.views import View
from seisdeck.engine.render.section import Viewport
from seisdeck.engine.report.contents import Contents, contents_of
from seisdeck.engine.report.printer import WIDTHS, printer_report
from seisdeck.engine.report.writing import write_report, write_view
from seisdeck.engine.survey.overwriting import check_output
from seisdeck.engine.survey.project import report_path
from seisdeck.engine.survey.results import Run, start_run
from seisdeck.engine.survey.runner import Runner
from seisdeck.engine.survey.snapshot import Snapshot
from seisdeck.tui.screens.base import Page
from seisdeck.tui.screens.chooser import Option
from seisdeck.tui.screens.pager import Pager
from seisdeck.tui.work import WRITING


class Outputs:
    """Everything goes to the project's `reports` folder, under the survey's name."""

    def __init__(self, page: Page, survey: Snapshot, runner: Runner) -> None:
        self._page, self._survey, self._runner = page, survey, runner

    def write_report(self, then_read: bool = False) -> None:
        contents: list[Contents] = []

        def write(path: Path) -> None:
            contents.append(contents_of(self._run()))
            write_report(path, contents)

        def read() -> None:
            fitting = lambda width: printer_report(contents, WIDTHS[width >= WIDTHS[1]])  # noqa: E731
            self._page.app.push_screen(Pager(f"Report: {self._survey.title}", fitting))

        self._start(".txt", write, read if then_read else None)

    def write_picture(self, view: View, name: str, viewport: Viewport | None, why: str = "") -> None:
        self._start(_ending(name, ".png"), partial(write_view, view=view, viewport=viewport), why=why)

    def options(
        self, view: View | None, name: str, viewport: Viewport | None, exports: dict[str, str]
    ) -> list[Option]:
        """What can be exported now. `name` tells this view's file from those of other views."""
        writers: list[tuple[str, str, Callable[[Path], object]]] = [
            ("PDF report, A4", ".pdf", self._report),
            ("PDF report, Letter", ".pdf", partial(self._report, paper="letter")),
            ("Text report, 80 columns", ".txt", self._report),
        ]
        if view is not None:
            for suffix in (".png", ".svg", *[".csv"] * isinstance(view, Table)):
                writers.append(
                    (
                        f"This view as {suffix[1:].upper()}",
                        _ending(name, suffix),
                        partial(write_view, view=view, viewport=viewport),
                    )
                )
        writers += [
            ("All tables as CSV", "-tables", lambda path: self._run().write_tables(path)),
            ("Last traces as SEG-Y", ".sgy", lambda path: self._run().write_traces(path)),
            ("Last traces as SU", ".su", lambda path: self._run().write_traces(path)),
            *(
                (
                    f"{what.capitalize()} as {suffix}",
                    f"-{what.replace(' ', '-')}{suffix}",
                    lambda path: self._run().export(path),
                )
                for what, suffix in (_what_and_suffix(*export) for export in exports.items())
            ),
            ("Brief report, PDF, A4", "-brief.pdf", partial(self._report, brief=True)),
            ("Brief report, PDF, Letter", "-brief.pdf", partial(self._report, brief=True, paper="letter")),
            ("Brief report, text", "-brief.txt", partial(self._report, brief=True)),
        ]
        return [
            Option(label, self._shown(ending), partial(self._start, ending, write))
            for label, ending, write in writers
        ]

    def _report(self, path: Path, brief: bool = False, paper: Literal["a4", "letter"] = "a4") -> None:
        write_report(path, [contents_of(self._run(), brief)], WIDTHS[0], paper)

    def _run(self) -> Run:
        return start_run(self._survey, runner=self._runner)

    def _shown(self, ending: str) -> str:
        return report_path(self._survey.path, ending).relative_to(self._survey.path.parent).as_posix()

    def _start(
        self,
        ending: str,
        write: Callable[[Path], object],
        then: Callable[[], None] | None = None,
        why: str = "",
    ) -> None:
        page, path, shown = self._page, report_path(self._survey.path, ending), self._shown(ending)

        def task() -> object:
            check_output(path, self._survey.path)
            return write(path)

        def done(result: object) -> None:
            if isinstance(result, list) and result and isinstance(result[0], Finding):
                page.complain(f"Wrote {shown}, but note: " + " ".join(map(str, result)))
                return
            page.tell(
                f"Wrote {shown}{why}" + ("; W pages through it" if ending == ".txt" and not then else "")
            )
            if then and page.is_active:
                then()

        page.tell(f"Writing {shown} ...")
        page.work.start(f"{WRITING} {path};", task, done, page.complain)


def _ending(name: str, suffix: str) -> str:
    return "-" + "".join(letter if letter.isalnum() else "-" for letter in name).strip("-") + suffix


def _what_and_suffix(key: str, exported: str) -> tuple[str, str]:
    what, dot, extension = key.rpartition(".")
    return what or exported, dot + extension
