"""Recognising a VELSPRED card deck."""

import re
from collections.abc import Sequence
from pathlib import Path

from seisdeck.engine.core.units import SURVEY_UNITS
from seisdeck.engine.formats.text_file import looks_like_text, read_text
from seisdeck.engine.formats.trace_file import read_head


def deck_units(path: Path) -> str | None:
    """The unit on the scales card, or None if the file is not a deck."""
    lines = read_text(path).lines if looks_like_text(read_head(path, 8192)) else [""]
    first = first_card(lines)
    card = lines[first + 1] if first + 1 < len(lines) else ""
    unit = card[:8].strip().lower()
    return unit if unit in SURVEY_UNITS and not re.search(r"[A-Za-z]{2}", card[8:]) else None


def first_card(lines: Sequence[str]) -> int:
    filled = next((at for at, line in enumerate(lines) if line.strip()), 0)
    # The survey's name may be blank, and then the first card with anything on it is the scales card.
    return filled - (filled > 0 and lines[filled][:8].strip().lower() in SURVEY_UNITS)
