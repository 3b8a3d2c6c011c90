"""The first-arrival curve across one side of a shot, by dynamic programming. Times are in samples."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.signal.onsets import rise, smooth
from seisdeck.engine.signal.trend import curve_shape, usual_spacing

# Lengths of time, in periods.
SLOPE_SMOOTHING, WAVELET_SMOOTHING, WAVELET_LEAD = 1 / 14, 1 / 30, 0.4
_AHEAD, _BEHIND = 0.5, 2.0
# Weights in the path's score, which is about the log of an energy ratio.
_LIKENESS, _BEND, _BEFORE_SHOT = 4.0, 6.0, 20.0
_STEPS_PER_PERIOD, _MOST_STEPS = 20, 500


def find_path(
    traces: Array,
    distances: Array,
    zero: float,
    period: float,
    fixed: Array,
    template: Array | None,
    latest: float,
) -> Array:
    """The likeliest first-arrival curve, in samples, for traces in order of distance."""
    step = max(1.0, period / _STEPS_PER_PERIOD)
    first = int(np.clip(zero - 3 * period, 0, traces.shape[1] - 8))
    latest = min(max(latest, zero + period), max(zero, 0) + _MOST_STEPS * step)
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
    path = _best_path(scores, times, distances, None)
    if template is not None:
        path = _best_path(scores, times, distances, curve_shape(distances, times[path]))
    return first + grid[path]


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
    """Times are in periods. A first-arrival curve flattens with distance, and never falls far."""
    moves = (times[:, None] - times[None, :]).astype(np.float32)
    falling = 4 * _BEND * np.maximum(-moves - 0.05, 0)
    total, origins = scores[0] - 0.02 * np.abs(times), []
    for row, (near, far) in enumerate(pairwise(distances), 1):
        cost = falling + (
            0.3 * np.abs(moves)
            if shape is None or near <= 0.6 * far
            else _BEND * np.abs(moves - np.float32(shape[row] - shape[row - 1]))
        )
        if near > 0.6 * far:
            steepest = (np.maximum(times, 0.1) * (far - near) / near + 0.05).astype(np.float32)
            cost += _BEND * np.maximum(moves - steepest, 0) * (1 if near < 0.8 * far else 4)
        options = total.astype(np.float32) - cost
        origins.append(options.argmax(axis=1))
        total = options[np.arange(len(times)), origins[-1]] + scores[row]
    path = [int(total.argmax())]
    for origin in reversed(origins):
        path.append(int(origin[path[-1]]))
    return np.array(path[::-1])
