"""Velocity spectra: semblance (Taner and Koehler, Geophysics 34, 1969) over trial velocities."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array, divide, running_sum


@dataclass(frozen=True)
class VelocityScan:
    """Arrays of (velocity, sample): `semblance` from 0 to 1, the mean stack's `power`, and the `fold`."""

    semblance: Array
    power: Array
    fold: Array


def scan_velocities(
    samples: Array,
    offsets: ArrayLike,
    velocities: ArrayLike,
    dt: float,
    start: float = 0.0,
    window: int = 11,
    stretch: float = 1.5,
    live: Array | None = None,
) -> VelocityScan:
    """Semblance over `window` samples, with linear interpolation and a mute where t/t0 > `stretch`.

    A trace counts from its first live sample to its last. Semblance is 1 wherever only one does.
    """
    from seisdeck.engine.methods.velocity import _moveout

    trials, count = np.asarray(velocities, float), samples.shape[1]
    limits.SCAN_SIZE.check(len(trials) * count)
    spans = np.tile([0, count - 1], (len(samples), 1))
    if live is not None:
        spans = np.column_stack([live.argmax(axis=1), count - 1 - live[:, ::-1].argmax(axis=1)])
    used = np.flatnonzero(live.any(axis=1)) if live is not None else np.arange(len(samples))
    # Field amplitudes of any size must survive squaring in single precision.
    scale = float(np.abs(samples).max()) or 1.0
    sums, squares, fold = _moveout.scan(
        np.require(samples[used] / scale, np.float32, "C"),
        spans[used].astype(np.int64),
        np.asarray(offsets, float)[used],
        1 / (trials * dt),
        float(start / dt),
        float(stretch),
    )
    coherent, total = _window_sums(sums * sums, window), _window_sums(fold * squares, window)
    tiny = np.float32(1e-30)
    return VelocityScan(np.minimum(coherent / (total + tiny), 1), coherent / (np.maximum(fold, 1) ** 2), fold)


def _window_sums(values: Array, length: int) -> Array:
    """As `running_sum`, but by doubling: differences of a long total would drown weak events."""
    count = values.shape[1]
    block = np.pad(values, ((0, 0), (length // 2, length)))
    total, size, done = np.zeros_like(values), 1, 0
    while done < length:
        if length & size:
            total += block[:, done : done + count]
            done += size
        block, size = block[:, :-size] + block[:, size:], 2 * size
    return total


def semblance_along_time(samples: Array, live: Array, window: int) -> Array:
    """The semblance of traces that are already aligned."""
    total = running_sum(live.sum(axis=0) * np.sum(np.square(samples, dtype=float), axis=0), window)
    coherent = running_sum(samples.sum(axis=0, dtype=float) ** 2, window)
    return np.clip(divide(coherent, np.maximum(total, 1e-12 * total.max())), 0, 1)
