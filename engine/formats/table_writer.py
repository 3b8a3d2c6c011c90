"""Writing tables as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Sequence

from seisdeck.engine.core.tables import Cell, Table
from seisdeck.engine.core.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def guard(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text


def unguard(text: str) -> str:
    """The text as it was before `guard`."""
    return text[1:] if text.startswith("'") and text[1:].lstrip().startswith(_FORMULA_STARTS) else text


def csv_bytes(headings: Sequence[str], rows: Iterable[Iterable[Cell]]) -> bytes:
    """UTF-8 CSV. A missing value is an empty cell."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerows([_cell(value) for value in row] for row in [headings, *rows])
    return stream.getvalue().encode()


def table_csv(table: Table) -> bytes:
    """A table under its JSON names, in the units of the JSON."""
    return csv_bytes([column.name for column in table.columns], [row.values() for row in table.records()])


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        return guard(printable(value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.12g}"
