"""Writing reports and single views to files."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import write_whole
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.views import View
from seisdeck.engine.formats.table_writer import table_csv
from seisdeck.engine.render.section import Viewport
from seisdeck.engine.report.contents import Contents, contents_of, failure
from seisdeck.engine.report.printer import printer_report
from seisdeck.engine.survey.overwriting import check_output
from seisdeck.engine.survey.project import find_surveys, report_path
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey

if TYPE_CHECKING:
    from seisdeck.engine.report.plates import Paper


def default_path(survey: Path, brief: bool) -> Path:
    """A brief report has a name of its own, so that it never replaces the full one."""
    return report_path(survey, "-brief.txt" if brief else ".txt")


def gather_reports(
    target: Path, output: Path | None, brief: bool = False
) -> tuple[dict[Path, Contents], dict[Path, SeisdeckError]]:
    """The report of a survey, or of each in a project, and the errors of those that cannot run."""
    paths = find_surveys(target) if target.is_dir() else [target]
    if not paths:
        raise SeisdeckError("there are no surveys in this folder", "Make one with seisdeck new.", file=target)
    for path in [output] if output else [default_path(one, brief) for one in paths]:
        check_output(path, paths[0])
    reports, errors = {}, {}
    for path in paths:
        try:
            reports[path] = contents_of(start_run(read_survey(path)), brief)
        except SeisdeckError as error:
            reports[path], errors[path] = failure(path, str(error)), error
    return reports, errors


def write_report(path: Path, surveys: Sequence[Contents], width: int = 132, paper: "Paper" = "a4") -> None:
    """Write a PDF or a line-printer report, by extension. Only an earlier report is ever replaced."""
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as stream:
            if not stream.read(8).startswith((b"SEISDECK", b"%PDF")) and path.suffix.lower() not in (
                ".txt",
                ".pdf",
            ):
                raise SeisdeckError(
                    "exists and is no report, so it is not overwritten", "Choose another name.", file=path
                )
    if path.suffix.lower() == ".pdf":
        from seisdeck.engine.report.plates import pdf_report

        write_whole(path, pdf_report(surveys, paper))
    else:
        write_whole(path, printer_report(surveys, width).encode("ascii"))


def write_view(path: Path, view: View, viewport: Viewport | None = None) -> None:
    """Write a view as PNG or SVG, or a table as CSV, by extension."""
    if path.suffix != ".csv":
        from seisdeck.engine.render.figures import picture_bytes

        write_whole(path, picture_bytes(view, path.suffix, viewport))
    elif isinstance(view, Table):
        write_whole(path, table_csv(view))
    else:
        raise SeisdeckError(
            "Only a table can be written as CSV", "Press v to reach one, or export a picture."
        )
