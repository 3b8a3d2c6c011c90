"""Finding the delimiter, the heading row and the cells of a table that people saved."""

import csv
import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from statistics import mean, mode
from typing import NamedTuple

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.formats.cells import is_number, is_remark, key_of, split_heading, unit_of

SPACES = " "
_LOOK_AHEAD = 300
_SPREADSHEET_ERROR = re.compile(r'#([¡¿]?[A-Z/0]+[!?]|N/?[ADV])"?([,;|\t]|\s+[-+.\d]|\s*$)')
_NAMES_TIME = re.compile("[to]wt|two|one", re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"|(?:\([^()\d]{1,30}\)|\[[^\[\]\d]{1,30}\]|\S)+')


class Record(NamedTuple):
    """One row's cells, with its line number. A `comment` began with `#`."""

    line: int
    cells: list[str]
    comment: bool = False


def split_lines(lines: Sequence[str], hints: Collection[str]) -> tuple[list[Record], str]:
    """The rows of a text table that are not blank, and their delimiter."""
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    declared = re.fullmatch(r'"?sep=(.)"?\W*', numbered[0][1], re.IGNORECASE) if numbered else None
    numbered = numbered[bool(declared) :]
    comments = {number for number, line in numbered if is_comment(line)}
    # A space in place of the mark keeps aligned columns aligned.
    bare = {number: line.replace("#", " ", 1) if number in comments else line for number, line in numbered}
    plain = [line for number, line in bare.items() if number not in comments]
    if not any(re.search(r"\d", line) for line in plain):
        comments, plain = set(), list(bare.values())
    named = [mark for line in plain[:1] for mark in ";|," if hint_count(_cells(line, mark), hints) > 2]
    delimiter = declared[1] if declared else named[0] if named else _delimiter(plain[-_LOOK_AHEAD:])
    if delimiter == SPACES:
        rows = _split_aligned(bare, comments, hints)
    else:
        rows = _split_delimited(bare, comments, delimiter)
    return [Record(line, cells, line in comments) for line, cells in rows.items() if any(cells)], delimiter


def is_comment(text: str) -> bool:
    """Whether a line or first cell begins with `#`, and is not a spreadsheet's error such as `#DIV/0!`."""
    text = text.lstrip(' "')
    return text.startswith("#") and not _SPREADSHEET_ERROR.match(text)


def hint_count(cells: Sequence[str], hints: Collection[str]) -> int:
    return sum(key_of(split_heading(cell)[0]) in hints for cell in cells)


def is_units_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip(" -()[]#")]
    # Split at spaces, `Depth (m) Time (TWT) (ms)` is mostly brackets, but they follow names.
    if (
        sum(
            not is_remark(name) and after.startswith(("(", "["))
            for name, after in pairwise(cells)
            if name.isalpha()
        )
        > 1
    ):
        return False
    # A bare `TWT (ms)` could be a heading, so it counts only where no cell names anything else.
    plain = sum(bool(unit_of(cell)) or (is_remark(cell) and not _NAMES_TIME.match(cell)) for cell in filled)
    return bool(filled) and (plain > len(filled) / 2 or all(map(is_remark, filled)))


def is_rule(cells: Sequence[str]) -> bool:
    return not re.search(r"[^-=_+:*\s]", "".join(cells))


def find_heading(records: Sequence[Record], hints: Collection[str]) -> int | None:
    """The row that names the most expected columns, or else the last row of words above the data."""
    head = records[:_LOOK_AHEAD]
    numbers = [sum(map(is_number, record.cells)) for record in head]
    usual = mode([count for count in numbers if count] or [1])
    runs = (at for at in range(len(head)) if all(count >= usual for count in numbers[at : at + 2]))
    first_data = next((at for at in runs if not head[at].comment), len(head))
    worded = [
        at
        for at, record in enumerate(head[:first_data])
        if not numbers[at] and not is_rule(record.cells) and not is_units_row(record.cells)
    ]
    wide = [at for at in worded if sum(map(bool, head[at].cells)) >= usual]
    return max(wide or worded, key=lambda at: (hint_count(head[at].cells, hints), at), default=None)


def _delimiter(lines: Sequence[str]) -> str:
    lines = [line for line in lines if re.search(r"\d", line)]

    def share_of_numbers(delimiter: str) -> float:
        rows = [_words(line) if delimiter == SPACES else _cells(line, delimiter) for line in lines]
        filled = [[cell for cell in cells if cell] for cells in rows]
        return mean([mean(map(is_number, cells)) if len(cells) > 1 else 0 for cells in filled] or [0])

    for delimiter in "\t;|":
        mixed = sum(bool(re.search(r"(^|\t) *[-\d.]+ +[-\d.]+\.\d", line)) for line in lines) > len(lines) / 2
        if share_of_numbers(delimiter) > 0.15 and not (delimiter == "\t" and mixed):
            return delimiter
    return "," if share_of_numbers(",") >= share_of_numbers(SPACES) else SPACES


def _words(line: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(line)]


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except (csv.Error, ValueError):
        cells = line.split(delimiter)
    return [cell.strip() for cell in (_rejoined(cells, delimiter) if "(" in line or "[" in line else cells)]


def _rejoined(cells: Sequence[str], delimiter: str) -> list[str]:
    """Cells, with a heading such as `Time (ms, TWT)` made whole where it was typed without quotes."""
    whole: list[str] = []
    for cell in cells:
        if whole and re.search(r"[(\[][^)\]]*$", whole[-1]) and re.match(r"[^(\[]*[)\]]", cell):
            whole[-1] += f"{delimiter} {cell}"
        else:
            whole.append(cell)
    return whole


def _split_delimited(lines: dict[int, str], comments: set[int], delimiter: str) -> dict[int, list[str]]:
    rows: dict[int, list[str]] = {}
    opens = re.compile(f'(?:^|{re.escape(delimiter)})"(?:[^"]|"")*$')
    pending, first = "", 0
    for number, line in lines.items():
        # A quoted cell, such as a wrapped heading, may run over several lines.
        pending, first = (f"{pending} {line}", first) if pending else (line, number)
        if number in comments or pending.count('"') % 2 == 0 or not opens.search(pending):
            rows[first], pending = _cells(pending, delimiter), ""
        elif number - first > 20:
            break
    if pending:
        raise SeisdeckError("a quotation mark is never closed", "Close or remove it.", place=f"line {first}")
    # Tabs used for alignment leave empty cells that are no columns.
    if delimiter == "\t" and len({sum(map(bool, cells)) for cells in rows.values()} - {0, 1}) == 1:
        return {number: [cell for cell in cells if cell] for number, cells in rows.items()}
    return rows


def _split_aligned(lines: dict[int, str], comments: set[int], hints: Collection[str]) -> dict[int, list[str]]:
    """Cells set apart by spaces. Where words and cells differ in number, position decides."""
    rows = {number: _words(line) for number, line in lines.items()}
    records = [Record(number, cells, number in comments) for number, cells in rows.items()]
    heading = find_heading(records, hints)
    if heading is None:
        return rows
    top = records[heading].line
    below = [record for record in records[heading + 1 :] if not record.comment]
    body = [record.line for record in below if any(map(is_number, record.cells))]
    widths = {len(rows[number]) for number in body}
    wide = {number: re.split(r"\s{2,}|\t", line.strip()) for number, line in lines.items()}
    if not body or all(len(wide[number]) == len(wide[top]) > 1 for number in body):
        return wide
    for headings in (rows[top], wide[top], _join_words(rows[top], hints)):
        if widths == {len(headings)}:
            return {**rows, top: headings}
    table = {record.line: lines[record.line].expandtabs() for record in [records[heading], *below]}
    edges = _column_edges(table[top], [table[number] for number in body])
    if len(edges) - 1 < min(widths) and len(edges) - 1 != len(_join_words(rows[top], hints)):
        cause = "the headings cannot be matched to the columns under them"
        fix = "Line them up, or separate the cells with commas or tabs."
        raise SeisdeckError(cause, fix, place=f"line {top}")
    return rows | {
        number: [line[left:right].strip() for left, right in pairwise(edges)]
        for number, line in table.items()
        if number == top or number in body or is_units_row(rows[number])
    }


def _join_words(words: Sequence[str], hints: Collection[str]) -> list[str]:
    """Headings from words: known phrases are joined, and a bracketed unit joins its name."""
    headings: list[str] = []
    at = 0
    while at < len(words):
        size = next((size for size in (4, 3, 2) if hint_count([" ".join(words[at : at + size])], hints)), 1)
        phrase = " ".join(words[at : at + size])
        if headings and phrase.startswith(("(", "[")):
            headings[-1] += " " + phrase
        else:
            headings.append(phrase)
        at += size
    return headings


def _column_edges(heading: str, body: Sequence[str]) -> list[int]:
    """Character positions that part the columns: gutters that run through the heading and every row."""
    width = max(map(len, [heading, *body]))
    data = {at for line in body for at, letter in enumerate(line) if letter != " "}
    named = {at for at, letter in enumerate(heading) if letter != " "}
    ink = "".join("x" if at in data or at in named else " " for at in range(width))
    spans = [list(match.span()) for match in re.finditer("x+", ink)]

    def gap(at: int) -> float:
        return spans[at + 1][0] - spans[at][1] if 0 <= at < len(spans) - 1 else float("inf")

    def is_stray(at: int) -> bool:
        """A word of a heading or of a name; an empty column stands further off."""
        inside = set(range(*spans[at]))
        return not (inside & data and inside & named) and min(gap(at - 1), gap(at)) == 1

    while (stray := next(filter(is_stray, range(len(spans))), None)) is not None:
        left = stray - 1 if gap(stray - 1) < gap(stray) else stray
        spans[left : left + 2] = [[spans[left][0], spans[left + 1][1]]]
    return [0, *(span[0] for span in spans[1:]), width]
