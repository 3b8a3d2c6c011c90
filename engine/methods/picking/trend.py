"""The trend of arrival times along a spread or down a well, unmoved by stray picks.

Distances increase, in any unit, and times are in any unit too. Slopes are medians over pairs of
points, after Sen (Journal of the American Statistical Association 63, 1968).
"""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, median

# On each side. Three outvote one stray pick, and still follow a crossover.
_NEIGHBOURS = 3


def usual_spacing(distances: Array) -> float:
    """The median step between increasing distances, in their unit; 0 for fewer than two."""
    return float(np.median(np.diff(distances))) if len(distances) > 1 else 0.0


def robust_line(distances: Array, times: Array) -> tuple[float, float]:
    """The slope and intercept of the line through most of the points. Two distances must differ."""
    runs, rises = distances[:, None] - distances, times[:, None] - times
    slope = median(rises[runs > 0] / runs[runs > 0])
    return slope, median(times - slope * distances)


def curve_shape(distances: Array, times: Array) -> Array:
    """The curve without its jumps, up to a constant. Median slopes keep the corner at a crossover."""
    gaps, spacing = np.diff(distances), usual_spacing(distances)
    # Slopes change fastest near the shot, so fewer neighbours count there.
    reach = np.minimum(2 * _NEIGHBOURS, distances[:-1] / (2 * spacing or np.inf)).astype(int)[:, None]
    steps = np.arange(-2 * _NEIGHBOURS, 2 * _NEIGHBOURS + 2)
    around = np.arange(len(gaps))[:, None] + steps
    inside = (around >= 0) & (around < len(times)) & (steps >= -reach) & (steps <= reach + 1)
    around, (one, other) = np.clip(around, 0, len(times) - 1), np.triu_indices(len(steps), 1)
    runs, rises = (values[around][:, other] - values[around][:, one] for values in (distances, times))
    pairs = inside[:, one] & inside[:, other] & (runs > 0)
    slopes = known_median(np.where(pairs, divide(rises, runs), np.nan))
    return np.concatenate([[0], np.cumsum(np.where(pairs.any(axis=1), slopes, 0) * gaps)])


def expected_times(distances: Array, times: Array) -> Array:
    """Each time as its neighbours foretell it, without its own vote, in the unit of `times`."""
    if len(times) < 2:
        return times.copy()
    shape = curve_shape(distances, times)
    return shape + known_median(either_side(times - shape, _NEIGHBOURS))


def either_side(values: Array, reach: int) -> Array:
    """Along a new last axis, the `reach` values before each one and the `reach` after; NaN past the ends."""
    around = np.arange(values.shape[-1])[:, None] + np.r_[-reach:0, 1 : reach + 1]
    inside = (around >= 0) & (around < values.shape[-1])
    return np.where(inside, values[..., around * inside], np.nan)


def known_median(values: Array) -> Array:
    """The median along the last axis of what is not NaN. Unlike np.nanmedian it is quick and never warns."""
    ordered, count = np.sort(values, axis=-1), np.sum(~np.isnan(values), axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)


def flattening_curve(distances: Array, times: Array) -> Array:
    """The least-squares curve through the times that never falls and never steepens, as over flat layers.

    It is a sum of ramps that level off at the distances, each with a slope of zero or more. Ramps are
    taken in one at a time, much as by Lawson and Hanson; SciPy's solver is too slow to import for this.
    """
    ramps = np.minimum(distances[:, None], np.unique(distances)).astype(float)
    ramps = ramps - ramps.mean(axis=0)
    ramps = divide(ramps, np.linalg.norm(ramps, axis=0))
    wanted, slopes = times - times.mean(), np.zeros(ramps.shape[1])
    for _ in range(3 * len(slopes)):
        gains = np.where(slopes > 0, 0, (wanted - ramps @ slopes) @ ramps)
        if gains.max() <= 1e-9 * np.linalg.norm(wanted):
            break
        used = (slopes > 0) | (np.arange(len(slopes)) == gains.argmax())
        while used.any():
            tried = np.zeros(len(slopes))
            tried[used] = np.linalg.lstsq(ramps[:, used], wanted)[0]
            shares = np.where(tried < 0, divide(slopes, slopes - tried), 1)
            slopes += shares.min() * (tried - slopes)
            if tried.min() >= 0:
                break
            slopes[shares.argmin()], used[shares.argmin()] = 0, False
    return np.asarray(times.mean() + ramps @ slopes)
