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
_SPEED = re.compile(
    r"(?<![^\W_])(km|m|ft|feet)(?: ?/ ?s(?:ec)?|_(?:per_)?s|[ .·]?s\^?[-−]1|ps)(?![^\W_])", re.IGNORECASE
)
_TWO_WAY = re.compile(r"twtt?|(?<![a-z\d])(two|2)[\W_]?way", re.IGNORECASE)
_ONE_WAY = re.compile(r"owtt?(?!h)|(?<![a-z\d])(one|1)[\W_]?way", re.IGNORECASE)
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[{]([^()\[\]{}]*)[)\]}]")
_MISSING = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.ASCII)
_LARGEST = 1e15


def unit_of(text: str) -> str | None:
    """The unit that a word such as `[msec]` names."""
    return _UNITS.get(unicodedata.normalize("NFKC", text).strip(" ()[]{}.").lower().removeprefix("in "))


def is_two_way(text: str) -> bool | None:
    """Whether a heading says two-way time (True), one-way time (False), or neither."""
    two, one = bool(_TWO_WAY.search(text)), bool(_ONE_WAY.search(text))
    return None if two == one else two


def _words_beside_way(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", _ONE_WAY.sub(" ", _TWO_WAY.sub(" ", text)))


def unit_among(text: str) -> str | None:
    """The one unit in a remark such as `ms, TWT`. A velocity's is `m/s`, `km/s` or `ft/s`."""
    text = unicodedata.normalize("NFKC", text)
    if speed := _SPEED.search(text):
        return f"{unit_of(speed[1])}/s"
    words = _words_beside_way(text)
    # Beside another unit, a capital S names the shear wave.
    units = {unit_of(word) for word in words if word != "S"} - {None} or set(map(unit_of, words)) - {None}
    return units.pop() if len(units) == 1 else None


def is_remark(text: str) -> bool:
    """Whether a cell holds only what belongs under a heading: a unit, and one-way or two-way."""
    rest = _words_beside_way(_SPEED.sub("m", text))
    return all(unit_of(word) or word == "in" for word in rest) and bool(rest or is_two_way(text) is not None)


def split_heading(heading: str) -> tuple[str, str | None]:
    """A heading's name and unit: `Time (ms)`, `time_ms`, `Time / ms` and `Time (TWT) [ms]` are Time in ms."""
    heading = " ".join(heading.split()).strip(" *:")
    name, unit = heading, None
    for match in _BRACKETS.finditer(heading):
        if (found := unit_among(match[1])) or is_two_way(match[1]) is not None:
            name, unit = name.replace(match[0], "", 1), unit or found
    if unit:
        return name, unit
    speed = _SPEED.search(name)
    if speed and speed.start() and speed.end() == len(name):
        return name[: speed.start()].rstrip(" _/,").removesuffix(" in"), unit_among(speed[0])
    # In `Time S` the capital names the shear wave, not seconds.
    for suffix in (r"([^\W_]+)", r"([^\W_]+)[ _/,]+(?i:[to]wtt?|(?:two|one)[ _-]?way)"):
        last = re.fullmatch(r"(.+?)(?: in |[ _/,]+)" + suffix, name)
        if last and last[2] != "S" and unit_of(last[2]):
            return last[1], unit_of(last[2])
    return name, None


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
