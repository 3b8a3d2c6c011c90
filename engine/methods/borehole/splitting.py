"""Shear-wave splitting. Directions are degrees from X toward Y, from -90 to 90."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array, divide, refine_peak
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.picking.onsets import windows
from seisdeck.engine.methods.signal.spectra import fast_length
from seisdeck.engine.methods.validation import as_array, as_number, as_positive, check_lengths

ANGLES = np.arange(-90.0, 90.0)
# Trial delays: enough to outline the confidence region, few enough to be quick. Traces are resampled to suit.
_FEWEST_DELAYS, _MOST_DELAYS = 30, 200
# Degrees. A wave polarised this near the fast or slow direction has too little on the other to time.
_NULL_ANGLE = 8.0
# Degrees. With a greater standard error, the 95% region spans half of all directions.
_VAGUE_DIRECTION = 22.5
# In a short window the estimate falls so low that the F test would accept any correction at all.
_LEAST_FREEDOM = 6.0


class Splitting(NamedTuple):
    """The best fast direction and delay (seconds), with standard errors.

    A `null` has no splitting that can be told from noise, and its values mean nothing. `surface` is
    the second eigenvalue, (direction, delay), in units of its 95% confidence level.
    """

    fast: float
    delay: float
    fast_error: float
    delay_error: float
    null: bool
    delays: Array
    surface: Array


def measure_splitting(x: Array, y: Array, dt: float, start: float, end: float, max_delay: float) -> Splitting:
    """Search for the correction that leaves the smallest second eigenvalue (Silver and Chan, JGR 96, 1991).

    `x` and `y` are the two horizontal traces. `dt` and `max_delay` are seconds, and `start` and `end`
    seconds from the first sample. The fast direction is -90 to 90 degrees from X toward Y, and the delay is
    the seconds by which the slow wave follows. Errors are a quarter of the width of the 95% region of an F
    test.
    """
    from scipy.special import fdtri

    x, y = as_array("x", x), as_array("y", y)
    check_lengths(x=x, y=y)
    dt, max_delay = as_positive("dt", dt), as_positive("max_delay", max_delay)
    start, end = as_number("start", start), as_number("end", end)
    if max_delay > dt * len(x):
        raise SeisdeckError("max_delay is longer than the record", "Give about half a period, in seconds.")
    if not 0 <= start < start + 3 * dt <= end <= dt * len(x):
        raise SeisdeckError(
            "the splitting window is not within the record", "Give start and a later end, in seconds."
        )
    factor = int(np.clip(np.ceil(_FEWEST_DELAYS * dt / max_delay), 1, 16))
    pair = _upsampled(np.array([x, y], float), factor)
    step, delays = (
        dt / factor,
        np.linspace(0, max_delay, 1 + min(_MOST_DELAYS, max(2, round(max_delay * factor / dt)))),
    )
    first, length = start / step, round((end - start) / step) + 1
    limits.SCAN_SIZE.check(length * len(delays))
    fast, slow = (
        np.array([np.cos(np.radians(ANGLES + turn)), np.sin(np.radians(ANGLES + turn))]).T for turn in (0, 90)
    )
    surface = np.zeros((len(ANGLES), len(delays)))
    for column, lag in enumerate(delays / step):
        covariance = np.cov(_shifted(pair, first, lag, length))
        ff, ss, fs = (
            np.einsum("ai,ij,aj->a", one, covariance[i : i + 2, j : j + 2], other)
            for one, other, i, j in ((fast, fast, 0, 0), (slow, slow, 2, 2), (fast, slow, 0, 2))
        )
        surface[:, column] = np.maximum((ff + ss) / 2 - np.hypot((ff - ss) / 2, fs), 0) + 1e-7 * (ff + ss)
    row, column = (int(at) for at in np.unravel_index(surface.argmin(), surface.shape))
    early, late = np.split(_shifted(pair, first, delays[column] / step, length), 2)
    corrected = np.array([fast[row] @ early, slow[row] @ late])
    minor, major = np.linalg.eigh(np.cov(corrected))[1].T
    freedom = max(_LEAST_FREEDOM, _degrees_of_freedom(minor @ corrected))
    surface = divide(surface, surface[row, column] * (1 + 2 / (freedom - 2) * fdtri(2, freedom - 2, 0.95)))
    inside = surface <= 1
    # A wave polarised along or across the fast direction is not split, whatever the rock.
    aligned = np.degrees(np.arcsin(np.abs(major).min())) < _NULL_ANGLE
    directions = np.roll(inside.any(axis=1), len(ANGLES) // 2 - row)
    fast_error, delay_error = (
        (np.ptp(ANGLES[directions]) + 1) / 4,
        (np.ptp(delays[inside.any(axis=0)]) + delays[1]) / 4,
    )
    best = ANGLES[row] + refine_peak(np.roll(surface[:, column], 1 - row), 1) - 1
    null = aligned or inside[:, 0].any() or column == len(delays) - 1 or fast_error > _VAGUE_DIRECTION
    return Splitting(
        wrapped(best),
        float(refine_peak(surface[row], column) * delays[1]),
        float(fast_error),
        float(delay_error),
        bool(null),
        delays,
        surface,
    )


def wrapped(direction: float) -> float:
    """A direction in degrees, brought within -90 to 90: an axis is the same after half a turn."""
    return float((direction + 90) % 180 - 90)


def alford_rotation(matrix: Array, dt: float, max_delay: float) -> tuple[float, float, float]:
    """The fast direction, delay and share of energy left off the diagonal (Alford, 1986).

    `matrix` is (source, receiver, sample), for two orthogonal sources along the two receiver axes. The
    direction is in degrees from the first axis toward the second. `dt`, `max_delay` and the delay are
    seconds, and the delay is never negative.
    """
    difference, cross = matrix[0, 0] - matrix[1, 1], matrix[0, 1] + matrix[1, 0]
    angle = np.arctan2(2 * difference @ cross, difference @ difference - cross @ cross) / 4
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    natural = np.einsum("ai,bj,ijs->abs", turn, turn, matrix)
    middle, reach = matrix.shape[2] - 1, min(matrix.shape[2] - 1, max(1, round(max_delay / dt)))
    likeness = np.correlate(natural[1, 1], natural[0, 0], "full")
    lag = (
        refine_peak(likeness, middle - reach + int(likeness[middle - reach : middle + reach + 1].argmax()))
        - middle
    )
    left = divide(np.sum(natural[0, 1] ** 2 + natural[1, 0] ** 2), np.sum(natural**2))
    return wrapped(np.degrees(angle) + 90 * (lag < 0)), abs(lag) * dt, float(left)


def alford_of_unmatched_sources(matrix: Array, dt: float, max_delay: float) -> tuple[float, float, float]:
    """As `alford_rotation`, where the two sources differ in strength and perhaps in polarity.

    Neither may be all zero. The rule is our own: each is scaled to unit energy, and the right polarity is
    the one that leaves the matrix nearest to diagonal.
    """
    matched = matrix / np.linalg.norm(matrix, axis=(1, 2), keepdims=True)
    trials = [
        alford_rotation(matched * np.array([1, sign])[:, None, None], dt, max_delay) for sign in (1, -1)
    ]
    return min(trials, key=lambda trial: trial[2])


def _upsampled(pair: Array, factor: int) -> Array:
    size = fast_length(pair.shape[1] + 16)
    return (
        pair
        if factor == 1
        else factor * np.fft.irfft(np.fft.rfft(pair, size), factor * size)[:, : factor * pair.shape[1]]
    )


def _shifted(pair: Array, first: float, lag: float, length: int) -> Array:
    """X and Y half a lag early, then X and Y half a lag late."""
    return np.concatenate([windows(pair, np.full(2, first + sign * lag / 2), length) for sign in (-1, 1)])


def _degrees_of_freedom(noise: Array) -> float:
    """Of the energy of a noise trace, from its spectrum (as corrected by Walsh and others, 2013)."""
    power = np.abs(np.fft.rfft(noise - noise.mean())) ** 2
    return float(2 * (2 * divide(power.sum() ** 2, 4 / 3 * np.sum(power**2)) - 1))
