"""One line of text being typed."""

from seisdeck.engine.core.text import printable
from seisdeck.engine.render.grid import BOLD, REVERSE, Grid


class LineEditor:
    """The text starts selected, so that typing replaces it and an arrow key keeps it."""

    def __init__(self, text: str = "") -> None:
        self.text, self.position, self.selected = text, len(text), bool(text)

    def insert(self, text: str) -> None:
        if self.selected:
            self.text, self.position, self.selected = "", 0, False
        self.text = self.text[: self.position] + printable(text) + self.text[self.position :]
        self.position += len(text)

    def press(self, key: str) -> None:
        moves = {"left": self.position - 1, "right": self.position + 1, "home": 0, "end": len(self.text)}
        if len(key) == 1 or key == "space":
            self.insert(" " if key == "space" else key)
        elif key in moves:
            self.position, self.selected = min(max(moves[key], 0), len(self.text)), False
        elif key == "ctrl+u" or (self.selected and key in ("backspace", "delete")):
            self.text, self.position, self.selected = "", 0, False
        elif key == "delete" or (key == "backspace" and self.position):
            self.position -= key == "backspace"
            self.text = self.text[: self.position] + self.text[self.position + 1 :]

    def paint(self, grid: Grid, row: int, label: str) -> None:
        grid.write(1, row, label, flags=BOLD)
        column = len(grid.clean(label)) + 2
        cursor = len(grid.clean(self.text[: self.position]))
        skipped = max(0, column + cursor + 4 - grid.width)
        grid.write(column, row, grid.clean(self.text)[skipped:], flags=REVERSE if self.selected else 0)
        grid.flags[row : row + 1, column + cursor - skipped : column + cursor - skipped + 1] = REVERSE
