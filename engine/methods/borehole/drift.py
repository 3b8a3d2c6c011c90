"""Tying a sonic log to check shots. Depths are vertical and increasing; times are one-way seconds."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, robust_deviation

# Levels between two knees. Over fewer, the slope of the drift is the scatter of the picks.
_LEAST_LEVELS = 3
# Seconds. Picks wander by this much as the wavelet changes with depth, and each needless knee is a false
# reflection in a synthetic seismogram.
_FINEST = 5e-4
_MOST_KNEES = 20
# The most depths at which a knee is tried, which keeps a fibre's thousands of levels quick.
_TRIED = 150


def running_integral(depths: Array, values: Array) -> Array:
    """By the trapezium rule, from the first depth. A step with NaN at either end adds nothing."""
    return np.append(0, np.cumsum(np.nan_to_num(np.diff(depths) * (values[1:] + values[:-1]) / 2)))


def mean_between(depths: Array, values: Array, top: Array | float, base: Array | float) -> Array:
    """A log's mean over each interval; NaN where under half of the interval is logged."""
    total, length = (
        np.interp(base, depths, summed) - np.interp(top, depths, summed)
        for summed in (running_integral(depths, values), running_integral(depths, 0 * values + 1))
    )
    return np.where(2 * length >= np.subtract(base, top), divide(total, length), np.nan)


def sonic_times(depths: Array, slowness: Array, shot_depths: Array, shot_times: Array) -> Array:
    """The integrated sonic at each depth, from 0 at the first. `slowness` is seconds per unit length.

    A gap in the log takes the check shots' time across it, and so adds no drift. Beyond the check shots
    it takes the slowness on either side.
    """
    known = np.isfinite(slowness)
    steps = np.diff(running_integral(depths, np.interp(depths, depths[known], slowness[known])))
    shot = np.diff(np.interp(depths, shot_depths, shot_times, left=np.nan, right=np.nan))
    return np.append(0, np.cumsum(np.where((known[1:] & known[:-1]) | np.isnan(shot), steps, shot)))


def drift_line(depths: Array, drift: Array) -> tuple[Array, Array]:
    """The knees of straight segments fitted to the drift, and the fitted drift at each.

    The rule is our own: knees are added, the best first, while each lowers χ² by over 3·ln n. The picks'
    scatter is taken from the drift's second differences.
    """
    count = len(depths)
    scatter = robust_deviation(np.diff(drift, 2)) / np.sqrt(6)
    worth = 3 * np.log(count) * max(float(scatter), _FINEST) ** 2

    def fit(knees: list[int]) -> tuple[float, list[int], Array]:
        basis = np.column_stack([np.interp(depths, depths[knees], one) for one in np.eye(len(knees))])
        values = np.linalg.solve(basis.T @ basis, basis.T @ drift)
        return float(np.sum((basis @ values - drift) ** 2)), knees, values

    shortest = (_LEAST_LEVELS - 0.5) * np.median(np.diff(depths))
    misfit, knees, values = fit([0, count - 1])
    while len(knees) < _MOST_KNEES:
        free = [
            at
            for at in range(0, count, 1 + count // _TRIED)
            if min(abs(at - knee) for knee in knees) >= _LEAST_LEVELS
            and np.abs(depths[knees] - depths[at]).min() >= shortest
        ]
        best = min((fit(sorted([*knees, at])) for at in free), key=lambda one: one[0], default=None)
        if best is None or misfit - best[0] < worth:
            break
        misfit, knees, values = best
    return depths[knees], values


def block_shifts(depths: Array, slowness: Array, knees: Array, drift: Array) -> Array:
    """What to add to the slowness at each depth: the drift between two knees, spread over the log there."""
    logged = np.diff(np.interp(knees, depths, running_integral(depths, 0 * slowness + 1)))
    shifts = np.nan_to_num(divide(np.diff(drift), logged))
    above, below = (
        np.concatenate([[0], shifts, [0]])[np.searchsorted(knees, depths, side)] for side in ("left", "right")
    )
    # A sample on a knee takes half of each block, so that the log still integrates to the drift.
    return np.where(depths <= depths[0], below, np.where(depths >= depths[-1], above, (above + below) / 2))
