"""The VELSPRED card deck of 1972. Columns count from 1, as on a card."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.units import SURVEY_UNITS, Units
from seisdeck.engine.formats.card_deck import first_card
from seisdeck.engine.kinds.probe.model import Probe, Reflection

_FIELD, _PER_CARD = 7, 10


def read_deck(path: Path, lines: Sequence[str], units: Units) -> list[Probe]:
    """Every probe of every survey in a deck, with lengths converted to `units`."""
    cards = _Cards(path, lines)
    probes: list[Probe] = []
    while not cards.at_end() and not cards.take_mark():
        area = cards.next("a survey card")[:64].strip()
        unit = cards.next("the scales card")[:8].strip().lower()
        if unit not in SURVEY_UNITS:
            raise cards.fault(f"the unit is '{unit}'", "Write m, km or ft.", 1, 8)
        while not cards.at_end() and not cards.take_mark():
            probes.append(_probe(cards, area, units.scale_from(unit), len(probes) + 1))
            if not cards.at_end() and not cards.take_mark():
                cards.next("EOF")
                fix = "Check the numbers of reflections and points above, or add an EOF card."
                raise cards.fault("the probe should have ended here", fix)
    if not probes:
        raise SeisdeckError("the deck holds no probe", "Add a probe card and its reflections.", file=path)
    return probes


def _probe(cards: "_Cards", area: str, scale: float, position: int) -> Probe:
    card = cards.next("a probe card")
    name = card[64:80].strip() or card[:64].strip() or str(position)
    cards.next("the counts card")
    count, interval = cards.count(1, 2, "reflections"), cards.number(6, 11, 2) * scale
    if not interval > 0:
        raise cards.fault("the station interval is missing, or not above zero", "Punch it here.", 6, 11)
    deviations = cards.number(15, 16, 0)
    reflections = []
    for number in range(1, count + 1):
        cards.next(f"reflection {number}")
        points, t0 = cards.count(1, 3, "points"), cards.number(4, 10, 3)
        stations = cards.values(points, f"the stations of reflection {number}")
        times = cards.values(points, f"the times of reflection {number}", positive=True)
        reflections.append(Reflection(number, t0 if t0 > 0 else None, stations, stations * interval, times))
    return Probe(name, cards.path.name, reflections, interval, deviations if deviations > 0 else None, area)


class _Cards:
    """A card reader: `next` takes a card, and the other methods read fields from it."""

    def __init__(self, path: Path, lines: Sequence[str]) -> None:
        self.path, self.lines, self.taken = path, list(lines), first_card(lines)
        while self.lines and not self.lines[-1].strip():
            self.lines.pop()

    def at_end(self) -> bool:
        return self.taken >= len(self.lines)

    def take_mark(self) -> bool:
        """Take the next card, blank ones aside, if it is an end mark."""
        at = next(at for at in range(self.taken, len(self.lines)) if self.lines[at].strip())
        mark = self.lines[at][:72].strip().upper()
        if mark in ("EOF", "EOR"):
            self.taken = at + 1 if mark == "EOF" else len(self.lines)
        return mark in ("EOF", "EOR")

    def next(self, wanted: str) -> str:
        if self.at_end():
            raise self.fault(f"the deck is cut short: {wanted} should follow", "Add the missing cards.")
        self.taken += 1
        return self.lines[self.taken - 1]

    def fault(self, cause: str, fix: str, first: int = 0, last: int = 0) -> SeisdeckError:
        place = f"line {self.taken}" + (f", columns {first}-{last}" if first else "")
        return SeisdeckError(cause, fix, file=self.path, place=place)

    def number(self, first: int, last: int, decimals: int) -> float:
        """A Fortran F field: without a point, its last digits are decimals. NaN if it is blank."""
        text = self.lines[self.taken - 1][first - 1 : last].strip()
        if text and not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", text, re.ASCII):
            fix = "Correct it, and check the columns and the counts above."
            raise self.fault(f"'{text}' is not a number", fix, first, last)
        return math.nan if not text else float(text) if "." in text else int(text) / 10**decimals

    def count(self, first: int, last: int, what: str) -> int:
        value = self.number(first, last, 0)
        if not value >= 0 or value != int(value):
            raise self.fault(f"the number of {what} is missing", "Punch it, right-justified.", first, last)
        return int(value)

    def values(self, count: int, what: str, positive: bool = False) -> Array:
        found = []
        for at in range(count):
            first = at % _PER_CARD * _FIELD + 1
            if first == 1:
                self.next(what)
            found.append(self.number(first, first + _FIELD - 1, 3))
            if math.isnan(found[-1]) or (positive and found[-1] <= 0):
                cause = f"value {at + 1} of {what} is missing{', or not above zero' * positive}"
                raise self.fault(cause, "Punch it, or lower the number of points.", first, first + _FIELD - 1)
        return np.array(found)
