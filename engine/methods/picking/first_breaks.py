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
    find_path,
)
from seisdeck.engine.methods.picking.onsets import (
    early_period,
    prominence,
    windows,
)
from seisdeck.engine.methods.picking.polarity import agreements
from seisdeck.engine.methods.picking.precursors import precursor_leads
from seisdeck.engine.methods.picking.refinement import refine
from seisdeck.engine.methods.picking.shared_wavelet import (
    PICKABLE,
    emergence,
    first_motions,
    opposed_traces,
    shared_wavelet,
    static_scatter,
)
from seisdeck.engine.methods.picking.trend import expected_times
from seisdeck.engine.methods.signal.interference import without_hum, without_trigger_spike
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.methods.validation import as_array, as_number, as_positive, as_traces, check_lengths

_PASSES = 4
# An arrival stands this many times over the quietest stretch of its trace.
_PROMINENT = 7.0
# In periods: how long after the first rise in energy the wavelet may start. A skip is a whole cycle.
_LATER = 0.9
# Clear traces must outnumber the others by this many near the shot. Noise does not line up so many.
_CLEAR_RUN = 4
# The ground between the shot and the nearest geophone may be this many times slower than beyond it.
_SLOWER_AT_THE_SHOT = 2.0
# Noise biases neighbouring onsets alike, so weighing them gains less than it seems to. Set on synthetics.
_SHARED_NOISE = 1.4
# After the shot. Fewer cannot hold a cycle and the quiet before it.
_FEWEST_SAMPLES = 16


@dataclass(frozen=True)
class FirstBreaks:
    """For each trace: its time and standard error in seconds (NaN if unpicked), the first swing's
    height over the noise, and whether its polarity opposes its neighbours'. `period` is in seconds,
    and `swing` is the sign of the first motion. `hum` (hertz) and `spiked` tell of mains hum and trigger
    cross-talk that were taken out first. `emergence` is the part of every error that a gradual onset causes,
    and `statics` the scatter of the arrivals about a smooth curve, both in seconds. Where there are statics,
    `agreement` is how far each polarity agrees with its neighbours', to be weighed over a line; else NaN.
    `leads` are the seconds by which a weaker arrival seems to run ahead of a pick, and NaN if none does.
    """

    times: Array
    errors: Array
    clarity: Array
    reversed: Array
    period: float
    swing: int = 1
    hum: float | None = None
    spiked: bool = False
    emergence: float = 0.0
    statics: float = 0.0
    agreement: Array | float = np.nan
    leads: Array | float = np.nan


def pick_first_breaks(
    samples: Array,
    offsets: Array,
    dt: float,
    start: float = 0.0,
    anchors: Array | None = None,
    latest: Array | None = None,
) -> FirstBreaks:
    """First breaks of (trace, sample), given signed `offsets` from the shot in any unit.

    `dt` is the sample interval and `start` the time of the first sample, in seconds from the shot.
    `anchors` are times that the path must pass through, NaN elsewhere. `latest` are times after which
    only a clear arrival is believed, NaN where nothing is known. Where arrivals do not stand out of the
    noise, a side of the shot is left unpicked. The method is our own; see the module.
    """
    samples, offsets = as_traces("samples", samples), as_array("offsets", offsets)
    dt, start, count = as_positive("dt", dt), as_number("start", start), len(samples)
    anchors = np.full(count, np.nan) if anchors is None else as_array("anchors", anchors, finite=False)
    latest = np.full(count, np.nan) if latest is None else as_array("latest", latest, finite=False)
    check_lengths(samples=samples, offsets=offsets, anchors=anchors, latest=latest)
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
    traces = samples - np.median(samples[:, :: 1 + samples.shape[1] // 1000], axis=1, keepdims=True).astype(
        float
    )
    live = slice(None) if alive.all() else alive
    cleared, spiked = without_trigger_spike(traces[live], np.abs(offsets[alive]), dt, start)
    traces[live], hum = without_hum(cleared, dt)
    zero = -start / dt
    fixed = (anchors - start) / dt
    sides = [
        rows[np.argsort(np.abs(offsets[rows]), kind="stable")]
        for rows in (np.flatnonzero(alive & (offsets < 0)), np.flatnonzero(alive & (offsets >= 0)))
        if len(rows)
    ]
    period, guide = (
        min(1 / dominant_frequency(traces[live][:: 1 + count // 32], 1.0), samples.shape[1] / 4),
        np.zeros(count),
    )
    template, sign, end, whole = None, 1, np.inf, traces
    roughness, given = 0.0, (latest - start) / dt
    limits = given
    for attempt in range(_PASSES):
        for rows in sides:
            checkpoint()
            guide[rows] = find_path(
                traces[rows],
                np.abs(offsets[rows]),
                zero,
                period,
                fixed[rows],
                template,
                end,
                roughness,
                limits[rows],
            )
        end = guide.max() + 3 * period
        if attempt == 0:
            traces = whole[:, : int(end + 6 * period) + _FEWEST_SAMPLES]
            limits = _not_much_later(given, sides, np.abs(offsets), guide, _LATER * period)
        if attempt < 2:
            period = early_period(traces[alive], guide[alive], period)
            zero = _origin(sides, np.abs(offsets), guide, -start / dt, period)
        if attempt == 0:
            continue
        for rows in sides if attempt == 1 else ():
            flipped[rows] = opposed_traces(traces[rows], np.abs(offsets[rows]), guide[rows], period)
        traces[flipped & (attempt == 1)] *= -1
        template, sign, lag = shared_wavelet(traces[alive], guide[alive], period)
        roughness = static_scatter(traces, sides, np.abs(offsets), guide + lag, period)
        if attempt == 1:
            limits = _not_much_later(given, sides, np.abs(offsets), guide, (_LATER + 2 * roughness) * period)
    signs, leads = np.ones(count), np.full(count, np.nan)
    sign, signs[alive] = first_motions(traces[alive], guide[alive] + lag, period, sign)
    for rows in sides:
        found, errors[rows], clarity[rows] = refine(
            signs[rows, None] * traces[rows],
            np.abs(offsets[rows]),
            guide[rows] + lag,
            period,
            fixed[rows],
            roughness,
        )
        # A faint first lobe does not make an arrival doubtful, if the cycle that it opens is strong.
        contrast = np.maximum(clarity[rows], _contrast(traces[rows], found, period) / 2)
        standing = contrast / PICKABLE, prominence(whole[rows], found, period) / _PROMINENT
        reach = len(rows) if np.isfinite(fixed[rows]).any() else _reach(np.array(standing))
        rows, found = rows[:reach], found[:reach]
        times[rows] = start + dt * found
        leads[rows] = dt * precursor_leads(traces[rows], np.abs(offsets[rows]), found, zero, period)
    picked = np.isfinite(times)
    toe = dt * emergence(signs[picked, None] * traces[picked], (times[picked] - start) / dt, period)
    errors = np.where(picked, np.hypot(_SHARED_NOISE * errors * dt, toe), np.nan)
    statics, agreement = roughness * period * dt, np.full(count, np.nan)
    for rows in (rows[picked[rows]] for rows in sides if statics > 0):
        recorded = np.where(flipped[rows, None], -traces[rows], traces[rows])
        agreement[rows] = agreements(recorded, (times[rows] - start) / dt, period)
    return FirstBreaks(
        times,
        errors,
        clarity,
        flipped & picked,
        period * dt,
        sign,
        hum,
        spiked,
        toe,
        statics,
        agreement,
        leads,
    )


def _not_much_later(limits: Array, sides: list[Array], distances: Array, guide: Array, grace: float) -> Array:
    """`limits` drawn in to `grace` samples after the guide's trend, for the next pass.

    A later arrival can look stronger at another period, or more like the wavelet than the first does.
    """
    limits = limits.copy()
    for rows in sides:
        limits[rows] = np.fmin(limits[rows], expected_times(distances[rows], guide[rows]) + grace)
    return limits


def _reach(standing: Array) -> int:
    """How many traces, from the shot outward, to pick. `standing` is (measure, trace), and 1 is enough.

    A side that is mostly lost in noise keeps its clear near traces, up to where they give out.
    """
    if np.percentile(standing, 65, axis=1).min() >= 1:
        return standing.shape[1]
    lead = np.cumsum(np.where(standing.min(axis=0) >= 1, 1, -1))
    return int(lead.argmax()) + 1 if lead.max() >= _CLEAR_RUN else 0


def _origin(sides: list[Array], distances: Array, guide: Array, zero: float, period: float) -> float:
    """The sample of the shot. It is after `zero` if the nearest traces show that the trigger was early."""
    origins = []
    for rows in (rows[:3] for rows in sides if len(rows) > 2):
        near, gaps = distances[rows[0]], np.diff(distances[rows])
        if gaps.min() > 0 and near <= 1.5 * gaps.min():
            slowness = max(0.0, float(np.max(np.diff(guide[rows]) / gaps)))
            origins.append(guide[rows[0]] - _SLOWER_AT_THE_SHOT * slowness * near - period / 2)
    origin = min(origins, default=zero)
    return float(origin) if origin > zero + period else zero


def _contrast(traces: Array, times: Array, period: float) -> Array:
    """The largest swing in the two cycles after each time, over the RMS of the two before."""
    before, after = np.split(windows(traces, times - round(2 * period), 2 * round(2 * period)), 2, axis=1)
    return divide(np.ptp(after, axis=1) / 2, before.std(axis=1)) * (times > period)
