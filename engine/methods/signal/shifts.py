"""Moving traces in time by fractions of a sample."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.traces import Gather

SINC_TAPS = np.arange(-3, 5)


def sinc_weights(fractions: Array) -> Array:
    """Eight-point Lanczos weights, (..., 8), for reading `fractions` of a sample past tap 0."""
    distance = SINC_TAPS - fractions[..., None]
    weights = np.sinc(distance) * np.sinc(distance / 4)
    return weights / weights.sum(axis=-1, keepdims=True)


def delay(samples: Array, shifts: Array, length: int | None = None) -> Array:
    """Each trace made later by its shift, in samples, and given `length` samples. Zeros fill in."""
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


def delay_gather(gather: Gather, seconds: Array) -> Gather:
    """A gather with each trace made later. What moves in from outside the record is muted."""
    shifts = seconds / gather.dt
    live = delay(gather.live_mask, np.rint(shifts)) > 0
    samples = delay(gather.samples, shifts) * live
    return Gather(samples, gather.dt, gather.start, gather.headers, live)
