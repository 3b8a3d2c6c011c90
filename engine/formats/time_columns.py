"""A table's column of travel times: which it is, one-way or two-way, and which rows hold no pick."""

from collections.abc import Sequence

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import ranges
from seisdeck.engine.formats.table_reader import Sheet

TWO_WAY = ("twt", "twtt", "two way time", "two way travel time", "time twt", "twt time")
ONE_WAY = ("owt", "owtt", "one way time", "one way travel time", "time owt", "owt time")


def require_times(sheet: Sheet, names: Sequence[str], two_way: bool) -> int:
    """The column under the first of these names. One of the way wanted comes before one of the other."""
    names = [*names, *TWO_WAY, *ONE_WAY]
    for name in names:
        columns = [column for column in sheet.find_all(name) if sheet.two_way[column] in (two_way, None)]
        if len(columns) == 1:
            return columns[0]
        if columns:
            return sheet.require(name)
    return sheet.require(*names)


def way_factor(sheet: Sheet, column: int, two_way: bool) -> tuple[float, list[Finding]]:
    """What turns a column's times into the way wanted, where its heading says that they are the other."""
    if sheet.two_way[column] in (two_way, None):
        return 1.0, []
    change = "one-way time, and is doubled" if two_way else "two-way time, and is halved"
    message = f"{sheet.path.name}: by its heading '{sheet.headings[column]}' is {change}"
    return 2.0 if two_way else 0.5, [Finding("info", message, place=Place(sheet.path.name))]


def unpicked(sheet: Sheet, column: int, times: Array) -> list[Finding]:
    """A finding that names the lines with a time of 0 or less. `times` may run through several columns."""
    lines = [sheet.records[row % len(sheet)].line for row in where(times <= 0)]
    if not lines:
        return []
    message = f"{sheet.path.name}: '{sheet.names[column]}' is 0 or less on line {ranges(lines)}"
    return [Finding("info", f"{message}, which is taken as no pick", place=Place(sheet.path.name))]
