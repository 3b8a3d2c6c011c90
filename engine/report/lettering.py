"""Text in any script on a PDF page, with the fonts that this computer has."""

import re
import unicodedata
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from seisdeck.engine.core.text import escaped, printable

_MONOSPACED, _PROPORTIONAL = "DejaVu Sans Mono", "DejaVu Sans"
_CELL = 1233 / 2048  # the width of a letter of the monospaced font, in ems
# Follows a letter that is two cells wide, so that a line's length is its width.
_SECOND_CELL = "\0"


@cache
def _letters_of(family: str) -> frozenset[int]:
    try:
        wanted = font_manager.FontProperties(family=[family])
        return frozenset(font_manager.get_font(font_manager.findfont(wanted)).get_charmap())
    except (OSError, RuntimeError, ValueError):
        return frozenset()


@cache
def _family_with(letter: str) -> str | None:
    # Asked for a family with no regular weight, matplotlib complains on the terminal.
    fonts = font_manager.fontManager.ttflist
    regular = (font for font in fonts if font.style == "normal" and font.weight in (400, "normal"))
    # A last-resort font has the same box for every letter of a script.
    others = sorted({font.name for font in regular if not re.match("Last ?Resort|cm|STIXNonUni", font.name)})
    families = (_MONOSPACED, _PROPORTIONAL, *others)
    return next((family for family in families if ord(letter) in _letters_of(family)), None)


def _legible(text: str) -> str:
    letters = unicodedata.normalize("NFC", printable(text))
    return "".join(letter if _family_with(letter) else escaped(letter) for letter in letters)


def _families(text: str, first: str) -> list[str]:
    return list(dict.fromkeys([first, *filter(None, map(_family_with, text))]))


def in_cells(text: str) -> str:
    """Text for `draw_line`, one character to a cell. A letter that no font has is escaped."""
    if text.isascii():
        return printable(text)
    return "".join(
        letter + _SECOND_CELL * (unicodedata.east_asian_width(letter) in "WF") for letter in _legible(text)
    )


def _keeps_its_cell(letter: str) -> bool:
    if letter.isascii():
        return letter != _SECOND_CELL
    flows = unicodedata.bidirectional(letter) in ("R", "AL", "AN", "NSM")
    return _family_with(letter) == _MONOSPACED and not flows


def draw_line(figure: Figure, left: float, baseline: float, line: str, points: float) -> None:
    """Draw a monospaced line. Words in other fonts, or written from the right, are placed on their own."""
    marks = "".join("x" if not _keeps_its_cell(letter) else " " if letter == " " else "." for letter in line)
    cell = _CELL * points / 72 / figure.get_figwidth()
    for run in re.finditer("x+( x+)*", marks):
        words = line[run.start() : run.end()].replace(_SECOND_CELL, "")
        figure.text(left + run.start() * cell, baseline, words, family=_MONOSPACED, size=points)
    rest = "".join(" " if mark == "x" else letter for letter, mark in zip(line, marks, strict=True))
    figure.text(left, baseline, rest, family=_MONOSPACED, size=points)


def find_fonts(figure: Figure) -> None:
    """Give each text of a page the fonts that its letters need, or else escape them."""
    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            words = "\n".join(map(_legible, text.get_text().split("\n")))
            first = _MONOSPACED if _MONOSPACED in text.get_fontfamily() else _PROPORTIONAL
            text.set(text=words, fontfamily=_families(words, first))
