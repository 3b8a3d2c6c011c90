"""What a crew calls its blows."""

import re

from seisdeck.engine.core.errors import SeisdeckError

ADVICE = 'Name each blow P, S+ or S- (or S, if the plank is struck from one side), as in ["P", "S+", "S-"].'
_VERTICAL = re.compile(r"p|v|z|vert(ical)?|pwave|plate|down")
_SIDES = dict.fromkeys(("+", "l", "left", "1", "a", "n", "north", "e", "east", "pos"), 1) | dict.fromkeys(
    ("-", "r", "right", "2", "b", "s", "south", "w", "west", "neg"), -1
)


def blow_named(name: str) -> tuple[str, int]:
    """A blow's wave, P or S, and its side: 1 and -1 are opposed, and 0 has no opposite."""
    plain = re.sub(r"[\s_()]|(?<=\w)-(?=\w)", "", name.lower().replace("−", "-").replace("–", "-"))
    if _VERTICAL.fullmatch(plain):
        return "P", 0
    if plain in _SIDES and plain != "s" and not plain.isdigit():
        return "S", _SIDES[plain]
    for stem in ("shear", "swave", "sh", "s"):
        if plain.startswith(stem) and (side := plain.removeprefix(stem)) in ("", *_SIDES):
            return "S", _SIDES.get(side, 0)
    raise SeisdeckError(f"'{name}' is no name for a blow", ADVICE)
