"""Normal moveout: t = √(t0² + x²/V(t0)²)."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.signal.shifts import sinc_weights
from seisdeck.engine.methods.validation import (
    as_array,
    as_live_traces,
    as_number,
    as_positive,
    as_positive_array,
    check_lengths,
)
from seisdeck.engine.methods.velocity import _correction

# Interpolation weights are tabled at this many steps to a sample, so a time is off by 1/1024 at most.
_FRACTIONS = 512
# In samples. The kernels work in single precision, which cannot count past the first or square the second.
_LATEST_START, _LONGEST_MOVEOUT = 2.0**23, 1e18


def reflection_times(t0: Array | float, offsets: Array | float, velocity: Array | float) -> Array:
    """Two-way seconds on the hyperbola √(t0² + x²/V²) (Dix, Geophysics 20, 1955). Arguments broadcast.

    `t0` is in seconds, and `velocity` in the length of `offsets` per second. Their sign does not matter.
    """
    return np.asarray(np.hypot(t0, offsets / velocity))


def checked_moveout(
    samples: Array, offsets: ArrayLike, velocities: ArrayLike, dt: float, start: float
) -> tuple[Array, Array, float, float]:
    """The last four arguments, once they are known to be safe for the kernels on these (trace, sample).

    Velocities come back as a list. An infinite one is allowed, and means no moveout.
    """
    offsets, dt, start = as_array("offsets", offsets), as_positive("dt", dt), as_number("start", start)
    check_lengths(samples=samples, offsets=offsets)
    speeds = np.atleast_1d(as_array("velocities", velocities, (0, 1), finite=False))
    slowest = float(as_positive_array("velocities", np.where(speeds == np.inf, 1, speeds)).min())
    longest = max(float(np.abs(offsets).max()), 1.0)
    if abs(start) > _LATEST_START * dt or longest > _LONGEST_MOVEOUT * slowest * dt:
        cause = "the start or the moveout is too many samples to compute"
        raise SeisdeckError(cause, "Give dt and start in seconds, and offsets and velocities in one unit.")
    return offsets, speeds, dt, start


def correct_moveout(
    samples: ArrayLike,
    offsets: ArrayLike,
    velocities: ArrayLike,
    dt: float,
    start: float = 0.0,
    stretch: float | None = 1.5,
    max_shift: float | None = None,
    live: Array | None = None,
) -> tuple[Array, Array]:
    """NMO-corrected (trace, sample), by eight-point sinc interpolation, and which of them are live.

    Each output sample at t0 is read from t = √(t0² + x²/V²) (Dix, Geophysics 20, 1955). Sample i lies
    `start + i * dt` seconds after the shot. There is one offset for each trace, of either sign.
    `velocities` is one value, or one for each sample's t0, in the offsets' length per second.

    A sample is muted where t/t0 exceeds `stretch`, or t − t0 exceeds `max_shift` seconds; None or 0 lifts
    either limit. It is also muted before the shot, past the record, and where its source is not `live`.
    """
    samples, live = as_live_traces(samples, live)
    offsets, velocities, dt, start = checked_moveout(samples, offsets, velocities, dt, start)
    if len(velocities) not in (1, samples.shape[1]):
        cause = f"there are {len(velocities)} velocities for traces of {samples.shape[1]} samples"
        raise SeisdeckError(cause, "Give one velocity, or one for each sample.")
    stretch, max_shift = _limit("stretch", stretch, 1), _limit("max_shift", max_shift, 0)
    return apply_moveout(samples, offsets, velocities, dt, start, stretch, max_shift, live)


def _limit(name: str, value: float | None, least: float) -> float | None:
    if value is None or float(as_array(name, value, 0, finite=False)) in (0, np.inf):
        return None
    return as_number(name, value, minimum=least)


def apply_moveout(
    samples: Array,
    offsets: Array,
    velocities: Array,
    dt: float,
    start: float,
    stretch: float | None,
    max_shift: float | None,
    live: Array | None,
) -> tuple[Array, Array]:
    """As `correct_moveout`, for streaming a line. The arrays must be finite and match: nothing is checked."""
    count = samples.shape[1]
    t0 = start / dt + np.arange(count)
    latest = np.where(
        t0 < -1e-6,
        -1.0,
        np.minimum(stretch * t0 if stretch else 1e18, t0 + max_shift / dt if max_shift else 1e18),
    )
    corrected, alive = np.empty(samples.shape, np.float32), np.empty(samples.shape, bool)
    distances = np.abs(offsets).astype(np.float32)
    _correction.correct(
        np.require(samples, np.float32, ["C", "W"]),
        np.ones((0, 0), bool) if live is None else np.require(live, bool, ["C", "W"]),
        distances,
        np.argsort(distances),
        (np.ones(count) / (np.asarray(velocities) * dt)).astype(np.float32),
        np.array([start / dt], np.float32),
        (latest + 1e-3).astype(np.float32),
        _weights(),
        np.zeros(count + 8, np.float32),
        np.zeros(8 * (count + 8), np.float32),
        np.empty(64, np.float32),
        np.empty((2, 8), np.int64),
        np.empty((2, count), np.uint32),
        np.empty(count, bool),
        corrected,
        alive,
    )
    return corrected, alive


@cache
def _weights() -> Array:
    return sinc_weights(np.linspace(0, 1, _FRACTIONS + 1)).astype(np.float32).ravel()
