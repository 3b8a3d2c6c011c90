"""How late each blow's record is, from a geophone that stays put. The rules are ours; times are samples."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, group_rows, robust_deviation
from seisdeck.engine.methods.borehole.blows import best_lag

# A reference trace that correlates less than this with the usual one is not trusted.
_LEAST_LIKENESS = 0.7
# Two kinds of blow reach the reference by one path if their wavelets correlate this well, and their mean
# times agree within this many standard errors.
_SAME_PATH, _SAME_TIME = 0.97, 2.5
# Deviations. A trigger further off than this is a misfire: it is corrected, but kept out of the mean.
_MISFIRE = 4.0
# An arrival is clear if it is this many times the median swing of its trace. Noise alone gives about 5.
_CLEAR = 8.0


class Wander(NamedTuple):
    """Each blow's delay (NaN if unknown), and the error of the zero from which that is counted."""

    delays: Array
    zero_errors: Array


def reference_delays(traces: Array, kinds: Array, period: float) -> Wander:
    """The delays of (blow, sample) against the mean of the blows of their kind.

    The wave takes some unknown time to reach the reference geophone, so its arrival is not time zero. The
    trigger is taken to be right on average instead. Each kind of blow has its own mean, since plate and
    plank may be at different distances, unless the kinds agree in both wavelet and time.
    """
    delays, zero_errors = np.full(len(traces), np.nan), np.zeros(len(traces))
    groups = [rows[traces[rows].any(axis=1)] for rows in group_rows(kinds)]
    groups = [rows for rows in groups if len(rows)]
    if not groups:
        return Wander(delays, zero_errors)
    wavelets = []
    for rows in groups:
        delays[rows], wavelet = _against_usual(traces[rows])
        wavelets.append(wavelet)
    for rows in groups:
        zero_errors[rows] = _mean(delays[rows])[1]
    lags, likeness = np.array([best_lag(wavelets[0][None], one[None], 2 * period) for one in wavelets]).T
    errors = zero_errors[[rows[0] for rows in groups]]
    pooled = (np.abs(likeness) > _SAME_PATH) & (np.abs(lags) <= _SAME_TIME * np.hypot(errors, errors[0]))
    if pooled.sum() > 1:
        for number in np.flatnonzero(pooled):
            delays[groups[number]] += lags[number]
        rows = np.concatenate([groups[number] for number in np.flatnonzero(pooled)])
        mean, zero_errors[rows] = _mean(delays[rows])
        delays[rows] -= mean
    return Wander(delays, zero_errors)


def stays_put(traces: Array, period: float, kinds: Array | None = None) -> bool:
    """Whether (blow, sample), in recording order, has one arrival time throughout, as at the surface.

    Each of the `kinds` of blow may have a time of its own.
    """
    sizes = np.abs(traces - np.median(traces, axis=1, keepdims=True))
    starts = np.argmax(sizes > sizes.max(axis=1, keepdims=True) / 2, axis=1).astype(float)
    clear = sizes.max(axis=1) > _CLEAR * np.median(sizes, axis=1)
    for rows in () if kinds is None else group_rows(kinds):
        starts[rows] -= np.median(starts[rows])
    if clear.sum() < max(6, len(traces) / 2):
        return False
    thirds = np.array_split(starts[clear], 3)
    # The trigger's own wander moves the median of a third by this much.
    chance = robust_deviation(np.diff(starts[clear])) / np.sqrt(len(thirds[0]))
    drift = np.ptp([np.median(part) for part in thirds])
    return bool(drift < min(period / 4 + 3 * chance, period))


def advanced(traces: Array, delays: Array) -> Array:
    """(trace, sample), each made earlier by its delay, by cubic convolution (Catmull-Rom)."""
    whole = np.floor(delays).astype(int)
    part = (delays - whole)[:, None]
    at = np.arange(traces.shape[1]) + whole[:, None]
    before, here, after, beyond = (
        np.take_along_axis(traces, np.clip(at + step, 0, traces.shape[1] - 1), axis=1)
        for step in range(-1, 3)
    )
    cubic = 3 * (here - after) + beyond - before
    return np.asarray(
        here
        + part / 2 * (after - before + part * (2 * before - 5 * here + 4 * after - beyond + part * cubic))
    )


def _against_usual(traces: Array) -> tuple[Array, Array]:
    """Delays with a mean of zero, and the wavelet at that time."""
    traces = traces - np.median(traces, axis=1, keepdims=True)
    traces = divide(traces, np.linalg.norm(traces, axis=1, keepdims=True))
    spectra = np.abs(np.fft.rfft(traces))
    wavelet = traces[np.argmax(spectra @ np.median(spectra, axis=0))]
    for _ in range(2):
        found = [best_lag(wavelet[None], trace[None], len(trace) / 2 - 1) for trace in traces]
        lags, likeness = np.array(found).T
        good = np.abs(likeness) >= min(_LEAST_LIKENESS, np.abs(likeness).max())
        lags -= _mean(lags[good])[0]
        wavelet = np.sign(likeness[good]) @ advanced(traces[good], lags[good])
    return np.where(good, lags, np.nan), wavelet


def _mean(delays: Array) -> tuple[float, float]:
    """The mean without misfires, and its standard error."""
    known = delays[np.isfinite(delays)]
    misses = known - np.median(known)
    kept = known[np.abs(misses) <= _MISFIRE * robust_deviation(misses) + 1]
    return float(kept.mean()), float(kept.std() / np.sqrt(max(1, len(kept) - 1)))
