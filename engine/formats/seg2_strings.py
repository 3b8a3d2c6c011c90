"""The numbers and words in SEG-2's keyword strings."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from seisdeck.engine.core.arrays import Array

Strings = dict[str, str]

DEAD_CODE = 2
_SEISMIC_CODE, _DUMMY_CODE = 1, 3
# SEG-Y's trace identification codes. DEAD, UPHOLE and TEST_DATA are standard; the rest are makers' words.
_TYPE_CODES = {
    "DEAD": DEAD_CODE,
    "TIMEBREAK": 4,
    "TRIGGER": 4,
    "UPHOLE": 5,
    "SWEEP": 6,
    "PILOT": 6,
    "TIMING": 7,
    "WATERBREAK": 8,
    "TEST": _DUMMY_CODE,
    "DUMMY": _DUMMY_CODE,
    "AUX": _DUMMY_CODE,
}
_COMPONENT_CODES = ((12, "VERTICAL", "Z"), (14, "INLINE", "X"), (13, "CROSSLINE", "Y"))
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(E[-+]?[0-9]+)?")
_UNIT = re.compile(r"(?<=[0-9.])(DB|M|FT)$")
_LARGEST = 1e15


def numbers(text: str, listed: bool = False) -> list[float]:
    """The numbers that a string starts with; none if it cannot be read.

    A lone comma between digits is a decimal mark, unless the word has a point or commas are known
    to be `listed`. Other commas, and semicolons, separate values.
    """
    values: list[float] = []
    for word in text.upper().replace(";", " ").split():
        bare = _UNIT.sub("", word.rstrip(","))
        parts = bare.split(",") if listed or has_list(bare) else [bare.replace(",", ".")]
        if not all(_NUMBER.fullmatch(part) for part in parts):
            if re.search("[0-9]", word):
                return []
            if bare:
                break
            continue
        values += map(float, parts)
    return values if all(abs(value) < _LARGEST for value in values) else []


@lru_cache(4096)
def has_list(text: str) -> bool:
    """Whether a string has commas within a word that cannot be decimal marks."""
    words = [word.rstrip(",") for word in text.replace(";", " ").split()]
    return any(word.count(",") > 1 or ("," in word and "." in word) for word in words)


@lru_cache(4096)  # most strings are the same on every trace
def first_number(text: str) -> float:
    return next(iter(numbers(text)), np.nan)


def column(traces: Sequence[Strings], key: str, default: float = np.nan) -> Array:
    """Each trace's value for a keyword, or `default` where it has none that can be read."""
    values = np.array([first_number(strings.get(key, "")) for strings in traces], float)
    return np.where(np.isnan(values), default, values)


def trace_codes(traces: Sequence[Strings]) -> Array:
    """SEG-Y's trace identification codes. A record of nothing but test data is read as seismic."""
    codes = np.array([_trace_code(strings) for strings in traces], int)
    return np.full(len(codes), _SEISMIC_CODE) if (codes == _DUMMY_CODE).all() else codes


def is_geophone(codes: Array) -> Array:
    return ~np.isin(codes, list(_TYPE_CODES.values()))


def _trace_code(strings: Strings) -> int:
    return _code_of(*[strings.get(key, "") for key in ("TRACE_TYPE", "RECEIVER", "REGISTRATION_DIRECTION")])


@lru_cache(256)
def _code_of(*texts: str) -> int:
    kind, sensor, direction = (re.sub("[^A-Z]", "", text.upper()) for text in texts)
    by_type = [code for word, code in _TYPE_CODES.items() if word in kind]
    by_sensor = [code for code, word, letter in _COMPONENT_CODES if word in sensor or direction == letter]
    return [*by_type, *by_sensor, _SEISMIC_CODE][0]
