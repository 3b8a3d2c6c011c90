"""Tables: the results that stages return, and one of the four kinds of view."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

Row = Mapping[str, Any]
Cell = float | int | str | bool | None


def plain(value: Any) -> Cell:
    """A value as JSON can hold it: NumPy scalars unwrapped, NaN and infinity as None."""
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class Column:
    """`name` is the key in JSON and CSV; the rest says how the column is shown.

    Shown values are multiplied by `scale`, so seconds can appear as milliseconds. Neighbouring
    columns with one `group` share a spanning heading. A `hidden` column goes only to JSON and CSV, as when
    it repeats another.
    """

    name: str
    heading: str
    unit: str = ""
    digits: int | None = None
    scale: float = 1.0
    group: str = ""
    hidden: bool = False

    def show(self, value: Any) -> str:
        value = plain(value)
        if value is None:
            return "-"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str) or (self.digits is None and isinstance(value, int)):
            return str(value)
        if self.digits is None:
            return f"{value * self.scale:.7g}"
        if self.name.endswith("error") and 0 < value * self.scale < 0.5 * 10.0**-self.digits:
            return f"<{10.0**-self.digits:.{self.digits}f}"  # 0 would claim that it is exact
        return f"{value * self.scale:z.{self.digits}f}"


def milliseconds(name: str, heading: str, digits: int = 1, group: str = "") -> Column:
    """A column that holds seconds and shows milliseconds."""
    return Column(name, heading, "ms", digits, 1000.0, group)


@dataclass(frozen=True)
class Table:
    """Rows under named columns. A row may leave out a column: that value is missing.

    The first `keys` columns identify a row, and are repeated when a wide table is printed in parts.
    Where the row value named by `divide_by` changes, it is shown as a subheading. A `bulk` table
    is for other programs: it goes to JSON and CSV, and is not printed.
    """

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    keys: int = 1
    divide_by: str = ""
    bulk: bool = False

    def records(self) -> list[dict[str, Cell]]:
        """The rows with every column present, as plain Python values."""
        return [{column.name: plain(row.get(column.name)) for column in self.columns} for row in self.rows]

    def only(self, names: Iterable[str], **changes: Any) -> "Table":
        """The same table with just these columns."""
        by_name = {column.name: column for column in self.columns}
        return replace(self, columns=[by_name[name] for name in names], **changes)

    def where(self, name: str, value: Any) -> "Table":
        """The rows in which one column has this value."""
        return replace(self, rows=[row for row in self.rows if row.get(name) == value])


def rows_of(**columns: Any) -> list[dict[str, Any]]:
    """Rows from equal-length columns. A single value is repeated down its column."""
    count = max(len(values) for values in columns.values() if np.ndim(values))
    lists = [
        np.asarray(values).tolist() if np.ndim(values) else [values] * count for values in columns.values()
    ]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]
