"""Splitting one side's first-arrival times into straight branches."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import pairwise

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, robust_deviation
from seisdeck.engine.methods.near_surface.travel_times import Arrival

MOST_BRANCHES = 6
FEWEST_TRACES = 3
BLENDING = 1 / 8  # periods
# A further branch must cut the misfit by a third and be this much faster: refractors are never flat.
_PRICE_PER_PARAMETER, _CONTRAST, _CONTRAST_IF_EXACT = 0.2, 1.3, 1.04


@dataclass(frozen=True)
class Split:
    """Branches in order of distance. `score` is the log misfit plus a price for each parameter."""

    arrivals: Sequence[Arrival]
    score: float
    steepens: bool


def fit_line(
    distances: Array, times: Array, first: int, last: int, floor: float, through_origin: bool = False
) -> Arrival:
    """The least-squares line through picks `first` to `last` - 1, without wild ones.

    Times are seconds, and NaN is no pick. `floor` is the least scatter to assume, in seconds. The errors
    are the usual ones of linear regression.
    """
    x, t = distances[first:last], times[first:last]
    x, t = x[np.isfinite(t)], t[np.isfinite(t)]
    through_origin = through_origin or np.ptp(x) == 0
    for _ in range(3):
        middle, level = (0.0, 0.0) if through_origin else (x.sum() / len(x), t.sum() / len(x))
        along, share = x - middle, (not through_origin) / len(x)
        spread = float(along @ along) or 1.0
        slowness = float(along @ t) / spread
        misses, freedom = t - level - slowness * along, len(x) - 2 + through_origin
        scatter = max(floor, float(np.sqrt(misses @ misses / freedom)) if freedom else 0.0)
        if freedom < 3:
            break
        # Each miss is judged as though the line had been fitted without it.
        misses = np.abs(misses) / np.maximum(1 - share - along**2 / spread, 0.1)
        worst = int(misses.argmax())
        if misses[worst] <= 4 * floor or misses[worst] <= 4 * robust_deviation(misses):
            break
        x, t = np.delete(x, worst), np.delete(t, worst)
    errors = scatter / spread**0.5, scatter * float(share + middle**2 / spread) ** 0.5
    return Arrival(first, last, slowness, float(level - slowness * middle), *errors)


def split_times(
    distances: Array, times: Array, floor: float, most: int = MOST_BRANCHES, exactly: bool = False
) -> Split | None:
    """The best division into at most `most` branches, each faster than the last; NaN is no pick.

    Times and `floor`, the least scatter to assume, are in seconds. The edges are found by dynamic
    programming (Bellman, Communications of the ACM 4, 1961). With `exactly`, there are as many branches as
    the picks allow up to `most`. `steepens` says that a curve with a slower or delayed later branch would
    fit much better.
    """
    every = _splits(np.array([distances, times], float).tobytes(), floor)
    splits = [
        Split(arrivals, score, not (flattens_at_all if exactly else flattens))
        for arrivals, score, flattens, flattens_at_all in every
        if len(arrivals) <= most
    ]
    sound = [split for split in splits if not split.steepens]
    if not sound:
        return None
    best = min(sound, key=lambda split: (-len(split.arrivals) * exactly, split.score))
    odd = min(splits, key=lambda split: split.score)
    slower = any(
        later.slowness > _CONTRAST * max(earlier.slowness, 0) or _skips(earlier, later, distances)
        for earlier, later in pairwise(odd.arrivals)
    )
    return Split(best.arrivals, best.score, slower and odd.score < best.score - 0.7)


@lru_cache(1024)
def _splits(curve: bytes, floor: float) -> list[tuple[list[Arrival], float, bool, bool]]:
    """Each division with its score, and whether it flattens clearly, and at all.

    They are kept by content, so that a moved pick divides only its own side again.
    """
    distances, times = np.frombuffer(curve).reshape(2, -1)
    picked = np.flatnonzero(np.isfinite(times))
    if len(picked) == 0:
        return []
    x, t = distances[picked], _without_spikes(distances[picked], times[picked], floor)
    line, splits = cache(partial(fit_line, distances, times)), []
    for from_origin in (True, False):
        for edges, misfit in _divisions(x, t, from_origin, MOST_BRANCHES):
            bounds = [0, *(int(picked[edge]) for edge in edges[1:-1]), len(times)]
            arrivals = [
                line(first, last, floor, from_origin and first == 0) for first, last in pairwise(bounds)
            ]
            score = float(np.log(np.hypot(misfit, floor))) + _PRICE_PER_PARAMETER * (
                2 * len(arrivals) - from_origin
            )
            clearly, at_all = (
                _flattens(arrivals, distances, contrast, max(floor, misfit))
                for contrast in (_CONTRAST_IF_EXACT if misfit < floor else _CONTRAST, _CONTRAST_IF_EXACT)
            )
            splits.append((arrivals, score, clearly, at_all))
    return splits


def straight_misfits(distances: Array, times: Array, most: int) -> dict[int, float]:
    """The least sum of squared misses, in seconds, for each number of branches. The first starts at 0."""
    found = _divisions(distances, times, True, most)
    return {len(edges) - 1: len(times) * misfit**2 for edges, misfit in found}


def clear_of(arrival: Arrival, arrivals: Sequence[Arrival], distances: Array, periods: float) -> Array:
    """Where no other branch follows within that many periods."""
    gaps = [other.times(distances) - arrival.times(distances) for other in arrivals if other is not arrival]
    return np.min([np.full(len(distances), np.inf), *gaps], axis=0) > periods * np.nan_to_num(
        arrival.period, nan=-np.inf
    )


def _without_spikes(x: Array, t: Array, floor: float) -> Array:
    """Times with any lone wild pick put back between its neighbours, so that it earns no branch."""
    if len(t) < 7:
        return t
    between = t[:-2] + (t[2:] - t[:-2]) * divide(x[1:-1] - x[:-2], x[2:] - x[:-2])
    limit = 6 * max(floor, robust_deviation(t[1:-1] - between))
    wild = (t[1:-1] > np.maximum(t[:-2], t[2:]) + limit) | (t[1:-1] < np.minimum(t[:-2], t[2:]) - limit)
    misses = np.pad(np.abs(t[1:-1] - between), 1)
    wild &= misses[1:-1] >= np.maximum(misses[:-2], misses[2:])
    return np.concatenate([t[:1], np.where(wild, between, t[1:-1]), t[-1:]])


def _divisions(x: Array, t: Array, from_origin: bool, most: int) -> list[tuple[list[int], float]]:
    """For each number of branches, the edges of least squared misfit, and the RMS misfit."""
    count, sx, st, sxx, sxt, stt = (
        (total := np.concatenate([[0], np.cumsum(values)]))[None, :] - total[:, None]
        for values in (np.ones(len(x)), x, t, x * x, x * t, t * t)
    )
    spread, joint = sxx - divide(sx * sx, count), sxt - divide(sx * st, count)
    costs = np.maximum(stt - divide(st * st, count) - divide(joint**2, spread), 0)
    # The spread may end just past a crossover, so the last branch can be shorter than the others.
    fewest = np.append(np.full(len(x), FEWEST_TRACES), 2)
    costs[(count < fewest) | (spread <= 1e-9 * sxx)] = np.inf
    best = (
        np.where(count[0] >= 1, np.maximum(stt[0] - divide(sxt[0] ** 2, sxx[0]), 0), np.inf)
        if from_origin
        else costs[0]
    )
    found = []
    origins: list[Array] = []
    for _ in range(most):
        if np.isfinite(best[-1]):
            edges = [len(x)]
            for origin in reversed(origins):
                edges.append(int(origin[edges[-1]]))
            found.append(([0, *edges[::-1]], float(np.sqrt(best[-1] / len(x)))))
        options = best[:, None] + costs
        origins.append(options.argmin(axis=0))
        best = options.min(axis=0)
    return found


def _flattens(arrivals: Sequence[Arrival], distances: Array, contrast: float, scatter: float) -> bool:
    """Whether each branch is clearly faster than the one before, and overtakes it near their edge."""
    for earlier, later in pairwise(arrivals):
        gain = earlier.slowness - later.slowness
        if earlier.slowness < contrast * later.slowness or gain <= 2 * np.hypot(
            earlier.slowness_error, later.slowness_error
        ):
            return False
        crossover = (later.intercept - earlier.intercept) / gain
        inner = distances[earlier.first] + 3 * scatter / gain
        if not inner < crossover < distances[later.last - 1]:
            return False
    return True


def _skips(earlier: Arrival, later: Arrival, distances: Array) -> bool:
    """Whether times jump up between two branches, as they do past a slow layer."""
    edge = distances[later.first]
    return bool(later.times(edge) > 1.15 * earlier.times(edge))
