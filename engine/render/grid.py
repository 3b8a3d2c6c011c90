"""A picture made of characters, which screens and printed pages both take."""

import unicodedata
from collections.abc import Iterator

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.text import printable, shorten, to_ascii

DEFAULT = -1
BOLD, REVERSE = 1, 2
RED = 1
# Terminal colours that can be read on both dark and light backgrounds.
PALETTE = (6, 5, 2, 4)
BRAILLE = 0x2800
DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])


def colour_of(number: int) -> int:
    """The terminal colour of a series or overlay. Negative numbers are warnings."""
    return RED if number < 0 else PALETTE[number % len(PALETTE)]


class Grid:
    """Cells of one character, with a terminal colour number for ink and paper, and style flags.

    A `plain` grid holds only ASCII. Whatever is put outside the grid is dropped.
    """

    def __init__(self, width: int, height: int, plain: bool) -> None:
        self.width, self.height, self.plain = max(0, width), max(0, height), plain
        self.cells = np.zeros((4, self.height, self.width), np.int32)
        self.codes, self.ink, self.paper, self.flags = self.cells
        self.codes[:], self.ink[:], self.paper[:] = ord(" "), DEFAULT, DEFAULT

    def clean(self, text: str) -> str:
        """Text in which each character takes one cell."""
        if self.plain or text.isascii():
            return to_ascii(text)
        return "".join(
            "?" if unicodedata.east_asian_width(letter) in "WF" or unicodedata.combining(letter) else letter
            for letter in unicodedata.normalize("NFC", printable(text))
        )

    def write(
        self, column: int, row: int, text: str, ink: int = DEFAULT, flags: int = 0, room: int | None = None
    ) -> None:
        text = shorten(
            self.clean(text), self.width - column if room is None else min(room, self.width - column)
        )
        if 0 <= row < self.height and column >= 0 and text:
            span = row, slice(column, column + len(text))
            self.codes[span] = [ord(letter) for letter in text]
            self.ink[span], self.paper[span], self.flags[span] = ink, DEFAULT, flags

    def rule(self, column: int, row: int, fancy: str, count: int = 1, down: bool = False) -> None:
        """A run of one line-drawing character."""
        letter = {"─": "-", "│": "|"}.get(fancy, "+") if self.plain else fancy
        rows, columns = (count, 1) if down else (1, count)
        if row >= 0 and column >= 0:
            self.codes[row : row + max(0, rows), column : column + max(0, columns)] = ord(letter)

    def paste(self, column: int, row: int, other: "Grid") -> None:
        target = self.cells[:, row : row + other.height, column : column + other.width]
        target[:] = other.cells[:, : target.shape[1], : target.shape[2]]

    def copy(self) -> "Grid":
        twin = Grid(self.width, self.height, self.plain)
        twin.paste(0, 0, self)
        return twin

    def lines(self) -> list[str]:
        return [self._text(row).rstrip() for row in range(self.height)]

    def runs(self, row: int) -> Iterator[tuple[str, int, int, int]]:
        """A row as stretches of one style: (text, ink, paper, flags)."""
        text, styles = self._text(row), self.cells[1:, row]
        starts = [0, *(np.flatnonzero((styles[:, 1:] != styles[:, :-1]).any(axis=0)) + 1).tolist()]
        for start, end, style in zip(
            starts, [*starts[1:], self.width], styles[:, starts].T.tolist(), strict=True
        ):
            yield text[start:end], style[0], style[1], style[2]

    def _text(self, row: int) -> str:
        return self.codes[row].astype("<u4").tobytes().decode("utf-32-le")


def dots_to_codes(dots: Array) -> Array:
    """Braille characters for an array of dots four to a row and two to a column."""
    cells = dots.reshape(dots.shape[0] // 4, 4, dots.shape[1] // 2, 2)
    bits = (cells * DOT_BITS[None, :, None, :]).sum(axis=(1, 3))
    return np.where(bits, BRAILLE + bits, ord(" "))
