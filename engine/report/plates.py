"""The PDF report: the same tables, with proper figures."""

import io
from collections.abc import Sequence
from typing import Literal

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from seisdeck.engine.core.jobs import checkpoint, report_progress
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.text import printable, shorten
from seisdeck.engine.core.version import VERSION
from seisdeck.engine.core.views import Chart, Hodogram, Section
from seisdeck.engine.render.figures import draw_view, plotting
from seisdeck.engine.report.contents import HODOGRAMS_PER_PAGE, Contents, Notes, Part
from seisdeck.engine.report.lettering import draw_line, find_fonts, in_cells
from seisdeck.engine.report.pages import Pages

Paper = Literal["a4", "letter"]
Plot = Section | Chart | Hodogram
_INCHES = {"a4": (8.27, 11.69), "letter": (8.5, 11.0)}
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.07, 0.95, 0.93, 0.04
_COLUMNS, _POINTS, _LEADING = 116, 7.5, 9.4


def pdf_report(surveys: Sequence[Contents], paper: Paper) -> bytes:
    size = _INCHES[paper]
    height = int((_TOP - _BOTTOM) * size[1] * 72 / _LEADING)
    pages = [
        (survey.title, part.heading, page)
        for survey in surveys
        for part in survey.parts
        for page in _set(part, height)
    ]
    stream = io.BytesIO()
    with (
        plotting(),
        PdfPages(stream, metadata={"Creator": f"seisdeck {VERSION}", "CreationDate": None}) as pdf,
    ):
        for number, (title, heading, (lines, plots)) in enumerate(pages, 1):
            checkpoint()
            figure = Figure(size, layout="constrained" if plots else None)
            figure.text(_LEFT, 0.955, shorten(printable(title), 60), weight="bold", size=9)
            figure.text(_RIGHT, 0.955, f"{heading}    page {number} of {len(pages)}", ha="right")
            figure.text(_LEFT, 0.02, f"seisdeck {VERSION}", size=6, color="0.4")
            for row, line in enumerate(lines, 1):
                draw_line(figure, _LEFT, _TOP - row * _LEADING / 72 / size[1], line, _POINTS)
            if plots:
                _draw_plots(figure, plots)
            find_fonts(figure)
            pdf.savefig(figure)
            report_progress("drawing pages", number, len(pages))
    return stream.getvalue()


def _per_page(plot: Plot) -> int:
    return HODOGRAMS_PER_PAGE if isinstance(plot, Hodogram) else 2


def _set(part: Part, height: int) -> list[tuple[list[str], list[Plot]]]:
    text = Pages(_COLUMNS, height, in_cells)
    sheets: list[list[Plot]] = []
    for item in part.items:
        if isinstance(item, Notes):
            text.add_notes(item)
        elif isinstance(item, Table):
            text.add_table(item)
        elif sheets and len(sheets[-1]) < _per_page(item) == _per_page(sheets[-1][0]):
            sheets[-1].append(item)
        else:
            sheets.append([item])
    return [*((lines, []) for lines in text.pages), *(([], plots) for plots in sheets)]


def _draw_plots(figure: Figure, plots: Sequence[Plot]) -> None:
    rows = 1 if len(plots) == 1 and isinstance(plots[0], Section) else _per_page(plots[0])
    heights = [1 - _TOP, *[(_TOP - _BOTTOM) / rows] * rows, _BOTTOM]
    cells = figure.add_gridspec(
        rows + 2, 3, height_ratios=heights, width_ratios=[_LEFT, _RIGHT - _LEFT, 1 - _RIGHT]
    )
    for row, plot in enumerate(plots, 1):
        draw_view(figure.add_subfigure(cells[row, 1], facecolor="none"), plot)
