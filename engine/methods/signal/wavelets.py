"""Wavelets and noise for synthetic records. Times are seconds from the wavelet's start or peak."""

import numpy as np

from seisdeck.engine.core.arrays import Array


def tapered_sine(ages: Array, frequency: float, length: float) -> Array:
    """sin(2π·f·t)·cos(π·t/(2·length)) from t = 0 to `length`, and zero elsewhere.

    `ages` (t) and `length` are seconds from the onset, and `frequency` (f) is hertz. First motion is
    positive. It stands for an impulsive source, whose onset is abrupt.
    """
    inside = (ages >= 0) & (ages <= length)
    return np.where(inside, np.sin(2 * np.pi * frequency * ages) * np.cos(np.pi * ages / (2 * length)), 0.0)


def ricker(ages: Array, frequency: float) -> Array:
    """The zero-phase wavelet of Ricker (Geophysics 18, 1953): (1 − 2a²)·exp(−a²), with a = π·f·t.

    `ages` (t) are seconds from its peak of +1, and its spectrum peaks at `frequency` (f) hertz.
    """
    squares = (np.pi * frequency * ages) ** 2
    return (1 - 2 * squares) * np.exp(-np.minimum(squares, 60))
