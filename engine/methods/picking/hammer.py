"""Onsets of a hammer's waves down a hole, on (level, component, sample). Times are in samples.

A wavelet broadens as it travels, so its peak lags its onset more and more. Each level is therefore matched
to a common wavelet that is both moved and stretched, and the onset is read once, from that wavelet. The
method is our own.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide, robust_deviation
from seisdeck.engine.methods.picking.onsets import LIGHT_SMOOTHING
from seisdeck.engine.methods.picking.strong_arrival import blurred
from seisdeck.engine.methods.picking.three_component import main_axes
from seisdeck.engine.methods.picking.wavelet_onset import wavelet_onset

# Periods. The common wavelet is kept over this range about its arrival, in steps of a hundredth.
_AGES = np.arange(-200, 301) / 100
# Periods. The whole wavelet tells one lobe from the next. The first cycle, which later waves have not yet
# joined, gives the time.
_WHOLE, _FIRST_CYCLE = (-0.75, 1.75), (-0.2, 0.85)
# Periods that a level may slide from its guide, and the stretches tried on the way.
_REACH, _STRETCHES = 0.9, np.exp(np.linspace(-0.45, 0.45, 13))
# Correlation given up at the full reach, so that of two like matches the nearer wins.
_FAR_MATCH_PENALTY = 0.05
# A level has no pick if it correlates less than this with the common wavelet, or if its amplitude is under
# this many times what noise alone would give.
_LEAST_LIKENESS, _LEAST_CLARITY = 0.7, 3.5
# Levels either side whose stretches say what a level's should be, and the least share by which it may differ.
_NEIGHBOURS, _LEAST_FREEDOM = 4, 0.01
# The independent samples in a first cycle, for the error that a misfit implies.
_INDEPENDENT_SAMPLES = 4
# Samples. Interpolating between samples times no better than this, however clean the record.
_LEAST_ERROR = 0.05


class Onsets(NamedTuple):
    """Times and their own errors (NaN is no pick), the error that they share, and the usual period.

    `axes` are unit directions, (level, component), of the first swing, with `axis_errors` in radians.
    A wavelet that is `symmetric` has no onset, and its centre is timed.
    """

    times: Array
    errors: Array
    shared_error: float
    period: float
    axes: Array
    axis_errors: Array
    symmetric: bool = False


class _Fit(NamedTuple):
    """One level against the wavelet. `noises` are the errors that noise gives time and log period."""

    time: float
    period: float
    noises: Array
    misfit_error: float
    clarity: float
    likeness: float


def time_onsets(records: Array, guide: Array, period: float) -> Onsets:
    """Time the arrival that starts within a `period` of each level's `guide`. NaN skips a level."""
    times, errors, axis_errors = np.full((3, len(guide)), np.nan)
    axes = np.full(records.shape[:2], np.nan)
    used = np.flatnonzero(np.isfinite(guide) & records.any(axis=(1, 2)))
    if not len(used):
        return Onsets(times, errors, 0.0, period, axes, axis_errors)
    raw = records[used] - np.median(records[used], axis=2, keepdims=True).astype(float)
    quiet = blurred(raw, period * LIGHT_SMOOTHING)
    at, periods, directions = _in_step(quiet, guide[used], period)
    for _ in range(2):
        start = wavelet_onset(_AGES, _common(_along(directions, raw), at, periods), period)
        at = at + start.age * periods
        turned = main_axes(quiet, at, _FIRST_CYCLE[1] * period)
        directions = turned * np.where(np.sum(turned * directions, axis=1) < 0, -1, 1)[:, None] * start.sign
        traces = _along(directions, quiet)
        wavelet = _common(traces, at, periods)
        fits = _fitted(traces, wavelet, at, periods)
        at, periods = np.array([fit[:2] for fit in fits]).T
    start = wavelet_onset(_AGES, _common(_along(directions, raw), at, periods), period)
    clear = np.array([fit.likeness > _LEAST_LIKENESS and fit.clarity > _LEAST_CLARITY for fit in fits])
    own = np.array([np.linalg.norm([fit.noises[0], fit.misfit_error, _LEAST_ERROR]) for fit in fits])
    picked = used[clear]
    times[picked], errors[picked] = (at + start.age * periods)[clear], own[clear]
    axes[picked] = start.sign * directions[clear]
    axis_errors[picked] = divide(1, np.array([fit.clarity for fit in fits]))[clear]
    usual = float(np.median(periods))
    return Onsets(times, errors, start.error * usual, usual, axes, axis_errors, start.symmetric)


def _along(directions: Array, records: Array) -> Array:
    return np.einsum("lc,lcs->ls", directions, records)


def _read(trace: Array, at: Array) -> Array:
    return np.interp(at, np.arange(len(trace)), trace, 0, 0)


def _common(traces: Array, at: Array, periods: Array) -> Array:
    """The wavelet at `_AGES`. A level counts for less if it is noisy ahead of the arrival."""
    cuts = np.array([_read(*one) for one in zip(traces, at[:, None] + periods[:, None] * _AGES, strict=True)])
    cuts = divide(cuts, np.sqrt(np.mean(cuts[:, (_AGES > 0) & (_AGES < 1.5)] ** 2, axis=1, keepdims=True)))
    noise = np.mean(cuts[:, (_AGES > -1.5) & (_AGES < -0.4)] ** 2, axis=1)
    return np.asarray(np.average(cuts, axis=0, weights=1 / (noise + np.median(noise) + 1e-6)))


def _in_step(records: Array, guide: Array, period: float) -> tuple[Array, Array, Array]:
    """Each level's time, period and signed direction at which its whole wavelet is most like the others'."""
    directions = main_axes(records, guide - period / 4, 1.5 * period)
    traces, periods = _along(directions, records), np.full(len(guide), period)
    # Until the signs are known the levels cannot be summed, so the most typical one stands for them all.
    inside = (_WHOLE[0] <= _AGES) & (_WHOLE[1] >= _AGES)
    cuts = np.array([_read(trace, one + period * _AGES) for trace, one in zip(traces, guide, strict=True)])
    shapes = divide(cuts[:, inside], np.linalg.norm(cuts[:, inside], axis=1, keepdims=True))
    wavelet = cuts[np.abs(shapes @ shapes.T).sum(axis=1).argmax()]
    for _ in range(2):
        found = [_best_match(*one, wavelet[inside], period) for one in zip(traces, guide, strict=True)]
        at, periods, signs = np.array(found).T
        wavelet = _common(traces * signs[:, None], at, periods)
    return at, periods, directions * signs[:, None]


def _best_match(trace: Array, guide: float, shape: Array, period: float) -> tuple[float, float, float]:
    shape, slides = shape[::2], np.arange(-_REACH, _REACH + 0.01, 0.02)
    ages = _WHOLE[0] - _REACH + 0.02 * np.arange(len(shape) + len(slides) - 1)
    slid = sliding_window_view(_read(trace, guide + period * np.outer(_STRETCHES, ages)), len(shape), axis=1)
    likeness = divide(slid @ shape, np.sqrt(np.einsum("abs,abs->ab", slid, slid) * (shape @ shape)))
    scores = np.abs(likeness) - _FAR_MATCH_PENALTY * (slides / _REACH) ** 2
    stretch, slide = np.unravel_index(scores.argmax(), scores.shape)
    own = float(period * _STRETCHES[stretch])
    return guide + own * float(slides[slide]), own, 1.0 if likeness[stretch, slide] >= 0 else -1.0


def _fitted(traces: Array, wavelet: Array, at: Array, periods: Array) -> list[_Fit]:
    """Fit each level freely, then with its period held toward its neighbours' as far as noise warrants."""
    free = [_fit(*one, wavelet, 0.2) for one in zip(traces, at, periods, strict=True)]
    logs, noises = np.log([fit.period for fit in free]), np.array([fit.noises[1] for fit in free])
    if len(free) <= _NEIGHBOURS:
        return free
    levels, expected = np.arange(len(free)), np.zeros(len(free))
    for level in levels:
        near = np.argsort(np.abs(levels - level), kind="stable")[1 : 2 * _NEIGHBOURS + 1]
        runs, rises = (np.subtract.outer(values[near], values[near]) for values in (levels, logs))
        expected[level] = np.median(logs[near] - np.median(rises[runs > 0] / runs[runs > 0]) * (near - level))
    freedom = np.sqrt(max(robust_deviation(logs - expected) ** 2 - np.median(noises) ** 2, 0))
    return [
        _fit(trace, fit.time, np.exp(log), wavelet, np.linalg.norm([freedom, noise / 2, _LEAST_FREEDOM]))
        for trace, fit, log, noise in zip(traces, free, expected, noises, strict=True)
    ]


def _fit(trace: Array, time: float, expected: float, wavelet: Array, freedom: float | np.floating) -> _Fit:
    """Least squares for amplitude, time and log period, which is within about `freedom` of `expected`."""
    period, slopes, origin = expected, np.gradient(wavelet, _AGES), time
    rows = np.arange(round(time + _FIRST_CYCLE[0] * period), round(time + _FIRST_CYCLE[1] * period) + 1)
    seen = _read(trace, rows)
    covariance = np.zeros((3, 3))
    for attempt in range(4):
        ages = (rows - time) / period
        shape, slope = np.interp(ages, _AGES, wavelet), np.interp(ages, _AGES, slopes)
        size = float(divide(seen @ shape, shape @ shape))
        if size <= 0:
            return _Fit(origin, expected, np.ones(2), np.nan, 0.0, 0.0)
        changes = np.array([shape, -size * slope / period, -size * slope * ages])
        products = changes @ changes.T
        solver = np.linalg.solve(products + np.diag(1e-9 * np.diag(products) + 1e-300), changes)
        covariance = covariance if attempt else _noise_covariance(trace, solver, time, period)
        step = solver @ (seen - size * shape)
        # The period's departure from what was expected is one more observation.
        gains = covariance[:, 2] / (covariance[2, 2] + freedom**2)
        step -= gains * (np.log(period / expected) + step[2])
        time += float(np.clip(step[1], -period / 10, period / 10))
        period *= float(np.exp(np.clip(step[2], -0.1, 0.1)))
    noises = np.sqrt(np.abs([covariance[1, 1] - gains[1] * covariance[2, 1], covariance[2, 2]]))
    likeness = float(divide(size * np.sqrt(shape @ shape), np.sqrt(seen @ seen)))
    # What is left over beyond the noise is another wave, or a change of shape: an error of phase, in radians.
    noise = robust_deviation(_without_arrival(trace, time, period))
    excess = max(np.mean((seen - size * shape) ** 2) - noise**2, 0) / np.mean((size * shape) ** 2)
    misfit_error = period / (2 * np.pi) * np.sqrt(excess / _INDEPENDENT_SAMPLES)
    alone = robust_deviation(_without_arrival(np.correlate(trace, shape / (shape @ shape)), time, period))
    return _Fit(time, period, noises, misfit_error, float(divide(size, alone, 1e9)), likeness)


def _without_arrival(values: Array, time: float, period: float) -> Array:
    """The values from well before and after the arrival, unless the record is too short to have any."""
    ages = (np.arange(values.shape[-1]) - time) / period
    away = (ages < -1.2) | (ages > 3)
    return values[..., away] if away.sum() > 2 * period else values


def _noise_covariance(trace: Array, solver: Array, time: float, period: float) -> Array:
    """How the three estimates scatter when made on the rest of the trace, whatever the noise's colour."""
    step = max(1, int(period / 8))
    estimates = _without_arrival(
        solver @ sliding_window_view(trace, solver.shape[1])[::step].T, time / step, period / step
    )
    # Later waves are not noise at the onset, so the sizes are robust ones.
    sizes = 1.4826 * np.median(np.abs(estimates), axis=1)
    products = estimates @ estimates.T
    scales = divide(sizes, np.sqrt(np.diag(products)))
    return np.asarray(products * np.outer(scales, scales))
