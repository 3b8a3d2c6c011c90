"""Fitting the answer to one page. Whatever has to give way is named in a note."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

import numpy as np

from seisdeck.engine.core.tables import Table
from seisdeck.engine.render.table import lay_out_within, note_lines
from seisdeck.engine.report.front import Front
from seisdeck.engine.report.pages import Pages

Item = TypeVar("Item")
# Shares of the page's lines. Under the least, a printer plot has too few rows to read.
_LEAST_PLOT, _MOST_PLOT = 0.29, 0.5
# What the warnings may claim before the tables are set, and the most for the caution and the fit.
_WARNINGS, _SENTENCES = 0.2, 0.12
_FEWEST_ROWS = 4  # a lesser table with fewer rows than this shows no trend, and is left out
_ELSEWHERE = "the full report"


def set_front(pages: Pages, front: Front) -> None:
    """Fill one new page, and never more."""
    pages.turn()
    height = pages.height
    caution = _sentences(pages, [front.caution], int(_SENTENCES * height))
    fit = _sentences(pages, [f"FIT  {' '.join(front.fit)}"] if front.fit else [], int(_SENTENCES * height))
    plot = int(_LEAST_PLOT * height) + 1 if front.plot else 0
    room = height - len(caution) - len(fit) - plot
    claimed = len(_warnings(pages, front, int(_WARNINGS * height)))
    tables = _tables(pages, front.tables, room - claimed)
    warnings = _warnings(pages, front, room - len(tables))
    spare = room - len(tables) - len(warnings)
    pages.add([*caution, *tables])
    if front.plot:
        pages.add_plot(front.plot, min(plot + spare - 1, int(_MOST_PLOT * height)))
        pages.add([""])
    pages.add([*fit, *warnings])


def _wrapped(pages: Pages, text: str, most: int | None = None, indent: str = "") -> list[str]:
    return textwrap.wrap(
        pages.spell(text),
        pages.width,
        subsequent_indent=indent,
        break_on_hyphens=False,
        max_lines=most,
        placeholder=f" [more in {_ELSEWHERE}]",
    )


def _sentences(pages: Pages, texts: Sequence[str], most: int) -> list[str]:
    lines = [line for text in texts for line in _wrapped(pages, text, most, " " * 5)]
    return [*lines, ""] if lines else []


def _warnings(pages: Pages, front: Front, room: int) -> list[str]:
    """The worst warnings that fit in `room` lines, and a count of the rest."""
    lines: list[str] = []
    shown = 0
    for finding in front.warnings:
        text = f"{'!! ERROR,' if finding.level == 'error' else '!'} {finding.stage or 'survey'}: {finding}"
        own = _wrapped(pages, text, room - 2, "  ")
        if len(lines) + len(own) > room - 2:
            break
        lines, shown = lines + own, shown + 1
    counts = (len(front.warnings) - shown, "more warning"), (front.remarks, "lesser remark")
    rest = " and ".join(f"{count} {noun}{'s' * (count > 1)}" for count, noun in counts if count)
    heading = "WARNINGS, worst first" if front.warnings else "WARNINGS  None."
    return [heading, *lines, *([f"In {_ELSEWHERE}: {rest}."] if rest else [])]


def _tables(pages: Pages, tables: Sequence[Table], room: int) -> list[str]:
    """Each table in turn takes what it needs of the room that is left, and is thinned if that is short."""
    lines: list[str] = []
    for number, table in enumerate(tables):
        omitted = _omitted(pages, tables[number + 1 :])
        for thinner in _thinnings(table, room, _FEWEST_ROWS if number else 1):
            own = _table_lines(pages, thinner)
            if len(lines) + len(own) + len(omitted) <= room:
                lines += own
                break
        else:
            return lines + _omitted(pages, tables[number:])
    return lines


def _omitted(pages: Pages, tables: Sequence[Table]) -> list[str]:
    titles = "; ".join(table.title for table in tables)
    return [*_wrapped(pages, f"In {_ELSEWHERE}: {titles}.", 2), ""] if tables else []


def _table_lines(pages: Pages, table: Table) -> list[str]:
    if any(column.name == table.divide_by for column in table.columns):
        table = replace(table, divide_by="")  # a column takes fewer lines than subheadings do
    lines = _wrapped(pages, table.title)
    for laid in lay_out_within(table, pages.width, pages.spell):
        lines += [*laid.heading, *(line for row in laid.body for line in row), *laid.closing]
    return [*lines, *note_lines(table, pages.width, pages.spell), ""]


def _thinnings(table: Table, most: int, fewest: int) -> Iterator[Table]:
    """The table, then ever less of it: whole groups of rows go first, and then rows of the last group."""
    if len(table.rows) <= most:
        yield table
    groups = [list(rows) for _, rows in groupby(table.rows, lambda row: row.get(table.divide_by))]
    name = next((one.heading for one in table.columns if one.name == table.divide_by), "group")
    for count in range(min(len(groups) - 1, most), 0, -1):
        rows = [row for group in _evenly(groups, count) for row in group]
        note = f"Thinned to {count} of {len(groups)} {name}s; all are in {_ELSEWHERE}."
        if len(rows) <= most:
            yield replace(table, rows=rows, notes=[note, *table.notes])
    rows = _evenly(groups, 1)[0]
    for count in range(min(len(rows) - 1, most), fewest - 1, -1):
        note = f"Thinned to {count} of {len(table.rows)} rows; all are in {_ELSEWHERE}."
        yield replace(table, rows=_evenly(rows, count), notes=[note, *table.notes])


def _evenly(items: Sequence[Item], count: int) -> list[Item]:
    """The first, the last and others evenly between; or the middle one alone."""
    places = np.linspace(0, len(items) - 1, count) if count > 1 else [len(items) // 2]
    return [items[round(place)] for place in places]
