"""The PDF report: the same tables, with proper figures."""

import io
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from seisdeck.engine.core.jobs import checkpoint, report_progress
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.text import printable, shorten
from seisdeck.engine.core.version import VERSION
from seisdeck.engine.core.views import Chart, Hodogram, Section
from seisdeck.engine.render.figures import draw_view, plotting
from seisdeck.engine.report.contents import HODOGRAMS_PER_PAGE, Contents, Notes
from seisdeck.engine.report.front_page import set_front
from seisdeck.engine.report.lettering import draw_line, find_fonts, in_cells
from seisdeck.engine.report.pages import Pages

Paper = Literal["a4", "letter"]
Plot = Section | Chart | Hodogram
Placed = tuple[list[Plot], int, int]  # plots side by side, their first line from 0, and their number of lines
_CUBE_ROWS = 4  # to a page
_INCHES = {"a4": (8.27, 11.69), "letter": (8.5, 11.0)}
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.07, 0.95, 0.93, 0.04
_COLUMNS, _POINTS, _LEADING = 116, 7.5, 9.4


def pdf_report(surveys: Sequence[Contents], paper: Paper) -> bytes:
    size = _INCHES[paper]
    height = int((_TOP - _BOTTOM) * size[1] * 72 / _LEADING)
    pages = [(survey.title, *page) for survey in surveys for page in _set(survey, height)]
    stream = io.BytesIO()
    with (
        plotting(),
        PdfPages(stream, metadata={"Creator": f"seisdeck {VERSION}", "CreationDate": None}) as pdf,
    ):
        for number, (title, heading, lines, plots) in enumerate(pages, 1):
            checkpoint()
            figure = Figure(size, layout="constrained" if plots else None)
            figure.text(_LEFT, 0.955, shorten(printable(title), 60), weight="bold", size=9)
            figure.text(_RIGHT, 0.955, f"{heading}    page {number} of {len(pages)}", ha="right")
            figure.text(_LEFT, 0.02, f"seisdeck {VERSION}", size=6, color="0.4")
            for row, line in enumerate(lines, 1):
                if line:
                    draw_line(figure, _LEFT, _TOP - row * _LEADING / 72 / size[1], line, _POINTS)
            if plots:
                _draw_plots(figure, plots)
            find_fonts(figure)
            pdf.savefig(figure)
            report_progress("drawing pages", number, len(pages))
    return stream.getvalue()


class _Plates(Pages):
    """Pages on which a plot is blank lines, to be drawn over."""

    def __init__(self, height: int) -> None:
        super().__init__(_COLUMNS, height, in_cells)
        self.plots: dict[int, list[Placed]] = {}

    def add_plot(self, view: Plot, lines: int) -> None:
        self.plots.setdefault(len(self.pages) - 1, []).append(([view], len(self.pages[-1]), lines))
        self.add([""] * lines)

    def add_cube(self, view: Hodogram) -> None:
        """Beside the last plot, if that began a row of such cubes and the row has room."""
        for row, first, lines in self.plots.get(len(self.pages) - 1, [])[-1:]:
            alike = isinstance(row[0], Hodogram) and row[0].cubes == view.cubes
            if alike and len(row) < view.cubes and first + lines == len(self.pages[-1]) and not self._pending:
                row.append(view)
                return
        lines = (self.height + 2) // _CUBE_ROWS - 2
        self.start_block(lines)
        self.add_plot(view, lines)


def _set(survey: Contents, height: int) -> list[tuple[str, list[str], list[Placed]]]:
    """The heading, the lines and the plots of each page."""
    pages = _Plates(height)
    if survey.front:
        set_front(pages, survey.front)
    if survey.parts:
        pages.turn()
    for part in survey.parts:
        pages.start_part(part)
        for item in part.items:
            if isinstance(item, Notes):
                pages.add_notes(item)
            elif isinstance(item, Table):
                pages.add_table(item)
            elif isinstance(item, Hodogram) and item.cubes:
                pages.add_cube(item)
            elif isinstance(item, Hodogram):
                lines = (height + 2) // HODOGRAMS_PER_PAGE - 2
                pages.start_block(lines)
                pages.add_plot(item, lines)
            elif isinstance(item, Section) and item.plate:
                pages.place_plot(item, height)
            else:
                pages.place_plot(item, height // 2 - 1)
    return [(pages.headings[at], lines, pages.plots.get(at, [])) for at, lines in enumerate(pages.pages)]


def _draw_plots(figure: Figure, plots: Sequence[Placed]) -> None:
    line = _LEADING / 72 / figure.get_figheight()
    # Each plot's top and bottom, as shares of the sheet from its top; the rows between hold the text.
    edges = [1 - _TOP + line * row for _, first, lines in plots for row in (first + 0.3, first + lines)]
    heights = [below - above for above, below in pairwise([0, *edges, 1])]
    cells = figure.add_gridspec(
        len(heights), 3, height_ratios=heights, width_ratios=[_LEFT, _RIGHT - _LEFT, 1 - _RIGHT]
    )
    for number, (row, _, _) in enumerate(plots):
        area = figure.add_subfigure(cells[2 * number + 1, 1], facecolor="none")
        across = row[0].cubes if isinstance(row[0], Hodogram) else 0
        parts = area.subfigures(1, across, squeeze=False, facecolor="none")[0] if across else [area]
        for part, plot in zip(parts, row, strict=False):
            draw_view(part, plot)
