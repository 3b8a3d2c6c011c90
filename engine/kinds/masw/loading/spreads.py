"""Records by the spread that they were shot into, and each record's traces by the side of the shot."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.traces import Gather, Line

# Fewer geophones than this cannot tell a ridge from noise.
FEWEST_CHANNELS = 6
# Spreads are one if their ends are within this share of their length.
_SAME_SPREAD = 0.02


def spreads_of(line: Line) -> dict[float, list[int]]:
    """The records of each position of the spread, by its middle, in order along the line."""
    positions = Geometry.of(line.headers).receiver_x
    spreads: dict[tuple[float, float], list[int]] = {}
    for number, rows in enumerate(line.groups):
        first, last = float(positions[rows].min()), float(positions[rows].max())
        slack = _SAME_SPREAD * (last - first)
        alike = (ends for ends in spreads if max(abs(ends[0] - first), abs(ends[1] - last)) <= slack)
        spreads.setdefault(next(alike, (first, last)), []).append(number)
    middles: dict[float, list[int]] = {}
    for ends in sorted(spreads, key=sum):
        middles.setdefault(round(sum(ends) / 2, 6), []).extend(spreads[ends])
    return middles


def sides_of(gather: Gather) -> list[Array]:
    """The live traces on each side of the shot that has any, nearest first. One at the shot is left out."""
    offsets, live = gather.headers["offset"], np.ptp(gather.samples, axis=1) > 0
    at_shot = np.ptp(offsets) / len(offsets) / 4
    sides = [np.flatnonzero(live & (sign * offsets > at_shot)) for sign in (-1, 1)]
    return [rows[np.argsort(np.abs(offsets[rows]), kind="stable")] for rows in sides if len(rows)]
