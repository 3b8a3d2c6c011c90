"""Reversed geophones, from how neighbouring traces match. The rules are our own.

A static of half a cycle mirrors a trace much as a reversal does, so pairs of traces are compared at every
lag, and the verdict waits for the evidence of all the records.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.picking.onsets import windows

# In periods: the window about the first arrival, and the lag to try.
_LEAD, _LENGTH, _REACH = 1.0, 3.0, 1.2
_STEPS = 24  # lags a period
_APART = (1, 2, 3)
# Standard errors by which the evidence must be against a station.
_SURE = 3.0
# The longest run of neighbouring stations that is tried as reversed together.
_LONGEST_RUN = 12


def pair_agreements(traces: Array, onsets: Array, period: float) -> tuple[Array, Array]:
    """Rows of (trace, near neighbour), and the highest correlation of each less the size of the lowest.

    `onsets` (NaN if unknown) and `period` are in samples.
    """
    known = np.flatnonzero(np.isfinite(onsets))
    if len(known) < 5:
        return np.zeros((0, 2), int), np.zeros(0)
    times = np.pad(np.interp(np.arange(len(traces)), known, onsets[known]), 2, "reflect", reflect_type="odd")
    times = np.median(np.lib.stride_tricks.sliding_window_view(times, 5), axis=1)
    cycles = windows(traces, times - _LEAD * period, max(4, round(_LENGTH * period)))
    cycles -= cycles.mean(axis=1, keepdims=True)
    cycles = divide(cycles, np.linalg.norm(cycles, axis=1, keepdims=True))
    length, finer = 2 * cycles.shape[1], int(np.ceil(_STEPS / period))
    spectra, reach = np.fft.rfft(cycles, length), round(_REACH * period * finer)
    pairs: Array = np.concatenate([np.arange(len(traces) - apart)[:, None] + [0, apart] for apart in _APART])
    matches = finer * np.fft.irfft(spectra[pairs[:, 0]] * spectra[pairs[:, 1]].conj(), finer * length)
    matches = matches[:, np.arange(-reach, reach + 1)]
    return pairs, matches.max(axis=1) + matches.min(axis=1)


def reversed_stations(pairs: Array, agreement: Array, count: int) -> Array:
    """Which of `count` stations, in order along the line, are wired against the rest.

    `pairs` are rows of two station numbers, from every record. A station, or a run of them, is reversed
    if it opposes its neighbours about as strongly as others agree, and beyond the scatter of that.
    """
    flipped = np.zeros(count, bool)
    low, high = pairs.min(axis=1), pairs.max(axis=1)
    for _ in range(count // 2 if len(agreement) else 0):
        votes = np.where(flipped[low] != flipped[high], -agreement, agreement)
        usual = float(np.median(votes))
        scatter = max(1.4826 * float(np.median(np.abs(votes - usual))), 0.1 * abs(usual), 1e-9)
        best, run = _SURE, slice(0)
        for size in range(1, min(_LONGEST_RUN, (count - 1) // 2) + 1):
            total, number = (_crossing(low, high, one, size, count) for one in (votes, np.ones(len(votes))))
            against = np.where(
                total < -0.4 * abs(usual) * number, -divide(total, scatter * np.sqrt(number)), 0
            )
            # One odd boundary, such as the end of a cable, must not turn all that lies beyond it.
            if size > 1:
                against[[0, -1]] = 0
                against /= 1.25
            if against.max() > best:
                best, run = against.max(), slice(int(against.argmax()), int(against.argmax()) + size)
        if run == slice(0):
            break
        flipped[run] ^= True
    return flipped


def _crossing(low: Array, high: Array, values: Array, size: int, count: int) -> Array:
    """For each run of `size` stations, the sum over the pairs with just one end in it."""
    steps = np.zeros(count + 1)
    for first, last in (
        (low - size + 1, np.minimum(low, high - size)),
        (np.maximum(low, high - size) + 1, high),
    ):
        steps += np.bincount(np.maximum(first, 0), values, count + 1)
        steps -= np.bincount(np.maximum(last + 1, 0), values, count + 1)
    return np.cumsum(steps)[: count - size + 1]
