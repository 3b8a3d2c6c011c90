"""From two-way time to depth, along vertical rays. Lengths are in the unit of the velocities."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.shifts import SINC_TAPS, sinc_weights
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks

# Interpolation weights are tabled at this many steps to a sample.
_FRACTIONS = 512
# The weight of a layer that lies below the last pick, beside that of a measured one.
_GUESSED = 0.02


def depths_at(picks: VelocityPicks, times: Array) -> Array:
    """The depth below time zero of each two-way time in seconds, through the Dix layers of some picks.

    A pick with no real interval velocity is passed over. The first and last layers have no end.
    """
    depths = picks.depths
    usable = np.isfinite(depths) & (picks.times > 0)
    if not usable.any():
        return picks.velocities[-1] * times / 2
    knots, depths = np.append(0, picks.times[usable]), np.append(0, depths[usable])
    layer = np.clip(np.searchsorted(knots, times) - 1, 0, len(knots) - 2)
    return depths[layer] + (times - knots[layer]) * (np.diff(depths) / np.diff(knots))[layer]


def smoothed_depths(functions: Sequence[VelocityPicks], distances: Array, times: Array) -> Array:
    """As `depths_at`, through the mean of several functions' layers. The rule is our own.

    The weights are Gaussian in `distances`, which are in standard deviations. Below its last pick a
    function is only a guess, and gives way to those that reach deeper.
    """
    layers = np.array([np.diff(depths_at(picks, times), prepend=0) for picks in functions])
    known = np.array([np.where(times <= picks.times[-1], 1, _GUESSED) for picks in functions])
    return np.cumsum(np.average(layers, axis=0, weights=known * np.exp(-(distances[:, None] ** 2) / 2)))


def to_depth(samples: Array, sample_depths: Array, depths: Array) -> Array:
    """(trace, sample) read at `depths` by eight-point sinc, where `sample_depths` rise along each trace.

    Amplitudes are kept. Depths outside a trace's record are zero.
    """
    table = sinc_weights(np.linspace(0, 1, _FRACTIONS + 1)).astype(np.float32)
    converted, numbers = np.zeros((len(samples), len(depths)), np.float32), np.arange(samples.shape[1])
    for row, (trace, own) in enumerate(zip(samples, sample_depths, strict=True)):
        inside = (depths >= own[0]) & (depths <= own[-1])
        whole, fraction = np.divmod(np.interp(depths[inside], own, numbers), 1)
        windows = np.lib.stride_tricks.sliding_window_view(
            np.pad(trace, (-SINC_TAPS[0], SINC_TAPS[-1])), len(SINC_TAPS)
        )
        weights = table[np.rint(fraction * _FRACTIONS).astype(int)]
        converted[row, inside] = np.einsum("ij,ij->i", windows[whole.astype(int)], weights)
    return converted
