"""Interval velocities and depths from RMS velocities (Dix, Geophysics 20, 1955)."""

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.validation import as_array, check_lengths


def dix_velocities(times: ArrayLike, velocities: ArrayLike) -> Array:
    """The velocity of the layer above each reflection: √((V₂²t₂ − V₁²t₁)/(t₂ − t₁)).

    `times` are two-way seconds at zero offset, increasing. `velocities` are RMS, in any length per second,
    and so is the result. It is NaN where no real velocity gives that pair. From Dix (Geophysics 20, 1955).
    """
    times, velocities = as_array("times", times), as_array("velocities", velocities)
    check_lengths(times=times, velocities=velocities)
    if min(times.min(), velocities.min()) < 0:
        raise SeisdeckError("a time or a velocity is negative", "Give two-way times and RMS velocities.")
    return interval_velocities(times, velocities)


def interval_velocities(times: ArrayLike, velocities: ArrayLike) -> Array:
    """As `dix_velocities`, with no checks: there may be no picks."""
    times, velocities = np.asarray(times, float), np.asarray(velocities, float)
    steps = np.diff(times, prepend=0)
    squares = divide(np.diff(velocities**2 * times, prepend=0), steps)
    squares[:1] = velocities[:1] ** 2
    return np.sqrt(np.where((squares > 0) & (steps >= 0), squares, np.nan))


def dix_depths(times: Array, velocities: Array) -> Array:
    """Depths, positive down, as the sum of Dix layers: Σ interval velocity · two-way seconds / 2.

    They are in the length of `velocities`. A reflection with no real interval velocity gets NaN, and the
    next layer is measured from the reflection above it; that rule is our own.
    """
    depths = np.full(len(times), np.nan)
    time = velocity = depth = 0.0
    for at in range(len(times)):
        layer = interval_velocities([time, times[at]], [velocity, velocities[at]])[1] if times[at] else 0.0
        if np.isfinite(layer):
            depths[at] = depth = depth + layer * (times[at] - time) / 2
            time, velocity = times[at], velocities[at]
    return depths
