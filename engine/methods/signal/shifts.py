"""Moving traces in time by fractions of a sample."""

import numpy as np

from seisdeck.engine.core.arrays import Array

SINC_TAPS = np.arange(-3, 5)


def sinc_weights(fractions: Array) -> Array:
    """Eight-point weights, (..., 8), for reading `fractions` (0 to 1) of a sample later than tap 0.

    They apply to the samples at `SINC_TAPS`, and sum to 1. The kernel is a sinc under Lanczos's window
    (Duchon, Journal of Applied Meteorology 18, 1979).
    """
    distance = SINC_TAPS - fractions[..., None]
    weights = np.sinc(distance) * np.sinc(distance / 4)
    return weights / weights.sum(axis=-1, keepdims=True)


def delay(samples: Array, shifts: Array, length: int | None = None) -> Array:
    """Each trace of (trace, sample) made later by its shift, in samples. A negative shift is earlier.

    The result has `length` samples, by default as many as before, and zeros fill in. Whole shifts are
    exact, and others are interpolated with `sinc_weights`.
    """
    count = samples.shape[1]
    length = count if length is None else length
    shifts = np.round(np.clip(shifts, -count - 8, length + 8), 6)
    whole = np.floor(-shifts).astype(int)
    moved = np.zeros((len(samples), length), np.result_type(samples, np.float32))
    for row, weights in enumerate(sinc_weights(-shifts - whole)):
        exact = shifts[row] == -whole[row]
        trace = samples[row] if exact else np.convolve(samples[row], weights[::-1])[4 : 4 + count]
        first, last = max(0, -whole[row]), min(length, count - whole[row])
        if first < last:
            moved[row, first:last] = trace[first + whole[row] : last + whole[row]]
    return moved
