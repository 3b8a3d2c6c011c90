"""Velocity spectra: semblance (Taner and Koehler, Geophysics 34, 1969) over trial velocities."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array, divide, running_sum
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.validation import as_array, as_count, as_live_traces
from seisdeck.engine.methods.velocity.moveout import checked_moveout

# A stretch that mutes nothing. The kernel is compiled on the promise that it meets no infinity.
_NO_MUTE = 1e18


@dataclass(frozen=True)
class VelocityScan:
    """Arrays of (velocity, sample): `semblance` from 0 to 1, the mean stack's `power`, and the `fold`."""

    semblance: Array
    power: Array
    fold: Array


def scan_velocities(
    samples: ArrayLike,
    offsets: ArrayLike,
    velocities: ArrayLike,
    dt: float,
    start: float = 0.0,
    window: int = 11,
    stretch: float = 1.5,
    live: Array | None = None,
) -> VelocityScan:
    """Semblance over `window` samples, with linear interpolation and a mute where t/t0 > `stretch`.

    Semblance is Σ(Σa)² / Σ(M·Σa²): the inner sums are over the M live traces along the hyperbola, and the
    outer ones over the window (Neidell and Taner, Geophysics 36, 1971). Sample i lies `start + i * dt`
    seconds after the shot. There is one offset for each trace, of either sign, and the trial `velocities`
    are in the offsets' length per second. `power` is relative to the square of the largest sample.

    A trace counts from its first live sample to its last. Semblance is 1 wherever only one does.
    """
    from seisdeck.engine.methods.velocity import _moveout

    single = getattr(samples, "dtype", None) == np.float32
    samples, live = as_live_traces(samples, live, np.float32 if single else float)
    offsets, velocities, dt, start = checked_moveout(samples, offsets, velocities, dt, start)
    trials, count = np.asarray(velocities, float), samples.shape[1]
    if count < 2:
        raise SeisdeckError("traces of one sample cannot be scanned", "Give traces as rows, not columns.")
    if not as_array("stretch", stretch, 0, finite=False) > 1:
        raise SeisdeckError(f"a stretch of {stretch:g} would mute everything", "Use a ratio such as 1.5.")
    window = min(as_count("window", window), 2 * count + 1)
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
        min(float(stretch), _NO_MUTE),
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
    """The semblance, 0 to 1, of aligned (trace, sample) in a centred `window` of samples.

    It is defined as in `scan_velocities`. Samples that are not `live` must be zero.
    """
    total = running_sum(live.sum(axis=0) * np.sum(np.square(samples, dtype=float), axis=0), window)
    coherent = running_sum(samples.sum(axis=0, dtype=float) ** 2, window)
    return np.clip(divide(coherent, np.maximum(total, 1e-12 * total.max())), 0, 1)
