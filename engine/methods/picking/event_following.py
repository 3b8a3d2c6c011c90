"""Reflection times from a gather: follow an event near its hyperbola, and refine by correlation."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide, refine_peak, robust_deviation
from seisdeck.engine.methods.picking.onsets import (
    WAVELET_CORE,
    find_onset,
    first_swing,
    symmetric_peak,
    windows,
)

# A trace that correlates less with the mean wavelet holds more noise than event.
_LEAST_LIKENESS = 0.6


def follow_event(
    samples: Array, offsets: Array, dt: float, start: float, t0: float, velocity: float, period: float
) -> Array:
    """Each trace's time in seconds, NaN where the event cannot be followed.

    The search starts on the hyperbola of `t0` (seconds) and `velocity` (the unit of the signed `offsets`,
    per second), and `period` is in seconds. The time is that of the main peak if the wavelet is symmetric,
    and otherwise that of its onset. The method is our own.
    """
    cycle = period / dt
    guide = np.hypot(t0, offsets / velocity)
    for _ in range(4):
        times, good = _correlate(samples, (guide - start) / dt, cycle)
        times = start + dt * times
        if len(np.unique(np.abs(offsets[good]))) < 3:
            return np.full(len(offsets), np.nan)
        for _ in range(3):
            # The linear term lets the event dip.
            terms = np.vander(offsets / np.abs(offsets).max(), 3)[
                :, [0, 1, 2] if np.ptp(np.sign(offsets)) > 1 else [0, 2]
            ]
            guide = np.sqrt(np.maximum(terms @ np.linalg.lstsq(terms[good], times[good] ** 2)[0], 0))
            near = np.abs(times - guide) <= max(3.5 * robust_deviation((times - guide)[good]), period / 40)
            good = good & near if np.sum(good & near) >= 4 else good
    pilot = _balanced(windows(samples[good], (times[good] - start) / dt - 3 * cycle, round(6 * cycle))).mean(
        axis=0
    )
    return np.where(good, times + dt * (_reference(pilot, cycle) - 3 * cycle), np.nan)


def _balanced(traces: Array) -> Array:
    return divide(traces, np.linalg.norm(traces, axis=-1, keepdims=True))


def _correlate(samples: Array, guide: Array, cycle: float) -> tuple[Array, Array]:
    """Times, in samples, that best match the traces' mean along the guide, and which match well."""
    reach, half = max(1, round(cycle / 3)), max(2, round(WAVELET_CORE * cycle))
    slid = _balanced(
        sliding_window_view(
            windows(samples, guide - half - reach, 2 * (half + reach) + 1), 2 * half + 1, axis=1
        )
    )
    likeness = slid @ _balanced(slid[:, reach].mean(axis=0))
    best = likeness.argmax(axis=1)
    lags = np.array([refine_peak(row, at) for row, at in zip(likeness, best, strict=True)]) - reach
    inside = (best > 0) & (best < 2 * reach) & (guide + half < samples.shape[1])
    return guide + lags, inside & (likeness.max(axis=1) >= _LEAST_LIKENESS)


def _reference(pilot: Array, cycle: float) -> float:
    """The sample of the mean wavelet that stands for the event's time."""
    centre, half = symmetric_peak(pilot, 3 * cycle, cycle), max(2, round(WAVELET_CORE * cycle))
    if centre is not None:
        return centre
    peak = round(2 * cycle) + int(np.abs(pilot[round(2 * cycle) : round(4 * cycle)]).argmax())
    begins = (
        peak
        - half
        + int(np.argmax(np.abs(pilot[peak - half : peak + 1]) > 0.4 * abs(pilot[peak])))
        - cycle / 12
    )
    return find_onset(first_swing(pilot, begins, cycle) * pilot, begins, cycle, blur=0.5).time
