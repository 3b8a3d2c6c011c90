"""How far picks can be trusted, and how well a model's times fit them. Times are seconds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, group_rows, robust_deviation
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes

# No model is asked to fit better than this share of the median time: rays are traced no more closely.
_TRACING = 0.003
# A pick starts to lose weight when its miss is this many deviations from its neighbours' misses. One that
# they share may be the model's fault, so it takes the second number of deviations from 0.
_ALONE, _TOGETHER = 2.5, 6.0
# No pick outweighs the median one by more than the square of this, since small errors are the least sure.
_SUREST = 2.0


@dataclass(frozen=True)
class Observed:
    """The picks that a model must explain: `rows` of the travel times, and their two ends along the line.

    A geophone's position is moved to its true distance where the shot lies off the line. `errors` are the
    stated ones, or the picks' scatter if none are stated. `noise` is the part that no ground can explain:
    it has the proportions of the errors, and the size of the scatter.
    """

    rows: Array
    sources: Array
    receivers: Array
    times: Array
    errors: Array
    noise: Array

    def rms(self, predicted: Array) -> float:
        """`predicted` has a time for each of `rows`, here and below."""
        return float(np.sqrt(np.mean((self.times - predicted) ** 2)))

    def chi_squared(self, predicted: Array) -> float:
        """The mean squared miss, in stated errors."""
        return float(np.mean(((self.times - predicted) / self.errors) ** 2))

    def weights(self, predicted: Array) -> Array:
        """One over the noise, less for picks that miss by far more than the rest do."""
        misses = (self.times - predicted) / self.noise
        apart = np.abs(misses - np.median(misses[self._neighbours], axis=1)) / _ALONE
        wildness = np.maximum(np.minimum(apart, np.abs(misses) / _ALONE), np.abs(misses) / _TOGETHER)
        wildness /= max(robust_deviation(misses), 1.0)
        return 1 / (self.noise * np.hypot(1, 2 * np.maximum(wildness - 1, 0)))

    def compare(self, one: Array, other: Array) -> tuple[float, float]:
        """Two models' mean squared misses over the noise, on all picks but those that neither comes near."""
        weights = np.maximum(self.weights(one), self.weights(other))
        first, second = (float(np.mean(((self.times - times) * weights) ** 2)) for times in (one, other))
        return first, second

    @cached_property
    def _neighbours(self) -> Array:
        """For each pick, the five of its shot that lie about it."""
        found = np.empty((len(self.rows), 5), int)
        for rows in group_rows(self.sources):
            rows = rows[np.argsort(self.receivers[rows])]
            first = np.clip(np.arange(len(rows)) - 2, 0, max(len(rows) - 5, 0))
            found[rows] = rows[np.minimum(first[:, None] + np.arange(5), len(rows) - 1)]
        return found

    def excess(self, predicted: Array) -> float:
        """The RMS miss over the noise, to which a few bad picks add little."""
        return float(np.sqrt(np.mean(((self.times - predicted) * self.weights(predicted)) ** 2)))


def observed(picks: TravelTimes) -> Observed | None:
    """The picks away from their shots, or None if there are none."""
    rows = np.flatnonzero(np.isfinite(picks.times) & (picks.horizontal > 0))
    if len(rows) == 0:
        return None
    stated, times = picks.errors[rows], picks.times[rows]
    known = stated > 0
    least = _TRACING * float(np.median(np.abs(times))) + 1e-12
    usual = float(np.median(stated[known])) if known.any() else np.nan
    shares = np.where(known, np.maximum(stated / usual, 1 / _SUREST), 1.0)
    every = np.ones(len(picks.times))
    every[rows] = shares
    size = max(float(np.nan_to_num(scatter(picks, every), nan=np.nan_to_num(usual))), least)
    errors = np.where(known, stated, usual if known.any() else size)
    sources, receivers = picks.source_x[rows], picks.receiver_x[rows]
    ahead = np.where(receivers == sources, np.mean(picks.receiver_x) - sources, receivers - sources)
    return Observed(
        rows, sources, sources + np.copysign(picks.horizontal[rows], ahead), times, errors, size * shares
    )


def scatter(picks: TravelTimes, shares: Array) -> float:
    """The random error of a pick whose share of error is 1; NaN if there are too few picks to tell.

    It is judged from how far each pick lies off the line between its neighbours. What all shots show at one
    geophone is the ground's doing, and is taken out.
    """
    kinks, places = [np.zeros(0)], [np.zeros(0)]
    for side in picks.sides:
        rows = side.rows[np.isfinite(picks.times[side.rows])]
        x, t, variance = picks.distances[rows], picks.times[rows], shares[rows] ** 2
        far = divide(x[1:-1] - x[:-2], x[2:] - x[:-2], 0.5)
        spread = np.sqrt(variance[1:-1] + (1 - far) ** 2 * variance[:-2] + far**2 * variance[2:])
        kinks.append((t[1:-1] - (1 - far) * t[:-2] - far * t[2:]) / spread)
        places.append(picks.receiver_x[rows[1:-1]])
    every = np.concatenate(kinks)
    if len(every) < 8:
        return np.nan
    own = [
        (every[rows] - every[rows].mean()) * np.sqrt(len(rows) / (len(rows) - 1))
        for rows in group_rows(np.concatenate(places))
        if len(rows) > 2
    ]
    return min(_deviation(every), _deviation(np.concatenate(own)) if sum(map(len, own)) > 30 else np.inf)


def _deviation(values: Array) -> float:
    """The RMS of the values within four robust deviations."""
    kept = values[np.abs(values) <= 4 * robust_deviation(values)]
    return float(np.sqrt(np.mean(kept**2)))
