"""The first-arrival curve across one side of a shot, by dynamic programming. Times are in samples."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.picking.onsets import as_rows, rise, smooth
from seisdeck.engine.methods.picking.trend import curve_shape, robust_line, usual_spacing

# Lengths of time, in periods.
SLOPE_SMOOTHING, WAVELET_SMOOTHING, WAVELET_LEAD = 1 / 14, 1 / 30, 0.4
_AHEAD, _BEHIND = 0.5, 2.0
# In geophone spacings from the shot: how far the wavelet travels before it takes its lasting shape.
SETTLING = 3
# Weights in the path's score, which is about the log of an energy ratio.
_LIKENESS, _BEND, _BEFORE_SHOT = 4.0, 6.0, 20.0
_STEPS_PER_PERIOD, _MOST_STEPS = 20, 10_000
# In periods: how far a move may fall, or outrun a straight line from the shot, at no price.
_SLACK = 0.05
# In periods: up to this roughness a bend has its full price.
_SMOOTH = 0.04
# What precedes a record is taken to hold at least this share of the energy that it opens with.
_OPENING = 0.5
# The price of lying half a period or more after a limit: what a perfect likeness earns.
_OUTSIDE = _LIKENESS
# Scores along the best curve through noise stay under the first, and those of an arrival pass the second.
_NOISE_RISE, _PLAIN_RISE = 1.5, 2.0
_FEWEST_AHEAD = 6
# In periods: how far smoothing spreads an arrival ahead, and the least time that can be told from none.
_BLUR, _DISTINCT = 0.25, 0.3


def find_path(
    traces: Array,
    distances: Array,
    zero: float,
    period: float,
    fixed: Array,
    template: Array | None,
    latest: float,
    roughness: float = 0.0,
    limits: Array | None = None,
) -> Array:
    """The likeliest first-arrival curve, in samples, for (trace, sample) in order of distance.

    `zero` is the sample of the shot, `period` the arrival's in samples, and `latest` the last sample worth
    trying. The curve passes through the `fixed` samples, which are NaN elsewhere. The score is our own: a
    rise in energy and a likeness to the `template`, less a price for bends. The search is Viterbi's (IEEE
    Transactions on Information Theory 13, 1967).

    `roughness` is the scatter of the true times about a smooth curve, in periods; bends are cheaper where it
    is large. Lying after a trace's sample in `limits` has a price that a clear arrival can pay.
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
        grid,
        _OPENING,
    )
    scores = np.where(scores > 0, 4 * np.arcsinh(scores / 4), scores)
    if template is not None:
        # Near the shot the wavelet is still changing shape.
        settled = np.minimum(1, divide(distances, SETTLING * usual_spacing(distances), 1.0))[:, None]
        scores += (
            _LIKENESS
            * settled
            * _likeness(
                smooth(traces, period * WAVELET_SMOOTHING), grid - round(WAVELET_LEAD * period), template
            )
        )
    if limits is not None:
        outside = np.fmax(grid + first - limits[:, None], 0) / period
        scores -= _OUTSIDE * np.minimum(2 * outside, 1)
    for row in np.flatnonzero(np.isfinite(fixed)):
        scores[row] = -50.0 * np.abs(grid + first - fixed[row]) / step
    times = (grid + first - zero) / period
    scores -= _BEFORE_SHOT * np.maximum(-times, 0)
    scores[0] -= 0.02 * np.abs(times)
    path = _best_path(scores, times, distances, None, roughness)
    if template is not None:
        path = _best_path(scores, times, distances, curve_shape(distances, times[path]), roughness)
    elif not np.isfinite(fixed).any():
        path = _earliest(path, scores, times, distances, roughness)
    return first + grid[path]


def _earliest(path: Array, scores: Array, times: Array, distances: Array, roughness: float) -> Array:
    """The path, or else a weaker arrival that plainly runs ahead of it to the far traces.

    A head wave may raise the energy less than the direct wave behind it does. The air wave and cross-talk
    can come early too, but one is a line through the shot and the other has no moveout.
    """
    lead = times[path][:, None] - times
    staying = np.where(lead > -_SLACK, _NOISE_RISE - _SLACK * lead, 0)
    earlier = _best_path(np.where(lead > _AHEAD + _BLUR, scores, staying), times, distances, None, roughness)
    ahead = times[path] - times[earlier] > _AHEAD + _BLUR
    if len(set(distances[ahead])) < _FEWEST_AHEAD or ahead[-len(ahead) // 3 :].mean() < 0.5:
        return path
    if np.median(scores[ahead, earlier[ahead]]) < _PLAIN_RISE:
        return path
    slope, intercept = robust_line(distances[ahead], times[earlier[ahead]])
    return earlier if min(slope * np.ptp(distances[ahead]), intercept) > _DISTINCT else path


def _likeness(traces: Array, starts: Array, template: Array) -> Array:
    """The correlation of each trace with a template that begins at each of `starts`."""
    from seisdeck.engine.methods.picking import _paths

    length = len(template)
    padded = as_rows(np.pad(traces, ((0, 0), (length, length)), "edge"))
    products, spreads = _paths.slid_products(padded, starts + length, template - template.mean())
    return divide(products, (spreads + 1e-6 * spreads.max()) * template.std())


def _best_path(scores: Array, times: Array, distances: Array, shape: Array | None, roughness: float) -> Array:
    """Times, in periods, are those of the scores. A first-arrival curve flattens, and never falls far."""
    from seisdeck.engine.methods.picking import _paths

    near, far = distances[:-1], distances[1:]
    settled = near > 0.6 * far
    shaped = settled & (shape is not None)
    moves = np.zeros(len(near)) if shape is None else shaped * np.diff(shape)
    prices = np.column_stack(
        [np.where(shaped, _BEND, 0.3), _BEND * settled * np.where(near < 0.8 * far, 1, 4)]
    )
    slack, give = max(_SLACK, 2 * roughness), _SMOOTH / max(_SMOOTH, roughness)
    prices[:, 0] *= give
    latest = times + np.maximum(times, 0.1) * divide(far - near, near)[:, None] + slack
    return _paths.best_path(as_rows(scores), times, latest, moves, prices, 4 * _BEND, slack)
