"""Wavelets and noise for synthetic records. Times are seconds from the wavelet's start or peak."""

import numpy as np

from seisdeck.engine.core.arrays import Array


def tapered_sine(ages: Array, frequency: float, length: float) -> Array:
    """sin(2π·f·t)·cos(π·t/(2·length)) from t = 0 to `length`, and zero elsewhere."""
    inside = (ages >= 0) & (ages <= length)
    return np.where(inside, np.sin(2 * np.pi * frequency * ages) * np.cos(np.pi * ages / (2 * length)), 0.0)


def ricker(ages: Array, frequency: float) -> Array:
    """The zero-phase Ricker wavelet, with a peak of 1 at age 0."""
    squares = (np.pi * frequency * ages) ** 2
    return (1 - 2 * squares) * np.exp(-np.minimum(squares, 60))
