"""What the words of a file's name say of its component and source."""

import re
from pathlib import PurePosixPath
from typing import TypeVar

Value = TypeVar("Value")

# Components count from 0: Z, X, Y.
COMPONENT_NAMES = {
    "z": 0,
    "v": 0,
    "vert": 0,
    "vertical": 0,
    "x": 1,
    "h1": 1,
    "n": 1,
    "north": 1,
    "inline": 1,
    "y": 2,
    "h2": 2,
    "e": 2,
    "east": 2,
    "crossline": 2,
}
SOURCE_NAMES = {"p": "P", "sv": "SV", "sh": "SH", "s": "S", "shr": "SHr", "sht": "SHt"}


def words_of(name: str) -> list[str]:
    return re.findall(r"h[12]|[a-z]+|\d+", PurePosixPath(name).stem.lower())


def named_in(name: str, meanings: dict[str, Value]) -> Value | None:
    return next((meanings[word] for word in reversed(words_of(name)) if word in meanings), None)
