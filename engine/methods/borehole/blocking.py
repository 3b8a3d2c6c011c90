"""Where to put the boundaries of a layered model, from vertical times. Seconds, and any one length unit.

Times are straight lines from the origin that bend at each boundary. Boundaries are added while they earn
their keep by Schwarz's criterion (Annals of Statistics 6, 1978), and all waves share them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, robust_deviation

MOST_LAYERS = 8
# Depths tried as boundaries. A denser survey is thinned to this many, which bounds the time.
_MOST_TRIED = 240
# Added to Schwarz's price of a boundary, since it is the best of many depths.
_SEARCH_PRICE = 3.0
# Over the boundaries, after each is added. They are moved again after the next.
_PASSES = 3
# A boundary leaves the level that it was found at only for this much less chi-squared.
_BETWEEN_LEVELS = 9.0
# A smaller change of velocity is no boundary. A slight lag of all the picks can give as much.
_LEAST_CONTRAST = 0.025
# In deviations: a pick this far to one side of all that its neighbours foretell is a blunder.
_BLUNDER = 7.0


class TimeCurve(NamedTuple):
    """One wave's increasing depths, its vertical times and their standard errors."""

    depths: Array
    times: Array
    errors: Array


def misfit_cost(chi_squared: float, count: int) -> float:
    """Twice the negative log-likelihood, where errors may be larger than stated, but no smaller."""
    return chi_squared if chi_squared <= count else count * (1 + float(np.log(chi_squared / count)))


def find_boundaries(curves: Sequence[TimeCurve]) -> Array:
    """The increasing depths of at most `MOST_LAYERS` − 1 boundaries."""
    levels = np.unique(np.concatenate([curve.depths for curve in curves]))
    tried = levels[: -1 : -(-len(levels) // _MOST_TRIED)]
    count = sum(len(curve.depths) for curve in curves)
    price = (len(curves) + 1) * np.log(max(count, 2)) + _SEARCH_PRICE
    found: list[float] = []
    best, lowest = found, _costs(curves, found, levels[-1:])[0]
    while len(found) < min(MOST_LAYERS - 1, len(tried)) and lowest > price * (len(found) + 1):
        found = _settled(curves, [*found, float(tried[_costs(curves, found, tried).argmin()])], tried)
        if (cost := _costs(curves, found, levels[-1:])[0] + price * len(found)) < lowest:
            best, lowest = found, cost
    while best and (contrasts := _contrasts(curves, best)).min() < _LEAST_CONTRAST:
        best = _settled(curves, np.delete(np.sort(best), contrasts.argmin()).tolist(), tried)
    return np.unique(best)


def _contrasts(curves: Sequence[TimeCurve], found: list[float]) -> Array:
    """The largest share by which any wave's slowness changes at each boundary, from the top down."""
    changes = []
    for depths, times, errors in curves:
        hinges = np.maximum(depths[:, None] - np.r_[0, np.sort(found)], 0)
        steps = np.linalg.lstsq(hinges / errors[:, None], times / errors, None)[0]
        changes.append(np.abs(divide(steps[1:], np.cumsum(steps)[:-1])))
    return np.asarray(np.max(changes, axis=0))


def _settled(curves: Sequence[TimeCurve], found: list[float], tried: Array) -> list[float]:
    """Each boundary moved in turn to its best depth, until none moves."""
    for _ in range(_PASSES):
        earlier = list(found)
        for at in range(len(found)):
            others = found[:at] + found[at + 1 :]
            level = int(_costs(curves, others, tried).argmin())
            beside = tried[max(0, level - 1) : level + 2]
            near = np.r_[tried[level], np.linspace(beside[0], beside[-1], 41)]
            costs = _costs(curves, others, near) - _BETWEEN_LEVELS * (near == tried[level])
            found[at] = float(near[costs.argmin()])
        if found == earlier:
            break
    return found


def _costs(curves: Sequence[TimeCurve], fixed: list[float], tried: Array) -> Array:
    """The misfit's cost with the `fixed` boundaries and one more, at each depth `tried`."""
    total = np.zeros(len(tried))
    for depths, times, errors in curves:
        kept, extra = (
            np.maximum(depths[:, None] - bends, 0) / errors[:, None] for bends in (np.r_[0, fixed], tried)
        )
        basis, sizes, _ = np.linalg.svd(kept, full_matrices=False)
        basis, whole = basis[:, sizes > 1e-10 * sizes[0]], np.sum(extra**2, axis=0)
        left = times / errors - basis @ (basis.T @ (times / errors))
        new = whole - np.sum((basis.T @ extra) ** 2, axis=0)
        gains = np.where(new > 1e-10 * whole, (left @ extra) ** 2 / np.maximum(new, 1e-300), 0)
        total += [misfit_cost(max(chi_squared, 0), len(depths)) for chi_squared in left @ left - gains]
    return total


def neighbour_misses(distances: Array, times: Array) -> Array:
    """(3, pick): each time less the line from the two picks before it, the two after, and one of each.

    They are in units of one pick's error, for independent errors. NaN is where there is no such line.
    """
    x, t = (np.pad(values.astype(float), 2, constant_values=np.nan) for values in (distances, times))
    misses = []
    for one, other in ((0, 1), (3, 4), (1, 3)):
        first, second = (slice(at, at + len(times)) for at in (one, other))
        gaps = x[second] - x[first]
        share = (distances - x[first]) / np.where(gaps == 0, np.nan, gaps)
        misses.append(
            (times - t[first] - share * (t[second] - t[first])) / np.sqrt(2 - 2 * share * (1 - share))
        )
    return np.array(misses)


def time_scatter(distances: Array, times: Array) -> float:
    """The standard error of picks that lie on a curve with few bends. NaN if there are too few to tell."""
    misses = neighbour_misses(distances, times)[2]
    misses = misses[np.isfinite(misses)]
    return robust_deviation(misses) if len(misses) >= 6 else np.nan


def blunders(distances: Array, times: Array, errors: Array) -> Array:
    """Which picks stand alone off the curve. One at a bend does not, since one side still foretells it."""
    misses = neighbour_misses(distances, times) / np.fmax(errors, time_scatter(distances, times))
    return np.asarray((misses > _BLUNDER / 2).all(axis=0) | (misses < -_BLUNDER / 2).all(axis=0)) & (
        np.abs(misses[2]) > _BLUNDER
    )
