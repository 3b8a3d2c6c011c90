"""Reading tables: delimited or aligned text, and .xlsx workbooks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import listed, shorten
from seisdeck.engine.core.units import METRES_PER, SECONDS_PER, Units
from seisdeck.engine.formats import cells as cell_text
from seisdeck.engine.formats import table_layout as layout
from seisdeck.engine.formats.table_layout import Record
from seisdeck.engine.formats.text_file import read_text
from seisdeck.engine.formats.trace_file import read_head
from seisdeck.engine.formats.workbook import is_workbook, read_sheets


@dataclass(frozen=True)
class Sheet:
    """A table's cells as text, under headings split into `names` and `units`. Columns count from 0.

    `headings` are as typed. `two_way` is what a heading or a units row says of its times, if anything.
    """

    path: Path
    names: Sequence[str]
    units: Sequence[str | None]
    records: Sequence[Record]
    delimiter: str
    findings: list[Finding] = field(default_factory=list)
    headings: Sequence[str] = ()
    two_way: Sequence[bool | None] = ()

    def __len__(self) -> int:
        return len(self.records)

    def find_all(self, name: str) -> list[int]:
        key = cell_text.key_of(cell_text.split_heading(name)[0])
        return [column for column, found in enumerate(self.names) if cell_text.key_of(found) == key]

    def find_closest(self, heading: str) -> list[int]:
        """The columns that a user means by a heading. The exact one wins over others of its name."""
        typed = " ".join(heading.split())
        for form in (str, str.casefold):
            if exact := [at for at, found in enumerate(self.headings) if form(found) == form(typed)]:
                return exact
        columns = self.find_all(heading)
        unit, two_way = cell_text.split_heading(heading)[1], cell_text.is_two_way(heading)
        if two_way is not None:
            columns = [at for at in columns if self.two_way[at] in (two_way, None)]
        return [at for at in columns if unit and self.units[at] == unit] or columns

    def find(self, *names: str) -> int | None:
        """The column under the first of these headings that the table has."""
        for name in names:
            columns = self.find_all(name)
            if len(columns) > 1:
                cause = f"columns {columns[0] + 1} and {columns[1] + 1} are both headed '{name}'"
                raise SeisdeckError(cause, "Rename or remove one.", file=self.path)
            if columns:
                return columns[0]
        return None

    def require(self, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            cause = f"there is no column '{names[0]}' (the headings are: {listed(self.names, 12)})"
            raise SeisdeckError(cause, f"Head that column '{names[0]}'.", file=self.path)
        return column

    def texts(self, column: int) -> list[str]:
        return [record.cells[column] for record in self.records]

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column's filled cells are numbers."""
        filled = [cell for cell in self.texts(column) if not cell_text.is_missing(cell)]
        return sum(map(cell_text.is_number, filled)) > len(filled) / 2

    def fault(self, row: int, column: int, cause: str, fix: str) -> SeisdeckError:
        """An error that points at one cell."""
        place = f"line {self.records[row].line}, column {column + 1} ({self.names[column]})"
        return SeisdeckError(cause, fix, file=self.path, place=place)

    def numbers(self, column: int, blanks: bool = False) -> Array:
        """A column's values. With `blanks`, an empty cell is NaN rather than an error."""
        texts = [cell_text.tidy(cell) for cell in self.texts(column)]
        mark = self._decimal_mark(column, texts)
        values = np.full(len(texts), np.nan)
        for row, text in enumerate(texts):
            value = cell_text.to_number(text, mark)
            if value is not None:
                values[row] = value
            elif not cell_text.is_missing(text):
                raise self.fault(row, column, f"'{shorten(text, 30)}' is not a number", "Correct that cell.")
            elif not blanks:
                raise self.fault(row, column, "the value is missing", "Fill it in, or remove the line.")
        self._refuse_stray_mark(column, texts, mark, values)
        return values

    def whole_numbers(self, column: int) -> Array:
        values = self.numbers(column)
        for row in where(values != np.rint(values)):
            raise self.fault(row, column, f"{values[row]:g} is not a whole number", "Correct that cell.")
        return values.astype(int)

    def seconds(self, column: int, unit: str | None = None, blanks: bool = True) -> Array:
        """A column of times. The heading's unit counts unless `unit` is given; the default is seconds."""
        unit = unit or self._unit(column, SECONDS_PER, "time") or "s"
        return self.numbers(column, blanks) / round(1 / SECONDS_PER[unit])

    def lengths(self, column: int, units: Units, blanks: bool = False) -> Array:
        """A column of lengths in survey units, which are also the default."""
        return self.numbers(column, blanks) * units.scale_from(self._unit(column, METRES_PER, "length"))

    def velocities(self, column: int, units: Units) -> Array:
        """A column of velocities in survey units per second, which are also the default."""
        unit = self._unit(column, [f"{length}/s" for length in METRES_PER], "velocity")
        return self.numbers(column) * units.scale_from(unit and unit.removesuffix("/s"))

    def _unit(self, column: int, known: Iterable[str], quantity: str) -> str | None:
        unit = self.units[column]
        if unit and unit not in known:
            cause = f"'{self.names[column]}' is in {unit}, which is no unit of {quantity}"
            raise SeisdeckError(cause, "Correct the heading.", file=self.path, place=f"column {column + 1}")
        return unit

    @cached_property
    def _marks_in_file(self) -> set[str]:
        return cell_text.decimal_marks(cell_text.tidy(cell) for row in self.records for cell in row.cells)

    def _decimal_mark(self, column: int, texts: Sequence[str]) -> str:
        doubtful = [row for row, text in enumerate(texts) if cell_text.is_ambiguous(text)]
        commas = [row for row in doubtful if "," in texts[row]]
        if not doubtful or (not commas and self.delimiter in (",", "")):
            return "."
        marks = cell_text.decimal_marks(texts) or self._marks_in_file
        if len(marks) == 1:
            return next(iter(marks))
        if not commas and "," not in cell_text.decimal_marks(texts):
            return "."
        if self.delimiter == ";" and not marks and len(commas) == len(doubtful):
            return ","
        row = (commas or doubtful)[0]
        cause = f"in '{texts[row]}' the mark could be decimal or could group thousands"
        raise self.fault(row, column, cause, "Write decimal points, and no thousands marks.")

    def _refuse_stray_mark(self, column: int, texts: Sequence[str], mark: str, values: Array) -> None:
        """One 1,315 among values such as 1.32 is a slip of the finger, not a thousand."""
        thousands = np.array([cell_text.is_ambiguous(text) and mark not in text for text in texts], bool)
        others = np.abs(values[~thousands & np.isfinite(values)])
        if 0 < thousands.sum() < len(others) and np.abs(values[thousands]).min() > 100 * others.max():
            row = int(np.argmax(thousands))
            cause = f"'{texts[row]}' has another decimal mark than the rest of its column"
            raise self.fault(row, column, cause, f"Write it with '{mark}'.")


def read_table(path: Path, expected: Iterable[str] = (), sparse: bool = False) -> Sheet:
    """Read a table. The `expected` headings help to tell the heading row from titles above it.

    A `sparse` table may have no rows, or rows with no numbers.
    """
    hints = {cell_text.key_of(cell_text.split_heading(name)[0]) for name in expected}
    try:
        if is_workbook(read_head(path, 4)):
            records, findings = _best_sheet(path, hints)
            return _assemble(path, records, "", hints, findings, sparse)
        text = read_text(path)
        limits.TABLE_ROWS.check(text.content.count("\n") - 1, path)
        records, delimiter = layout.split_lines(text.lines, hints)
        return _assemble(path, records, delimiter, hints, list(text.findings), sparse)
    except SeisdeckError as error:
        raise error.within(path) from None


def _best_sheet(path: Path, hints: set[str]) -> tuple[list[Record], list[Finding]]:
    sheets = {
        name: [Record(line, row, layout.is_comment(row[0])) for line, row in enumerate(rows, 1) if any(row)]
        for name, rows in read_sheets(path).items()
    }
    filled = {name: records for name, records in sheets.items() if records}
    if len(filled) < 2:
        return next(iter(filled.values()), []), []
    name = max(filled, key=lambda name: max(layout.hint_count(row.cells, hints) for row in filled[name][:50]))
    message = f"{path.name} has {len(filled)} sheets, and only '{name}' was read"
    return filled[name], [Finding("info", message, "To use another, save it as a file.", Place(path.name))]


def _assemble(
    path: Path,
    records: Sequence[Record],
    delimiter: str,
    hints: set[str],
    findings: list[Finding],
    sparse: bool,
) -> Sheet:
    at = layout.find_heading(records, hints)
    body = [row for row in records[0 if at is None else at + 1 :] if not layout.is_rule(row.cells)]
    if at is None:
        heading = [str(number + 1) for number in range(max((len(row.cells) for row in body), default=0))]
    else:
        heading = records[at].cells
    names, units = [[cell_text.split_heading(cell)[part] for cell in heading] for part in (0, 1)]
    two_way = [cell_text.is_two_way(cell) for cell in heading]
    while body and layout.is_units_row(body[0].cells) and not any(map(cell_text.is_number, body[0].cells)):
        for column, cell in enumerate(body.pop(0).cells[: len(heading)]):
            units[column] = units[column] or cell_text.unit_among(cell)
            if two_way[column] is None:
                two_way[column] = cell_text.is_two_way(cell)
    body = [row for row in body if not row.comment and row.cells != heading]
    while not sparse and len(heading) > 1 and body and _is_footer(body[-1].cells):
        message = f"{path.name}: line {body.pop().line} is taken as a footer, and left out"
        findings.append(Finding("info", message, place=Place(path.name)))
    if not body and not sparse:
        raise SeisdeckError(
            "there are no rows of numbers", "Give a heading row, then one row for each value."
        )
    for row in body:
        if any(row.cells[len(heading) :]):
            cause = f"it has {len(row.cells)} cells under {len(heading)} headings"
            fix = "Remove the extra cells; in a comma-separated table, write decimal points."
            raise SeisdeckError(cause, fix, place=f"line {row.line}")
        row.cells.extend([""] * (len(heading) - len(row.cells)))
    typed = [" ".join(cell.split()) for cell in heading]
    return Sheet(path, [name or "" for name in names], units, body, delimiter, findings, typed, two_way)


def _is_footer(cells: Sequence[str]) -> bool:
    first = next(cell for cell in cells if cell)
    if cell_text.key_of(first) in ("total", "totals", "sum", "mean", "average"):
        return True
    return not cell_text.is_number(first) and sum(map(cell_text.is_number, cells)) < 2
