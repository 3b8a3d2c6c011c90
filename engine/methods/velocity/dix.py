"""Interval velocities and depths from RMS velocities (Dix, Geophysics 20, 1955)."""

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array, divide


def dix_velocities(times: ArrayLike, velocities: ArrayLike) -> Array:
    """The velocity of the layer above each reflection: √((V₂²t₂ − V₁²t₁)/(t₂ − t₁)).

    `times` are two-way seconds, increasing. NaN where no real velocity gives that pair.
    """
    times, velocities = np.asarray(times, float), np.asarray(velocities, float)
    steps = np.diff(times, prepend=0)
    squares = divide(np.diff(velocities**2 * times, prepend=0), steps)
    squares[:1] = velocities[:1] ** 2
    return np.sqrt(np.where((squares > 0) & (steps >= 0), squares, np.nan))


def dix_depths(times: Array, velocities: Array) -> Array:
    """Depths as the sum of Dix layers. A reflection with no real interval velocity is passed over."""
    depths = np.full(len(times), np.nan)
    time = velocity = depth = 0.0
    for at in range(len(times)):
        layer = dix_velocities([time, times[at]], [velocity, velocities[at]])[1] if times[at] else 0.0
        if np.isfinite(layer):
            depths[at] = depth = depth + layer * (times[at] - time) / 2
            time, velocity = times[at], velocities[at]
    return depths
