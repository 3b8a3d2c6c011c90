"""What the cells of a table mean: headings with units, and numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

_UNIT_WORDS = {
    "s": "s sec secs second seconds",
    "ms": "ms msec msecs millisecond milliseconds",
    "us": "us μs usec microsecond microseconds",
    "m": "m meter meters metre metres",
    "km": "km kilometer kilometers kilometre kilometres",
    "ft": "ft foot feet",
    "cm": "cm",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_MISSING = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.ASCII)
_LARGEST = 1e15


def unit_of(text: str) -> str | None:
    """The unit that a word such as `[msec]` names."""
    return _UNITS.get(unicodedata.normalize("NFKC", text).strip(" ()[]{}.").lower().removeprefix("in "))


def split_heading(heading: str) -> tuple[str, str | None]:
    """A heading's name and unit: `Time (ms)`, `time_ms` and `Time / ms` all give ms."""
    heading = " ".join(heading.split()).strip(" *:")
    match = re.fullmatch(r"(.+?)\s*[(\[{]([^()\[\]{}]*)[)\]}]", heading)
    if match:
        units = [unit for word in re.split(r"[ ,]+", match[2]) if (unit := unit_of(word))]
        if units:
            return match[1], units[0]
    match = re.fullmatch(r"(.+?)(?: in |[ _/,]+)(\w+)", heading)
    # In `Time S` the capital names the shear wave, not seconds.
    if match and match[2] != "S" and unit_of(match[2]):
        return match[1], unit_of(match[2])
    return heading, None


def key_of(name: str) -> str:
    """A name without case, spaces or punctuation, for comparing headings."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def tidy(cell: str) -> str:
    """A number's text without what spreadsheets and word processors add to it."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").replace("\u200b", "")
    return cell.strip().removeprefix("'").removeprefix("=").strip('"')


def is_missing(cell: str) -> bool:
    return tidy(cell).lower() in _MISSING


def is_number(cell: str) -> bool:
    text = tidy(cell)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_ambiguous(text: str) -> bool:
    """Whether the one mark in a number, as in 1,318, could be decimal or could group thousands."""
    return bool(_PLAIN.fullmatch(text) and _GROUPED.fullmatch(text))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these numbers prove to be in use."""
    marks = set()
    for text in texts:
        grouped = _GROUPED.fullmatch(text)
        if _PLAIN.fullmatch(text):
            marks |= set() if grouped else {mark for mark in ".," if mark in text}
        elif grouped and (mark := grouped[2] or {".": ",", ",": "."}.get(grouped[1])):
            marks.add(mark)
    return marks


def to_number(text: str, mark: str) -> float | None:
    """The value, or None if it is no number. `mark` is the decimal mark, where the text leaves it open."""
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (is_ambiguous(text) and grouped[1] == mark):
        text = text.replace(grouped[1], "")
    elif not _PLAIN.fullmatch(text):
        return None
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) and abs(value) < _LARGEST else None
