"""The time-term (delay-time) solution for one refractor (Scheidegger and Willmore, Geophysics 22, 1957).

t = delay(shot) + delay(geophone) + slowness·distance, by least squares.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array

# Weights on the bends of the delay curve. They tie shots to their neighbours and bridge gaps; the
# data choose among them, by generalised cross-validation.
_SMOOTHINGS = (0.4, 1.5, 6.0, 40.0, 1000.0)


@dataclass(frozen=True)
class TimeTerms:
    """A delay in seconds at each position, and the slowness along the surface, with standard errors."""

    delays: Array
    delay_errors: Array
    slowness: float
    slowness_error: float


def solve_time_terms(
    positions: Array,
    shots: Array,
    geophones: Array,
    distances: Array,
    times: Array,
    slowness: float | None = None,
) -> TimeTerms:
    """Delays and the refractor's slowness from head-wave `times` in seconds, at `distances` from their
    shots.

    `shots` and `geophones` index the increasing `positions`, one pair for each time. Give `slowness`, in
    seconds per length, where the refractor was shot one way only, since dip then cannot be told from it.
    The source is Scheidegger and Willmore (1957).
    """
    count, scale = len(positions), float(distances.max())
    size = count + (slowness is None)
    columns = np.column_stack([shots, geophones, np.full(len(times), count)])
    entries = np.column_stack([np.ones((len(times), 2)), distances / scale * (slowness is None)])
    targets = times - (slowness or 0.0) * distances
    normal, pull = np.zeros((count + 1, count + 1)), np.zeros(count + 1)
    np.add.at(normal, (columns[:, :, None], columns[:, None]), entries[:, :, None] * entries[:, None])
    np.add.at(pull, columns, entries * targets[:, None])
    normal, pull = normal[:size, :size], pull[:size]
    bends, basis = _bend_modes(positions, normal)
    reach, pulls, trials = np.sum(basis * (normal @ basis), axis=0), basis.T @ pull, []
    for weight in _SMOOTHINGS:
        gains = 1 / (1 + (weight**2 - 1) * bends)
        solution, used = basis @ (gains * pulls), float(gains @ reach)
        misfit = float(np.sum((targets - np.sum(entries * np.append(solution, 0)[columns], axis=1)) ** 2))
        variances = misfit / max(1.0, len(times) - used) * (basis**2 @ (gains**2 * reach.clip(0)))
        trials.append((misfit / max(0.1, len(times) - 1.5 * used) ** 2, solution, np.sqrt(variances)))
    _, solution, errors = min(trials, key=lambda trial: trial[0])
    if slowness is not None:
        return TimeTerms(solution, errors, slowness, 0.0)
    return TimeTerms(solution[:-1], errors[:-1], float(solution[-1]) / scale, float(errors[-1]) / scale)


def _bend_modes(positions: Array, normal: Array) -> tuple[Array, Array]:
    """A basis that makes the normal equations diagonal at every weight, and the bending of each mode."""
    gaps = np.diff(positions) / np.median(np.diff(positions))
    slopes = np.diff(np.eye(len(positions), len(normal)), axis=0) / np.maximum(gaps, 1e-3)[:, None]
    bends = np.diff(slopes, axis=0)
    # Slopes weigh next to nothing; they settle what the bends leave open.
    system = normal + bends.T @ bends + 1e-6 * slopes.T @ slopes
    whitening = np.linalg.inv(np.linalg.cholesky(system + 1e-14 * np.trace(system) * np.eye(len(normal)))).T
    whitened = bends @ whitening
    values, vectors = np.linalg.eigh(whitened.T @ whitened)
    return values.clip(0, 1), whitening @ vectors
