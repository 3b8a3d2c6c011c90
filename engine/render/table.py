"""A table as lines of text: ruled for paper, or compact for a screen."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.text import to_ascii

# What stands between two columns.
UNRULED, _RULED, _TIGHT = " ", " | ", "|"
_WIDEST_TEXT = 40


@dataclass(frozen=True)
class Laid:
    """`heading` is repeated on each page. `body` holds the lines of each row, subheadings included.

    `reminders` are the lines that restate each row's subheading, should a page start with that row.
    """

    heading: list[str]
    body: list[list[str]]
    closing: list[str]
    width: int
    reminders: list[list[str]]


def lay_out(
    table: Table, gap: str, clean: Callable[[str], str] = to_ascii, widest: int = _WIDEST_TEXT
) -> Laid:
    """All the columns side by side, however wide that is. Text longer than `widest` is wrapped."""
    columns = shown_columns(table)
    cells = [[clean(column.show(row.get(column.name))) for column in columns] for row in table.rows]
    ruled = gap != UNRULED
    widths = _widths(columns, cells, len(gap), clean, widest)
    left = [
        column.digits is None and any(isinstance(row.get(column.name), str) for row in table.rows[:50])
        for column in columns
    ]

    def line(texts: Sequence[str], sizes: Sequence[int] = widths) -> str:
        inner = gap.join(text.ljust(size) for text, size in zip(texts, sizes, strict=True))
        return gap.lstrip() + inner + gap.rstrip() if ruled else inner

    def aligned(texts: Sequence[str]) -> str:
        return line(
            [
                text if flush else text.rjust(size)
                for text, size, flush in zip(texts, widths, left, strict=True)
            ]
        )

    rule = (
        "+" + "+".join("-" * (size + len(gap) - 1) for size in widths) + "+"
        if ruled
        else " ".join("-" * size for size in widths)
    )
    heading = [rule] if ruled else []
    if any(column.group for column in columns):
        spans = [
            (name, sum(widths[at] + len(gap) for at in members) - len(gap))
            for name, members in _groups(columns)
        ]
        heading.append(
            line(
                [
                    clean(
                        name if ruled or not name else f"[{name}]" if len(name) + 2 <= size else name
                    ).center(size)
                    for name, size in spans
                ],
                [size for _, size in spans],
            )
        )
    heading += map(aligned, _stacked([clean(column.heading) for column in columns], widths, bottom=True))
    if any(column.unit for column in columns):
        heading.append(aligned([clean(f"({column.unit})") if column.unit else "" for column in columns]))
    body: list[list[str]] = []
    dividing, current, reminders = None, list[str](), list[list[str]]()
    for row, texts in zip(table.rows, cells, strict=True):
        lines = list(map(aligned, _stacked(texts, widths)))
        reminders.append(current)
        if table.divide_by and row.get(table.divide_by) != dividing:
            dividing = row.get(table.divide_by)
            named = next((f"{one.heading} " for one in table.columns if one.name == table.divide_by), "")
            room = len(rule) - (len(gap) + 1) * ruled
            words = [line([part], [room]) for part in textwrap.wrap(clean(f"{named}{dividing}"), room)]
            lines = [*([rule] if ruled and body else []), *words, *([rule] if ruled else []), *lines]
            current, reminders[-1] = [*words, *([rule] if ruled else [])], []
        body.append(lines)
    return Laid(
        [*heading, rule.replace("-", "=") if ruled else rule],
        body,
        [rule] if ruled else [],
        len(rule),
        reminders,
    )


def lay_out_within(table: Table, width: int, clean: Callable[[str], str] = to_ascii) -> list[Laid]:
    """Ruled parts no wider than `width`. The key columns stand in each part."""
    if not table.columns:
        return []
    for gap in (_RULED, _TIGHT):
        if (whole := lay_out(table, gap, clean)).width <= width:
            return [whole]
    keys, rest = (
        list(table.columns[: table.keys]),
        [one for one in table.columns[table.keys :] if not one.hidden],
    )

    def part(columns: list[Column]) -> Laid:
        return lay_out(
            replace(table, columns=keys + columns), _RULED, clean, widest=max(8, width // (2 + len(keys)) - 4)
        )

    pieces: list[list[Column]] = [[]]
    for _, members in _groups(rest):
        group = [rest[at] for at in members]
        for columns in [group] if part(group).width <= width else [[column] for column in group]:
            if pieces[-1] and part(pieces[-1] + columns).width > width:
                pieces.append([])
            pieces[-1] += columns
    return [part(columns) for columns in pieces]


def table_lines(table: Table, width: int) -> list[str]:
    """A whole table with its title and notes, unpaged."""
    lines = textwrap.wrap(to_ascii(table.title), width)
    for laid in lay_out_within(table, width) if table.rows else ():
        lines += [*laid.heading, *(line for row in laid.body for line in row), *laid.closing]
    return [*lines, *([] if table.rows else ["(no rows)"]), *note_lines(table, width)]


def note_lines(table: Table, width: int, clean: Callable[[str], str] = to_ascii) -> list[str]:
    return [line for note in table.notes for line in textwrap.wrap(clean(note), width)]


def shown_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if column.name != table.divide_by and not column.hidden]


def _groups(columns: Sequence[Column]) -> list[tuple[str, list[int]]]:
    runs = groupby(range(len(columns)), lambda at: columns[at].group or at)
    return [(name if isinstance(name, str) else "", list(members)) for name, members in runs]


def _widths(
    columns: Sequence[Column], cells: list[list[str]], gap: int, clean: Callable[[str], str], widest: int
) -> list[int]:
    widths = []
    for at, column in enumerate(columns):
        words = [*clean(column.heading).split(), clean(f"({column.unit})") if column.unit else " "]
        widths.append(min(widest, max(len(text) for text in [*words, *(row[at] for row in cells)])))
    for name, members in _groups(columns):
        while sum(widths[at] + gap for at in members) - gap < len(clean(name)) + 2 * bool(name) * (gap == 1):
            widths[min(members, key=widths.__getitem__)] += 1
    return widths


def _stacked(texts: Sequence[str], widths: Sequence[int], bottom: bool = False) -> list[Sequence[str]]:
    """One row of cells as lines, each cell wrapped to its width."""
    if all(len(text) <= width for text, width in zip(texts, widths, strict=True)):
        return [texts]
    wrapped = [textwrap.wrap(text, width) for text, width in zip(texts, widths, strict=True)]
    blanks = [[""] * (max(map(len, wrapped)) - len(lines)) for lines in wrapped]
    return list(
        zip(
            *(pad + lines if bottom else lines + pad for pad, lines in zip(blanks, wrapped, strict=True)),
            strict=True,
        )
    )
