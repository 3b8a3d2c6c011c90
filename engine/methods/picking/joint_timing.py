"""The times across one side of a shot that best suit all the evidence. Times and periods are in samples.

Lags between neighbours give the curve its detail, and the traces' own onsets give it its level. The rule is
our own, and `benchmarks.pick_timing` measures it against known times.
"""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.picking.arrival_path import SETTLING
from seisdeck.engine.methods.picking.lags import neighbour_lags
from seisdeck.engine.methods.picking.trend import flattening_curve, usual_spacing

# Evidence that misses by this many errors keeps half its weight, and the weights are set this many times.
_DOUBTED, _ROUNDS = 2.0, 3
# In periods: the error of a time that is not to move.
_HELD = 1e-3
# Beside the shot the wavelet changes from trace to trace, so a lag's error is this many times as large.
_UNSETTLED = 10.0
# In periods: how far times stray from a flattening curve on plain ground, and the RMS departure at which
# that is doubled. Beyond it the ground is not plain, and the curve soon counts for nothing.
_PLAIN, _UNEVEN = 0.09, 0.35
# In periods: how far a lobe may fall behind its onset across the side, as the wavelet broadens.
_BROADENING = 0.05


class Evidence(NamedTuple):
    """Values and their standard errors, which are above zero. An infinite error is no evidence."""

    values: Array
    errors: Array

    def weights(self, fitted: Array | None = None) -> Array:
        """Cauchy's weights, given the values as last fitted."""
        misses = 0.0 if fitted is None else (self.values - fitted) / _DOUBTED
        return np.asarray(1 / (self.errors**2 + misses**2))


def joint_times(
    traces: Array, distances: Array, period: float, first: Array, own: Evidence, trend: Evidence, kept: Array
) -> Array:
    """Better times than the `first` estimate, for (trace, sample) in order of distance.

    `own` holds each trace's onset, and `trend` what its neighbours foretell. The `kept` times do not move,
    nor do those beside the shot. Lag errors add up along a run of faint traces, so a flattening curve
    steadies it.
    """
    near = distances < SETTLING * usual_spacing(distances)
    held = kept | near
    own = Evidence(np.where(held, first, own.values), np.where(held, _HELD * period, own.errors))
    lags, lag_errors = neighbour_lags(traces, first, period)
    steps = Evidence(lags, lag_errors * np.where(near[:-1], _UNSETTLED, 1))
    plain = flattening_curve(distances, first)
    uneven = np.std(first - plain) / (_UNEVEN * period)
    prior = Evidence(plain, np.full(len(first), _PLAIN * period * (1 + uneven**4)))
    drifts = _BROADENING * period * divide(np.diff(distances), np.ptp(distances))
    return np.where(held, first, _least_squares([own, trend], steps, drifts, prior))


def _least_squares(witnesses: list[Evidence], steps: Evidence, drifts: Array, prior: Evidence) -> Array:
    """A witness of the times, or a step from one to the next, loses weight if the rest contradict it.

    The last unknown is how many times the `drifts` are in the steps. That is about 1, and never
    negative, since no ground sharpens a wavelet.
    """
    stepping = np.column_stack([np.diff(np.eye(len(prior.values)), axis=0), drifts])
    times, stepped = None, None
    for _ in range(_ROUNDS):
        weighed = [(one.weights(times), one.values) for one in witnesses] + [(prior.weights(), prior.values)]
        tied = stepping.T * steps.weights(stepped)
        normal = np.diag(np.append(sum(weights for weights, _ in weighed), 1)) + tied @ stepping
        right = np.append(sum(weights * values for weights, values in weighed), 0) + tied @ steps.values
        solved = np.linalg.solve(normal, right)
        if solved[-1] < 0:
            solved = np.append(np.linalg.solve(normal[:-1, :-1], right[:-1]), 0)
        times, stepped = solved[:-1], stepping @ solved
    return np.asarray(times)
