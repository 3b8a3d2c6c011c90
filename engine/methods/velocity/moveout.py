"""Normal moveout: t = √(t0² + x²/V(t0)²)."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.shifts import sinc_weights

_FRACTIONS = 512


def correct_moveout(
    samples: Array,
    offsets: ArrayLike,
    velocities: ArrayLike,
    dt: float,
    start: float = 0.0,
    stretch: float | None = 1.5,
    max_shift: float | None = None,
    live: Array | None = None,
) -> tuple[Array, Array]:
    """NMO-corrected (trace, sample), by eight-point sinc interpolation, and which of them are live.

    `velocities` is one value, or one for each sample's t0. A sample is muted where t/t0 exceeds
    `stretch`, or t − t0 exceeds `max_shift` seconds; None lifts either limit.
    """
    from seisdeck.engine.methods.velocity import _moveout

    count = samples.shape[1]
    t0 = start / dt + np.arange(count)
    latest = np.where(
        t0 < -1e-6,
        -1.0,
        np.minimum(stretch * t0 if stretch else 1e18, t0 + max_shift / dt if max_shift else 1e18),
    )
    return _moveout.correct(
        np.require(samples, np.float32, ["C", "W"]),
        np.ones((0, 0), bool) if live is None else np.require(live, bool, ["C", "W"]),
        np.array(offsets, np.float32),
        (np.ones(count) / (np.asarray(velocities) * dt)).astype(np.float32),
        float(start / dt),
        (latest + 1e-3).astype(np.float32),
        _weights(),
    )


@cache
def _weights() -> Array:
    return sinc_weights(np.linspace(0, 1, _FRACTIONS + 1)).astype(np.float32)
