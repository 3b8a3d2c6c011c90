"""Gain: scalings that make weak arrivals visible. All work on (trace, sample)."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum


def agc(samples: Array, length: int, live: Array | None = None) -> Array:
    """Each sample over the RMS of the live samples in a centred window of `length`."""
    energy = np.maximum(running_sum(np.square(samples, dtype=float), length), 0)
    counts = running_sum(np.ones(samples.shape[-1]) if live is None else live, length)
    # The floor keeps rounding error in silent stretches from being raised to full scale.
    floor = 1e-12 * energy.max(axis=-1, keepdims=True)
    return divide(samples, np.sqrt(divide(np.maximum(energy, floor), counts)))


def time_power(samples: Array, times: Array, power: float) -> Array:
    """Samples times t to the `power`, t in seconds. Samples before the shot become zero."""
    return samples * np.where(times > 0, np.maximum(times, 1e-9) ** power, float(power == 0))


def balance(samples: Array, live: Array | None = None) -> Array:
    """Each trace scaled to an RMS of 1 over its live samples."""
    counts = samples.shape[-1] if live is None else live.sum(axis=-1, keepdims=True)
    energy = np.square(samples, dtype=float).sum(axis=-1, keepdims=True)
    return divide(samples, np.sqrt(divide(energy, counts)))
