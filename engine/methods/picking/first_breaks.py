"""Automatic first breaks of one shot record.

A path through the traces is found by dynamic programming, then each onset is timed on its own trace
and weighed against its neighbours. Every window is a share of the record's own dominant period.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.jobs import checkpoint
from seisdeck.engine.methods.picking.arrival_path import (
    SLOPE_SMOOTHING,
    WAVELET_LEAD,
    WAVELET_SMOOTHING,
    find_path,
)
from seisdeck.engine.methods.picking.onsets import (
    early_period,
    find_onset,
    first_swing,
    prominence,
    smooth,
    windows,
)
from seisdeck.engine.methods.picking.trend import expected_times, usual_spacing
from seisdeck.engine.methods.signal.interference import without_hum, without_trigger_spike
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.methods.validation import as_array, as_number, as_positive, as_traces, check_lengths

# Lengths of time, in periods.
_WAVELET_LENGTH, _PATH_ERROR, _STATICS = 1.0, 0.04, 0.025
_PICKABLE, _PROMINENT, _NOISELESS = 5.0, 7.0, 1e4
_PASSES = 4
# After the shot. Fewer cannot hold a cycle and the quiet before it.
_FEWEST_SAMPLES = 16


@dataclass(frozen=True)
class FirstBreaks:
    """For each trace: its time and standard error in seconds (NaN if unpicked), the first swing's
    height over the noise, and whether its polarity opposes its neighbours'. `period` is in seconds,
    and `swing` is the sign of the first motion. `hum` (hertz) and `spiked` tell of mains hum and trigger
    cross-talk that were taken out first.
    """

    times: Array
    errors: Array
    clarity: Array
    reversed: Array
    period: float
    swing: int = 1
    hum: float | None = None
    spiked: bool = False


def pick_first_breaks(
    samples: Array, offsets: Array, dt: float, start: float = 0.0, anchors: Array | None = None
) -> FirstBreaks:
    """First breaks of (trace, sample), given signed `offsets` from the shot in any unit.

    `dt` is the sample interval and `start` the time of the first sample, in seconds from the shot.
    `anchors` are times that the path must pass through, NaN elsewhere. A side of the shot on which arrivals
    do not stand out of the noise is left unpicked. The method is our own; see the module.
    """
    samples, offsets = as_traces("samples", samples), as_array("offsets", offsets)
    dt, start, count = as_positive("dt", dt), as_number("start", start), len(samples)
    anchors = np.full(count, np.nan) if anchors is None else as_array("anchors", anchors, finite=False)
    check_lengths(samples=samples, offsets=offsets, anchors=anchors)
    if np.isinf(anchors).any():
        raise SeisdeckError("an anchor is infinite", "Give a time in seconds, or NaN for none.")
    times, errors, clarity, flipped = (
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.zeros(count),
        np.zeros(count, bool),
    )
    alive = np.ptp(samples, axis=1) > 0
    if not alive.any() or samples.shape[1] - max(0, -start / dt) < _FEWEST_SAMPLES:
        return FirstBreaks(times, errors, clarity, flipped, 10 * dt)
    traces = samples - np.median(samples, axis=1, keepdims=True).astype(float)
    traces[alive], spiked = without_trigger_spike(traces[alive], np.abs(offsets[alive]), dt, start)
    traces[alive], hum = without_hum(traces[alive], dt)
    zero = -start / dt
    fixed = (anchors - start) / dt
    sides = [
        rows[np.argsort(np.abs(offsets[rows]), kind="stable")]
        for rows in (np.flatnonzero(alive & (offsets < 0)), np.flatnonzero(alive & (offsets >= 0)))
        if len(rows)
    ]
    period, guide = min(1 / dominant_frequency(traces[alive], 1.0), samples.shape[1] / 4), np.zeros(count)
    template, sign, latest = None, 1, np.inf
    for attempt in range(_PASSES):
        for rows in sides:
            checkpoint()
            guide[rows] = find_path(
                traces[rows], np.abs(offsets[rows]), zero, period, fixed[rows], template, latest
            )
        latest = guide.max() + 3 * period
        if attempt < 2:
            period = early_period(traces[alive], guide[alive], period)
        if attempt == 0:
            continue
        for rows in sides if attempt == 1 else ():
            flipped[rows] = _opposed(traces[rows], np.abs(offsets[rows]), guide[rows], period)
        traces[flipped & (attempt == 1)] *= -1
        template, sign, lag = _shared_wavelet(traces[alive], guide[alive], period)
    for rows in sides:
        found, errors[rows], clarity[rows] = _refine(
            sign * traces[rows], np.abs(offsets[rows]), guide[rows] + lag, period, fixed[rows]
        )
        standing = clarity[rows] / _PICKABLE, prominence(traces[rows], found, period) / _PROMINENT
        if np.percentile(standing, 65, axis=1).min() >= 1 or np.isfinite(fixed[rows]).any():
            times[rows] = start + dt * found
    picked = np.isfinite(times)
    errors = np.where(picked, errors * dt, np.nan)
    return FirstBreaks(times, errors, clarity, flipped & picked, period * dt, sign, hum, spiked)


def _aligned(traces: Array, guide: Array, period: float) -> Array:
    """Two periods either side of the guide, each trace scaled by its first cycle."""
    lead = 2 * period
    aligned = windows(traces, guide - lead, round(4 * period))
    aligned -= aligned[:, round(lead - period / 2) : round(lead)].mean(axis=1, keepdims=True)
    return divide(
        aligned, np.abs(aligned[:, round(period) : round(lead + 0.6 * period)]).max(axis=1, keepdims=True)
    )


def _shared_wavelet(traces: Array, guide: Array, period: float) -> tuple[Array, int, float]:
    """The arrival that the traces share, the sign of its first swing, and its onset after the guide."""
    stack = np.median(_aligned(traces, guide, period), axis=0)
    sign = first_swing(smooth(stack, period / 30), 1.6 * period, period)
    onset = find_onset(sign * stack, 1.9 * period, period).time
    first = int(np.clip(round(onset) - round(WAVELET_LEAD * period), 0, len(stack) - 4))
    return (
        smooth(stack, period * WAVELET_SMOOTHING)[first : first + round(_WAVELET_LENGTH * period)],
        sign,
        onset - 2 * period,
    )


def _opposed(traces: Array, distances: Array, guide: Array, period: float) -> Array:
    """Traces that mirror their two neighbours, while those agree with each other."""
    opposed = np.zeros(len(traces), bool)
    if len(traces) < 5:
        return opposed
    cycles = _aligned(smooth(traces, period * SLOPE_SMOOTHING), expected_times(distances, guide), period)[
        :, round(1.8 * period) : round(3.2 * period)
    ]
    cycles = divide(cycles, np.linalg.norm(cycles, axis=1, keepdims=True))
    likeness = cycles @ cycles.T
    for row in np.flatnonzero(distances > 1.5 * usual_spacing(distances)):
        one, other = sorted(set(range(len(traces))) - {row}, key=lambda at: abs(at - row))[:2]
        opposed[row] = max(likeness[row, one], likeness[row, other]) < -0.6 and likeness[one, other] > 0.6
    return opposed


def _refine(
    traces: Array, distances: Array, guide: Array, period: float, fixed: Array
) -> tuple[Array, Array, Array]:
    """Onsets, their errors and clarity. Noise draws a trace's own onset toward its neighbours'."""
    times, errors, clarity = np.array(
        [find_onset(trace, at, period) for trace, at in zip(traces, guide, strict=True)]
    ).T
    anchored, exact = np.isfinite(fixed), clarity > _NOISELESS
    # An onset far from the path is doubted, unless it is very clear.
    strays = np.abs(times - guide) / period
    errors = np.where(exact, errors, np.hypot(errors, 2 * period * strays**2 / (1 + (clarity / 6) ** 2)))
    times, errors = _weighed(times, errors, guide, np.full(len(times), _PATH_ERROR * period), exact)
    for row in np.flatnonzero((distances <= 0.1 * usual_spacing(distances)) & ~exact):
        # A geophone at the shot is struck at once, with no wavelet to match.
        first = max(0, int(guide[row] - period))
        swing = np.abs(traces[row, first : first + round(3 * period)])
        times[row] = first + np.argmax(swing > 0.25 * swing.max()) - 0.5
        exact[row] = True
    times, errors = np.where(anchored, fixed, times), np.where(anchored, 0.0, errors)
    if len(traces) < 4:
        return times, errors, clarity
    # Real statics differ from trace to trace, and the curve bends near the shot.
    bending = 0.5 * divide(np.gradient(distances), distances, 1.0) ** 2
    return *_weighed(
        times, errors, expected_times(distances, times), period * np.hypot(_STATICS, bending), exact
    ), clarity


def _weighed(
    times: Array, errors: Array, others: Array, other_errors: Array, keep: Array | bool = False
) -> tuple[Array, Array]:
    share = np.where(keep, 0, errors**2 / (errors**2 + other_errors**2))
    return times + share * (others - times), errors * np.sqrt(1 - share)
