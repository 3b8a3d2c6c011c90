"""The trend of arrival times along a spread or down a well, unmoved by stray picks.

Distances increase, in any unit, and times are in any unit too. Slopes are medians over pairs of
points, after Sen (Journal of the American Statistical Association 63, 1968).
"""

import numpy as np

from seisdeck.engine.core.arrays import Array

# On each side. Three outvote one stray pick, and still follow a crossover.
_NEIGHBOURS = 3


def usual_spacing(distances: Array) -> float:
    """The median step between increasing distances, in their unit; 0 for fewer than two."""
    return float(np.median(np.diff(distances))) if len(distances) > 1 else 0.0


def curve_shape(distances: Array, times: Array) -> Array:
    """The curve without its jumps, up to a constant. Median slopes keep the corner at a crossover."""
    gaps, spacing = np.diff(distances), usual_spacing(distances)
    slopes = np.zeros(len(gaps))
    for at in range(len(gaps)):
        # Slopes change fastest near the shot, so fewer neighbours count there.
        reach = int(min(2 * _NEIGHBOURS, distances[at] / (2 * spacing or np.inf)))
        low, high = max(0, at - reach), min(len(times), at + reach + 2)
        runs, rises = (values[low:high] - values[low:high, None] for values in (distances, times))
        slopes[at] = np.median(rises[runs > 0] / runs[runs > 0]) if (runs > 0).any() else 0.0
    return np.concatenate([[0], np.cumsum(slopes * gaps)])


def expected_times(distances: Array, times: Array) -> Array:
    """Each time as its neighbours foretell it, without its own vote, in the unit of `times`."""
    shape, reach = curve_shape(distances, times), _NEIGHBOURS
    departures = times - shape
    return shape + [
        np.median(np.r_[departures[max(0, at - reach) : at], departures[at + 1 : at + 1 + reach]])
        for at in range(len(times))
    ]
