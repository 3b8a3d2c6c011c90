"""Reversed geophones under large statics. The rules are our own.

A static of half a cycle mirrors a trace much as a reversal does, so one record cannot tell them apart. The
mean over all the shots into a geophone can.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.picking.onsets import windows

# In periods: the window about a pick, and the lag to try, which allows for a pick that is a cycle out.
_LEAD, _LENGTH, _REACH = 1.0, 3.0, 1.2
# Lags a period, so that a crest and a trough of the correlation are read equally well.
_STEPS = 24
# The fewest shots into a geophone that give a verdict.
_FEWEST_SHOTS = 4
# Under this usual agreement a wavelet is too ringy to show its sign.
_TELLING = 0.1


def agreements(traces: Array, times: Array, period: float) -> Array:
    """How far each trace's polarity agrees with that of two neighbours either way; negative if opposed.

    It is the highest correlation at any lag less the size of the lowest. The (trace, sample) are in order of
    distance, and `times` and `period` are in samples. Fewer than five traces give NaN.
    """
    if len(traces) < 5:
        return np.full(len(traces), np.nan)
    cycles = windows(traces, times - _LEAD * period, round(_LENGTH * period))
    cycles -= cycles.mean(axis=1, keepdims=True)
    cycles = divide(cycles, np.linalg.norm(cycles, axis=1, keepdims=True))
    length, finer = 2 * cycles.shape[1], int(np.ceil(_STEPS / period))
    spectra, reach = np.fft.rfft(cycles, length), round(_REACH * period * finer)
    sums, counts = np.zeros((2, len(traces)))
    for apart in (1, 2):
        matches = finer * np.fft.irfft(spectra[apart:] * spectra[:-apart].conj(), finer * length)
        matches = matches[:, np.arange(-reach, reach + 1)]
        for rows in (slice(apart, None), slice(-apart)):
            sums[rows] += matches.max(axis=1) + matches.min(axis=1)
            counts[rows] += 1
    return sums / counts


def reversed_geophones(receivers: Array, agreement: Array, suspected: Array) -> Array:
    """Which traces of a line are reversed, given each one's geophone position and `agreements` (or NaN).

    A geophone is reversed if its mean is nearer to minus the usual agreement than to zero. Where the shots
    are too few to tell, a trace stays as its own record `suspected`.
    """
    known = np.isfinite(agreement)
    usual = float(np.median(agreement[known])) if known.any() else 0.0
    if usual < _TELLING:
        return suspected
    geophones = np.unique(receivers, return_inverse=True)[1]
    shots = np.bincount(geophones, known)[geophones]
    means = divide(np.bincount(geophones, np.where(known, agreement, 0))[geophones], shots)
    return np.where(known & (shots >= _FEWEST_SHOTS), means < -usual / 2, suspected)
