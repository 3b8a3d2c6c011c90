"""How much reason there is to look at each pick again. Times are seconds, and the rule is our own."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes
from seisdeck.engine.methods.near_surface.trigger_evidence import curves_of, reciprocal_times
from seisdeck.engine.methods.picking.trend import expected_times

# With fewer picks on a curve, a stray one cannot be told from the others.
_FEWEST = 4


class Doubts(NamedTuple):
    """Each pick's standard error, and how much later it is than its neighbours and its reciprocal say.

    NaN is no evidence.
    """

    errors: Array
    neighbours: Array
    reciprocals: Array

    @property
    def sizes(self) -> Array:
        """The three in quadrature. Two picks share a reciprocal mismatch, so each takes half."""
        parts = np.nan_to_num([self.errors, self.neighbours, self.reciprocals / 2])
        return np.asarray(np.linalg.norm(parts, axis=0))


def neighbour_misses(distances: Array, times: Array) -> Array:
    """Each time less what the picks either side of it foretell. The distances may be in any order."""
    misses, rows = np.full(len(times), np.nan), np.flatnonzero(np.isfinite(times + distances))
    if len(rows) >= _FEWEST:
        rows = rows[np.argsort(distances[rows], kind="stable")]
        misses[rows] = times[rows] - expected_times(distances[rows], times[rows])
    return misses


def reciprocal_misses(picks: TravelTimes) -> Array:
    """A shot's time at another shot less the time back, put on the pick nearest to that other shot."""
    misses, curves = np.full(len(picks.times), np.nan), curves_of(picks)
    times = reciprocal_times(curves, 0.0)[0]
    for shot, other in np.argwhere(np.isfinite(times - times.T)):
        rows = picks.shots[shot][np.isfinite(picks.times[picks.shots[shot]])]
        row = rows[np.abs(picks.receiver_x[rows] - curves[other].source_x).argmin()]
        miss = times[shot, other] - times[other, shot]
        # Of several shots at one place, any that agrees clears this pick.
        if not abs(misses[row]) < abs(miss):
            misses[row] = miss
    return misses


def line_doubts(picks: TravelTimes) -> Doubts:
    """The doubts of a refraction line. Each side of a shot is a curve of its own."""
    neighbours = np.full(len(picks.times), np.nan)
    for side in picks.sides:
        neighbours[side.rows] = neighbour_misses(side.distances, picks.times[side.rows])
    return Doubts(picks.errors, neighbours, reciprocal_misses(picks))
