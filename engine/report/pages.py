"""Setting notes and tables as pages of monospaced lines."""

import re
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable

from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.text import escaped, to_ascii
from seisdeck.engine.core.views import Chart, Section
from seisdeck.engine.render.table import lay_out_within, note_lines
from seisdeck.engine.report.contents import Notes, Part

_SQUEEZE = 0.75  # the share of its height at which a plot is still as easy to read
_WORD = re.compile(r"\w+")


class Pages:
    """Lines, broken into pages of `height`. `spell` turns any text into what the page can print."""

    def __init__(self, width: int, height: int, spell: Callable[[str], str] = to_ascii) -> None:
        self.width, self.height, self.spell = width, height, spell
        self.pages: list[list[str]] = []
        self.headings: list[str] = []
        self.heading = "answer"
        self._pending = ""

    @property
    def room(self) -> int:
        return self.height - len(self.pages[-1]) if self.pages else 0

    def turn(self) -> None:
        if not self.pages or self.pages[-1]:
            self.pages.append([])
            self.headings.append(self.heading)

    def start_part(self, part: Part) -> None:
        """Parts run on. One that starts within a page is announced there, above its first block."""
        self.heading = self._pending = part.heading

    def add_plot(self, view: Section | Chart, lines: int) -> None:
        """Draw a plot in exactly this many lines."""
        raise NotImplementedError

    def place_plot(self, view: Section | Chart, lines: int) -> None:
        """A plot of this many lines, or a little fewer if that saves turning the page."""
        self.start_block(int(_SQUEEZE * lines))
        self.add_plot(view, min(lines, self.room))

    def start_block(self, lines: int) -> None:
        """Leave a gap, or turn the page if that many lines would not fit after it."""
        gap = ["", f"== {self._pending.upper()} ".ljust(self.width, "="), ""] if self._pending else ["", ""]
        self._pending = ""
        if self.room < min(lines, self.height) + len(gap):
            self.turn()
        if self.pages[-1]:
            self.pages[-1] += gap
        else:
            self.headings[-1] = self.heading

    def add(self, lines: list[str]) -> None:
        for line in lines:
            if self.room < 1:
                self.turn()
            self.pages[-1].append(line.rstrip())

    def add_notes(self, notes: Notes) -> None:
        self.start_block(4)
        self.add([notes.title.upper(), "-" * len(notes.title)])
        margin = max((len(label) for label, _ in notes.items), default=0) + 2
        for label, text in notes.items:
            first, rest = label.ljust(margin), " " * margin
            self.add(
                textwrap.wrap(
                    self.spell(text),
                    self.width,
                    initial_indent=first,
                    subsequent_indent=rest,
                    break_on_hyphens=False,
                )
            )

    def add_table(self, table: Table) -> None:
        """A table, in parts if it is wide, with its title and headings on each page that it reaches."""
        parts = lay_out_within(table, self.width, self.spell) if table.rows else []
        notes = note_lines(table, self.width, self.spell)

        def title(remark: str) -> list[str]:
            return textwrap.wrap(self.spell(table.title) + remark, self.width)

        if not parts:
            self.start_block(2 + len(notes))
            self.add([*title(""), "(no rows)"])
        for number, laid in enumerate(parts, 1):
            remark = f" (part {number} of {len(parts)})" if len(parts) > 1 else ""
            whole = len(laid.heading) + sum(map(len, laid.body)) + len(notes) + 3
            self.start_block(whole if whole < self.height // 2 else len(laid.heading) + 8)
            self.add([*title(remark), *laid.heading])
            for row, reminder in zip(laid.body, laid.reminders, strict=True):
                if self.room < len(row) + 1:
                    self.add(laid.closing)
                    self.turn()
                    self.add([*title(f"{remark} (continued)"), *laid.heading, *reminder])
                    row = row[1:] if row[:1] == laid.closing else row
                self.add(row)
            self.add(laid.closing)
        self.add(notes)


def distinct_ascii(items: Iterable[object]) -> Callable[[str], str]:
    """A spelling in ASCII that escapes those words of these tables which romanising would make alike."""
    words = {
        word
        for table in items
        if isinstance(table, Table)
        for text in {
            table.title,
            *(cell for row in table.rows for cell in row.values() if isinstance(cell, str)),
        }
        for word in _WORD.findall(text)
    }
    counts = Counter(map(to_ascii, words))
    alike = {word: escaped(word) for word in words if counts[to_ascii(word)] > 1}
    if not alike:
        return to_ascii
    return lambda text: to_ascii(_WORD.sub(lambda word: alike.get(word[0], word[0]), text))
