"""First-arrival times along a line, and the straight branches that they fall into.

Times are seconds from the shot. Lengths are in any one unit, and slownesses in seconds per that unit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisdeck.engine.core.arrays import Array


@dataclass(frozen=True)
class Side:
    """The traces on one side of a shot: `rows` of the picks, nearest first. Forward is toward +x."""

    shot: int
    direction: int
    source_x: float
    rows: Array
    distances: Array

    @property
    def name(self) -> str:
        return "forward" if self.direction > 0 else "reverse"


@dataclass(frozen=True, kw_only=True)
class TravelTimes:
    """One element for each trace, picked or not. NaN is no pick, no error, or no elevation.

    `source_x` and `receiver_x` are positions along the line, and `source_z` and `receiver_z` elevations.
    `shots` are the rows of each shot, and `periods` their dominant periods in seconds. `offsets` are the true
    horizontal distances, for stations that may lie off the line.
    """

    source_x: Array
    receiver_x: Array
    source_z: Array
    receiver_z: Array
    times: Array
    errors: Array
    shots: Sequence[Array]
    periods: Sequence[float]
    offsets: Array | None = None

    @cached_property
    def horizontal(self) -> Array:
        """From shot to geophone on the map."""
        return np.abs(self.receiver_x - self.source_x if self.offsets is None else self.offsets)

    @cached_property
    def distances(self) -> Array:
        """From shot to geophone in a straight line, with their elevations if known."""
        return np.hypot(self.horizontal, np.nan_to_num(self.receiver_z - self.source_z))

    @cached_property
    def spacing(self) -> float:
        """The usual distance between geophones."""
        gaps = [np.diff(np.unique(self.receiver_x[rows])) for rows in self.shots]
        every = np.concatenate([*gaps, np.zeros(0)])
        return float(np.median(every)) if len(every) else float(self.horizontal.max()) / 10 or 1.0

    def surface(self, x: Array) -> Array:
        """The ground's elevation at any `x`, or 0 if none is known. At a shot, a geophone's counts first."""
        along = np.concatenate([self.receiver_x, self.source_x])
        heights = np.concatenate([self.receiver_z, self.source_z])
        known = np.isfinite(heights)
        # Stations that nearly coincide would make a cliff of any difference in their elevations.
        first = np.unique(np.rint(4 * along[known] / self.spacing), return_index=True)[1]
        return np.interp(x, along[known][first], heights[known][first]) if known.any() else np.zeros(len(x))

    @cached_property
    def sides(self) -> list[Side]:
        sides = []
        for shot, rows in enumerate(self.shots):
            for direction in (-1, 1):
                own = rows[direction * (self.receiver_x[rows] - self.source_x[rows]) > 0]
                own = own[np.argsort(self.distances[own], kind="stable")]
                if len(own):
                    sides.append(
                        Side(shot, direction, float(self.source_x[own[0]]), own, self.distances[own])
                    )
        return sides


@dataclass(frozen=True)
class Arrival:
    """t = intercept + slowness·distance, with standard errors, on traces `first` to `last` - 1 of a side."""

    first: int
    last: int
    slowness: float
    intercept: float
    slowness_error: float
    intercept_error: float
    method: str = "picks"
    coherence: float = np.nan
    period: float = np.nan

    def times(self, distances: Array | float) -> Array:
        return np.asarray(self.intercept + self.slowness * distances)


@dataclass(frozen=True)
class Branch:
    """An arrival that has been put down to a layer: the direct wave is layer 1."""

    side: Side
    layer: int
    arrival: Arrival

    @property
    def rows(self) -> Array:
        return self.side.rows[self.arrival.first : self.arrival.last]

    @property
    def distances(self) -> Array:
        return self.side.distances[self.arrival.first : self.arrival.last]
