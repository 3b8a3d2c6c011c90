"""What one record says of its traces, with no geometry and no picker. The rules are our own.

Every window is a share of the record's dominant period, and the traces are first thinned to suit it, so
the cost hardly depends on the sample rate. Levels are decibels in the samples' own unit.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum
from seisdeck.engine.methods.quality.wiring import pair_agreements
from seisdeck.engine.methods.signal.quality import find_faults
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# Samples to a dominant period after thinning. First arrivals are a few times higher in pitch than that.
_PER_PERIOD = 20
_FEWEST_SAMPLES, _SAMPLED_TRACES = 128, 24
# Percent of a trace that is quiet even when it is mostly signal.
_QUIET = 10
# Noise is taken as at least this share of the signal, so that a synthetic reads 80 dB and not infinity.
_NOISE_FLOOR = 1e-4
# An arrival is this many times the noise, and this share of the trace's peak: less is a precursor.
_ABOVE_NOISE, _FAINT = 4.0, 0.01
# The share of its peak at which the blow itself is timed, beside the shot. The hammer's swing is fainter.
_BLOW = 0.1
_MAINS = (50.0, 60.0)  # hertz
# Cycles of the mains: hum is fitted over this many at a time, and must last through this many fits.
_HUM_CYCLES, _HUM_FITS = 3, 4


@dataclass(frozen=True)
class Measures:
    """One element for each trace of a record. Levels and times are NaN where a trace is dead.

    `signal` is the RMS of the loudest cycle and `noise` that of the quiet stretches. `onset` is when the
    trace first leaves its noise, and `blow` when it first nears its peak, in seconds from the shot.
    `hum` is the RMS of any steady sine at `mains` hertz that makes up most of the noise, else NaN.
    `pairs` are rows of (trace, neighbour), and `agreement` is positive where the two have one polarity.
    """

    dead: Array
    clipped: Array
    signal: Array
    noise: Array
    onset: Array
    blow: Array
    hum: Array
    mains: float
    period: float
    pairs: Array
    agreement: Array

    @property
    def snr(self) -> Array:
        return self.signal - self.noise


def measure(samples: Array, dt: float, start: float) -> Measures:
    """Measure (trace, sample), in order along the spread. `dt` and `start` are seconds."""
    faults = find_faults(samples)
    samples = np.nan_to_num(samples, posinf=0, neginf=0) if faults.non_finite.any() else samples
    dead = faults.dead | (samples.max(axis=1) == samples.min(axis=1))
    live, values = np.flatnonzero(~dead), np.full((5, len(samples)), np.nan)
    if len(live) == 0 or samples.shape[1] < 16:
        return Measures(dead, faults.clipped, *values, 0.0, dt, np.zeros((0, 2), int), np.zeros(0))  # type: ignore[call-arg]
    traces = samples[live].astype(float)
    recorded = _recorded(traces)
    traces = (traces - (traces.sum(axis=1) / recorded.sum(axis=1))[:, None]) * recorded
    period = 1 / dominant_frequency(traces[:: 1 + len(traces) // _SAMPLED_TRACES], 1.0)
    step = max(1, min(int(period / _PER_PERIOD), traces.shape[1] // _FEWEST_SAMPLES))
    thin, cycle = _blocks(traces, step).mean(axis=2), float(np.clip(period, 4, traces.shape[1] / 8)) / step
    signal, noise = _levels(thin, recorded[:, ::step][:, : thin.shape[1]], cycle)
    onsets, blows = _onsets(thin, noise, cycle), _blows(traces, noise, cycle * step)
    first, struck = (one[np.argmax(signal)] for one in (onsets, blows / step))
    if first < min(struck - cycle, -start / (dt * step)):
        # The hammerer's step, heard before the shot, is no first arrival.
        onsets = _onsets(thin, noise, cycle, max(0, int(struck - cycle / 4)))
    mains, hum = _hum(traces, dt)
    values[:, live] = [
        20 * np.log10(signal),
        20 * np.log10(noise),
        start + dt * step * onsets,
        start + dt * blows,
        20 * np.log10(np.where(hum > 0, hum, np.nan)),
    ]
    pairs, agreement = pair_agreements(thin, onsets, cycle)
    signal, noise, onset, blow, hum = values
    return Measures(
        dead,
        faults.clipped,
        signal,
        noise,
        onset,
        blow,
        hum,
        mains,
        cycle * step * dt,
        live[pairs],
        agreement,
    )


def _blocks(traces: Array, length: int) -> Array:
    """(trace, block, sample), without the samples that fill no block."""
    return traces[:, : traces.shape[1] // length * length].reshape(len(traces), -1, length)


def _recorded(traces: Array) -> Array:
    """False over a mute or padding, which is not quiet ground. A synthetic's silence is."""
    filled, count = traces != 0, traces.shape[1]
    first, last = filled.argmax(axis=1), count - filled[:, ::-1].argmax(axis=1)
    brief = (last - first < count / 2) | ((first > 0) & (last < count - 1))
    at = np.arange(count)
    return brief[:, None] | ((at >= first[:, None]) & (at < last[:, None]))


def _levels(traces: Array, recorded: Array, cycle: float) -> tuple[Array, Array]:
    length = int(min(max(12, round(cycle)), traces.shape[1] // 2))
    inside = slice(length // 2, -(length // 2), max(1, length // 4))
    mean, square, share = (
        running_sum(one, length)[:, inside] / length for one in (traces, traces**2, recorded)
    )
    levels = np.sqrt(np.maximum(square - mean**2, 0))
    whole = share > 0.999
    ranks = whole.sum(axis=1) * _QUIET // 100
    quiet = np.sort(np.where(whole, levels, np.inf), axis=1)[np.arange(len(traces)), ranks]
    signal = np.maximum(levels.max(axis=1), 1e-30)
    return signal, np.clip(quiet, _NOISE_FLOOR * signal, signal)


def _onsets(traces: Array, noise: Array, cycle: float, first: int = 0) -> Array:
    """In samples, or NaN. Slow drift is no arrival, so each sample is taken from the mean just before it."""
    length = max(2, round(cycle / 2))
    totals = np.cumsum(np.pad(traces, ((0, 0), (length + 1, 0)), "edge"), axis=1)
    swings = np.abs(traces - (totals[:, length:-1] - totals[:, : -length - 1]) / length)
    level = running_sum(swings, max(2, round(cycle / 4))) / max(2, round(cycle / 4))
    loud = level > np.maximum(_ABOVE_NOISE * noise, _FAINT * level.max(axis=1))[:, None]
    loud[:, :first] = False
    return np.where(loud.any(axis=1), loud.argmax(axis=1), np.nan)


def _blows(traces: Array, noise: Array, period: float) -> Array:
    """In samples, or NaN: the start of the burst that holds the peak. A silent period ends a burst."""
    sizes = np.abs(traces)
    loud = sizes > np.maximum(2 * _ABOVE_NOISE * noise, _BLOW * sizes.max(axis=1))[:, None]
    peaks = (sizes >= 0.8 * sizes.max(axis=1, keepdims=True)).argmax(axis=1)
    blows = np.full(len(traces), np.nan)
    for row, peak in enumerate(peaks.tolist()):
        if len(at := np.flatnonzero(loud[row, : peak + 1])):
            blows[row] = at[np.flatnonzero(np.diff(at, prepend=-np.inf) > period)[-1]]
    return blows


def _hum(traces: Array, dt: float) -> tuple[float, Array]:
    """The mains frequency, and each trace's RMS hum or 0.

    Ground that rings at the same pitch dies away. Hum fills the quieter half of a trace at one strength.
    """
    best = 0.0, np.zeros(len(traces))
    for mains in _MAINS:
        length = round(_HUM_CYCLES / (mains * dt))
        if mains * dt > 0.3 or traces.shape[1] < _HUM_FITS * length:
            continue
        blocks = _blocks(traces, length)
        phases = 2 * np.pi * mains * dt * np.arange(length)
        power = 2 * ((blocks @ np.cos(phases)) ** 2 + (blocks @ np.sin(phases)) ** 2) / length**2
        total = np.einsum("ijk,ijk->ij", blocks, blocks) / length - blocks.mean(axis=2) ** 2
        quiet = np.argsort(total, axis=1)[:, : max(3, total.shape[1] // 2)]
        power, total = (np.take_along_axis(one, quiet, axis=1) for one in (power, total))
        usual = np.median(power, axis=1)
        steady = (np.median(divide(power, total), axis=1) > 0.6) & (power.min(axis=1) > 0.4 * usual)
        hum = np.sqrt(usual) * steady
        if (steady.sum(), hum.sum()) > (np.count_nonzero(best[1]), best[1].sum()):
            best = mains, hum
    return best
