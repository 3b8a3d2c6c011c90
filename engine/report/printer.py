"""The line-printer report: pure ASCII, in numbered pages parted by form feeds."""

from collections.abc import Sequence
from dataclasses import replace

from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.text import shorten, to_ascii
from seisdeck.engine.core.version import VERSION
from seisdeck.engine.core.views import Chart, Hodogram, Section
from seisdeck.engine.render.chart import draw_chart
from seisdeck.engine.render.fill_scale import has_counted_rows
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.render.hodogram import KEY, draw_hodogram
from seisdeck.engine.render.section import Viewport, draw_section
from seisdeck.engine.report.contents import HODOGRAMS_PER_PAGE, Contents, Notes, Part
from seisdeck.engine.report.front_page import set_front
from seisdeck.engine.report.pages import Pages, distinct_ascii

WIDTHS = (80, 132)
_PAGE_LINES, _HEADING_LINES = 60, 3


def printer_report(surveys: Sequence[Contents], width: int) -> str:
    pages = [(survey.title, heading, lines) for survey in surveys for heading, lines in _set(survey, width)]
    sheets = []
    for number, (title, heading, lines) in enumerate(pages, 1):
        left, right = f"SEISDECK {VERSION}   ", f"   {heading.upper()}   PAGE {number} OF {len(pages)}"
        middle = shorten(to_ascii(title), width - len(left + right))
        sheets.append(
            "\n".join([left + middle.ljust(width - len(left + right)) + right, "=" * width, "", *lines])
            + "\n"
        )
    return "\f".join(sheets)


class _PrinterPages(Pages):
    def add_plot(self, view: Section | Chart, lines: int) -> None:
        view, grid = replace(view, title=self.spell(view.title)), Grid(self.width, lines, plain=True)
        if isinstance(view, Section):
            draw_section(grid, view, Viewport.opening(view))
        else:
            draw_chart(grid, view)
        self.add(grid.lines())


def _set(survey: Contents, width: int) -> list[tuple[str, list[str]]]:
    """The heading and the lines of each page."""
    pages = _PrinterPages(width, _PAGE_LINES - _HEADING_LINES)
    if survey.front:
        pages.spell = distinct_ascii(survey.front.tables)
        set_front(pages, survey.front)
    if survey.parts:
        pages.turn()
    for part in survey.parts:
        pages.spell = distinct_ascii(part.items)
        _add_part(pages, part)
    return list(zip(pages.headings, pages.pages, strict=True))


def _add_part(pages: Pages, part: Part) -> None:
    pages.start_part(part)
    for item in part.items:
        if isinstance(item, Notes):
            pages.add_notes(item)
        elif isinstance(item, Table):
            pages.add_table(item)
        elif not isinstance(item, Hodogram):
            # A model is wide and shallow, but a map by shot needs a row for each.
            tall = isinstance(item, Section) and (not item.fill or has_counted_rows(item))
            pages.place_plot(item, pages.height if tall else pages.height // 2 - 1)
    hodograms = [item for item in part.items if isinstance(item, Hodogram)]
    for first in range(0, len(hodograms), HODOGRAMS_PER_PAGE):
        _add_contact_sheet(pages, hodograms[first : first + HODOGRAMS_PER_PAGE])


def _add_contact_sheet(pages: Pages, hodograms: Sequence[Hodogram]) -> None:
    across = 2 if pages.width > 100 else 1
    width, height = pages.width // across, (pages.height - 1) // (HODOGRAMS_PER_PAGE // across)
    sheet = Grid(pages.width, pages.height - 1, plain=True)
    for number, hodogram in enumerate(hodograms):
        grid = Grid(width - 1, min(height, 16), plain=True)
        draw_hodogram(grid, hodogram)
        sheet.paste(number % across * width, number // across * height, grid)
    pages.start_block(pages.height)
    pages.add(
        [f"Hodograms, each level on its own scale:  {KEY}", *"\n".join(sheet.lines()).rstrip().split("\n")]
    )
