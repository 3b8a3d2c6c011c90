"""Judging the repeated sweeps or blows of one level."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide

# Repeats may differ by this share of their median trace, however closely the others agree.
_ALLOWANCE = 0.1


def unlike_repeats(samples: Array, ratio: float) -> Array:
    """Which of (repeat, sample) lie over `ratio` times as far from their median trace as is usual.

    Distance is the RMS difference. Dead repeats are neither counted nor named, and among fewer than three
    none is the odd one out. The rule is our own.
    """
    alive = np.asarray(samples.any(axis=1))
    if alive.sum() < 3:
        return np.zeros(len(samples), bool)
    usual = np.median(samples[alive], axis=0)
    misses = np.linalg.norm(samples - usual, axis=1)
    return alive & (divide(misses, np.median(misses[alive]) + _ALLOWANCE * np.linalg.norm(usual)) > ratio)
