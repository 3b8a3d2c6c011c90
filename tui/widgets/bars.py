"""The title bar, the key bar, and wrapped text."""

import textwrap
from collections.abc import Sequence

from seisdeck.engine.render.grid import BOLD, REVERSE, Grid


def paint_title(grid: Grid, left: str, right: str = "") -> None:
    right = grid.clean(right)
    grid.write(1, 0, left, room=grid.width - len(right) - 3)
    grid.write(max(0, grid.width - len(right) - 1), 0, right)
    grid.flags[:] = REVERSE


def paint_keys(grid: Grid, hints: Sequence[tuple[str, str]], kept: int = 2) -> None:
    """As many hints as fit. The last `kept` always show."""
    shown = list(hints)
    while len(shown) > kept and sum(len(key + label) + 3 for key, label in shown) - 1 > grid.width:
        del shown[-kept - 1]
    column = 1
    for key, label in shown:
        grid.write(column, 0, key, flags=BOLD)
        grid.write(column + len(key) + 1, 0, label)
        column += len(key + label) + 3


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    return [
        line
        for part in text.split("\n")
        for line in textwrap.wrap(part, max(10, width), subsequent_indent=indent) or [""]
    ]
