"""The first-arrival curve across one side of a shot, by dynamic programming. Times are in samples."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.picking.onsets import rise, smooth
from seisdeck.engine.methods.picking.trend import curve_shape, usual_spacing

# Lengths of time, in periods.
SLOPE_SMOOTHING, WAVELET_SMOOTHING, WAVELET_LEAD = 1 / 14, 1 / 30, 0.4
_AHEAD, _BEHIND = 0.5, 2.0
# Weights in the path's score, which is about the log of an energy ratio.
_LIKENESS, _BEND, _BEFORE_SHOT = 4.0, 6.0, 20.0
_STEPS_PER_PERIOD, _STEPS_AT_ONCE, _MOST_STEPS = 20, 500, 10_000


def find_path(
    traces: Array,
    distances: Array,
    zero: float,
    period: float,
    fixed: Array,
    template: Array | None,
    latest: float,
) -> Array:
    """The likeliest first-arrival curve, in samples, for (trace, sample) in order of distance.

    `zero` is the sample of the shot, `period` the arrival's in samples, and `latest` the last sample worth
    trying. The curve passes through the `fixed` samples, which are NaN elsewhere. The score is our own: a
    rise in energy and a likeness to the `template`, less a price for bends. The search is Viterbi's (IEEE
    Transactions on Information Theory 13, 1967).
    """
    step = max(1.0, period / _STEPS_PER_PERIOD)
    first = int(np.clip(zero - 3 * period, 0, traces.shape[1] - 8))
    latest = min(max(latest, zero + period), max(zero, 0) + _MOST_STEPS * step, traces.shape[1])
    traces = traces[:, first : int(max(latest, 0) + 2 * period) + 8]
    grid = np.arange(max(zero - period, -step), latest, step) - first
    grid = np.unique(np.clip(grid, 0, traces.shape[1] - 1).round().astype(int))
    # The slope, unlike the trace itself, is free of slow drift.
    energy = np.gradient(smooth(traces, period * SLOPE_SMOOTHING), axis=1) ** 2
    scores = rise(
        energy,
        max(2, round(_AHEAD * period)),
        max(4, round(_BEHIND * period)),
        1e-7 * energy.max(axis=1, keepdims=True),
    )[:, grid]
    scores = np.where(scores > 0, 4 * np.arcsinh(scores / 4), scores)
    if template is not None:
        # Near the shot the wavelet is still changing shape.
        settled = np.minimum(1, divide(distances, 3 * usual_spacing(distances), 1.0))[:, None]
        scores += (
            _LIKENESS
            * settled
            * _likeness(
                smooth(traces, period * WAVELET_SMOOTHING), grid - round(WAVELET_LEAD * period), template
            )
        )
    for row in np.flatnonzero(np.isfinite(fixed)):
        scores[row] = -50.0 * np.abs(grid + first - fixed[row]) / step
    times = (grid + first - zero) / period
    scores -= _BEFORE_SHOT * np.maximum(-times, 0)
    near, rows = _corridor(scores, times, distances), np.arange(len(scores))
    scores, times = scores[rows[:, None], near], times[near]
    path = _best_path(scores, times, distances, None)
    if template is not None:
        path = _best_path(scores, times, distances, curve_shape(distances, times[rows, path]))
    return first + grid[near[rows, path]]


def _corridor(scores: Array, times: Array, distances: Array) -> Array:
    """Each trace's steps to search. The work grows as their square, so a long record is tried coarsely."""
    count = len(times)
    if count <= _STEPS_AT_ONCE:
        return np.tile(np.arange(count), (len(scores), 1))
    starts = np.arange(0, count, -(-count // _STEPS_AT_ONCE))
    coarse = np.maximum.reduceat(scores, starts, axis=1)
    path = starts[_best_path(coarse, np.tile(times[starts], (len(scores), 1)), distances, None)]
    firsts = np.clip(path - 2 * _STEPS_AT_ONCE // 3, 0, count - _STEPS_AT_ONCE)
    return firsts[:, None] + np.arange(_STEPS_AT_ONCE)


def _likeness(traces: Array, starts: Array, template: Array) -> Array:
    """The correlation of each trace with a template that begins at each of `starts`."""
    length = len(template)
    slid = sliding_window_view(np.pad(traces, ((0, 0), (length, length)), "edge"), length, axis=1)[
        :, starts + length
    ]
    spread = slid.std(axis=2)
    return divide(
        slid @ (template - template.mean()), (spread + 1e-6 * spread.max()) * template.std() * length
    )


def _best_path(scores: Array, times: Array, distances: Array, shape: Array | None) -> Array:
    """Times, in periods, are those of the scores. A first-arrival curve flattens, and never falls far."""
    total, origins, steps = scores[0] - 0.02 * np.abs(times[0]), [], np.arange(times.shape[1])
    for row, (near, far) in enumerate(pairwise(distances), 1):
        if row == 1 or not times[row, 0] == times[row - 1, 0] == times[row - 2, 0]:
            moves = (times[row][:, None] - times[row - 1]).astype(np.float32)
            falling = 4 * _BEND * np.maximum(-moves - 0.05, 0)
        cost = falling + (
            0.3 * np.abs(moves)
            if shape is None or near <= 0.6 * far
            else _BEND * np.abs(moves - np.float32(shape[row] - shape[row - 1]))
        )
        if near > 0.6 * far:
            steepest = (np.maximum(times[row - 1], 0.1) * (far - near) / near + 0.05).astype(np.float32)
            cost += _BEND * np.maximum(moves - steepest, 0) * (1 if near < 0.8 * far else 4)
        options = total.astype(np.float32) - cost
        origins.append(options.argmax(axis=1))
        total = options[steps, origins[-1]] + scores[row]
    path = [int(total.argmax())]
    for origin in reversed(origins):
        path.append(int(origin[path[-1]]))
    return np.array(path[::-1])
