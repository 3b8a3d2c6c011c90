"""One curve of first-break time against distance for a whole line. The rule is our own."""

import numpy as np

from seisdeck.engine.core.arrays import Array

# The most bends in the curve, and the fewest picks that place one.
_KNOTS, _FEWEST = 8, 4


def typical_times(distances: Array, times: Array, farthest: float) -> tuple[Array, Array] | None:
    """Distances from 0 to `farthest`, and the median time at each, in seconds. None for too few picks.

    `times` are NaN where unpicked. Past the picks, the curve keeps the slope of their farther half.
    """
    picked = np.flatnonzero(np.isfinite(times))
    if len(picked) < 2 * _FEWEST:
        return None
    parts = np.array_split(picked[np.argsort(distances[picked])], min(_KNOTS, len(picked) // _FEWEST))
    knots, firsts = np.unique([np.median(distances[rows]) for rows in parts], return_index=True)
    if len(knots) < 2:
        return None
    levels = np.array([np.median(times[rows]) for rows in parts])[firsts]
    # A stretch of picks on a later event must not delay all those beyond it, nor noise advance the rest.
    levels = (np.maximum.accumulate(levels) + np.minimum.accumulate(levels[::-1])[::-1]) / 2
    half = (len(knots) - 1) // 2
    near, far = ((levels[b] - levels[a]) / (knots[b] - knots[a]) for a, b in ((0, 1), (half, -1)))
    ends = max(levels[0] - near * knots[0], min(levels[0], 0)), levels[-1] + far * (farthest - knots[-1])
    knots, firsts = np.unique([0, *knots, max(farthest, knots[-1])], return_index=True)
    return knots, np.array([ends[0], *levels, ends[1]])[firsts]
