"""Vibroseis: sweeps, spike editing and correlation. Arrays are (trace, sample)."""

import numpy as np

from seisdeck.engine.core.arrays import Array, running_sum
from seisdeck.engine.methods.signal.fk import ramp
from seisdeck.engine.methods.signal.spectra import fast_length

# A trace's usual power is this percentile: above the median, since the listening time is quiet.
_USUAL_PERCENTILE = 60
# A pilot has ended once it stays under this share of its greatest level, which is well down its taper.
_ENDED = 0.05
# A trace is cut into this many parts to follow its pitch. A part counts if it has this share of the loudest's
# energy, and holds one frequency if this share of its own lies beside its peak.
_PARTS, _LOUD, _PURE = 24, 0.03, 0.8


def linear_sweep(times: Array, low: float, high: float, length: float, taper: float) -> Array:
    """A sweep of unit amplitude from `low` to `high` hertz: sin 2πt(low + (high − low)·t/(2·length)).

    `times`, `length` and the cosine `taper` at each end are seconds. It is zero before time 0 and after
    `length`, and sweeps down if `high` is the lower.
    """
    ends = ramp(np.minimum(times, length - times), 0, max(taper, 1e-9))
    return np.sin(2 * np.pi * times * (low + (high - low) * times / (2 * length))) * ends


def find_spikes(samples: Array, window: int, ratio: float) -> Array:
    """The samples to zero: the loud ones in any window whose RMS is `ratio` times that of the one before.

    `window` is in samples. The two windows are Daley's (1987). By a rule of our own, the earlier level
    counts as at least the trace's usual one, so the sweep's own start is no spike.
    """
    power = np.maximum(running_sum(np.square(samples, dtype=float), window), 0) / window
    usual = np.percentile(power[:, :: 1 + window // 4], _USUAL_PERCENTILE, axis=1, keepdims=True)
    limit = ratio**2 * np.maximum(np.pad(power, ((0, 0), (window, 0)))[:, : power.shape[1]], usual)
    burst = (power > limit) & (usual > 0)
    if not burst.any():
        return burst
    loud = (running_sum(burst, window) > 0) & (samples**2 > ratio**2 * usual)
    return running_sum(loud, 1 + 2 * (window // 30)) > 0


def correlate(samples: Array, pilots: Array, length: int) -> Array:
    """The first `length` lags of each trace's correlation with its pilot (Crawford, Doty and Lee, 1960).

    `pilots` has one row, or one for each trace. The result is divided by the pilot's energy, so a copy of
    the pilot, k samples late and a times as large, gives a peak of a at lag k. A dead pilot gives zeros.
    """
    size = fast_length(max(samples.shape[1], pilots.shape[1] + length))
    scaled = pilots / np.maximum(np.sum(np.square(pilots, dtype=float), axis=1, keepdims=True), 1e-300)
    return np.fft.irfft(
        np.fft.rfft(samples, size) * np.fft.rfft(scaled.astype(np.float32), size).conj(), size
    )[:, :length]


def sweep_samples(pilot: Array) -> int:
    """The samples from a recorded pilot's start to where its level dies away. The rule is our own."""
    level = running_sum(np.abs(pilot), 1 + len(pilot) // 200)
    return len(pilot) - int(np.argmax(level[::-1] > _ENDED * level.max()))


def sweep_likeness(samples: Array) -> Array:
    """How like a raw sweep each trace is, from 0 to 1. The rule is our own.

    A sweep stays loud, holds one frequency at a time, and that frequency moves one way through an octave
    or more. The result is the rank correlation of that frequency with time, or 0 if the rest fails.
    """
    length = samples.shape[1] // _PARTS
    likeness = np.zeros(len(samples))
    for row, trace in enumerate(samples if length >= 16 else ()):
        parts = trace[: length * _PARTS].reshape(_PARTS, length).astype(float)
        power = np.abs(np.fft.rfft((parts - parts.mean(axis=1, keepdims=True)) * np.hanning(length))) ** 2
        power = power[power.sum(axis=1) > _LOUD * power.sum(axis=1).max()]
        if len(power) < _PARTS // 4:
            continue
        pitches = power.argmax(axis=1)
        beside = np.abs(np.arange(power.shape[1]) - pitches[:, None]) <= 2 + np.ptp(pitches) / len(power)
        pure = np.median((power * beside).sum(axis=1) / power.sum(axis=1)) > _PURE
        if pure and np.quantile(pitches, 0.9) >= 2 * np.quantile(pitches, 0.1) > 0:
            ranks = np.searchsorted(np.sort(pitches), pitches)
            likeness[row] = abs(np.corrcoef(ranks, np.arange(len(ranks)))[0, 1])
    return likeness
