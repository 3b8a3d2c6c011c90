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
    design = np.zeros((len(times), count + 1))
    for ends in (shots, geophones):
        np.add.at(design, (np.arange(len(times)), ends), 1.0)
    design[:, -1] = distances / scale
    gaps = np.diff(positions) / np.median(np.diff(positions))
    slopes = np.diff(np.eye(count, count + 1), axis=0) / np.maximum(gaps, 1e-3)[:, None]
    unknown = slice(None) if slowness is None else slice(-1)
    targets = times - (slowness or 0.0) * distances
    trials = []
    for weight in _SMOOTHINGS:
        # Slopes weigh next to nothing; they settle what the bends leave open.
        system = np.vstack([design, weight * np.diff(slopes, axis=0), 1e-3 * slopes])[:, unknown]
        inverse = np.linalg.solve(system.T @ system + 1e-12 * np.eye(system.shape[1]), design[:, unknown].T)
        solution, used = inverse @ targets, float(np.sum(design[:, unknown] * inverse.T))
        misfit = float(np.sum((targets - design[:, unknown] @ solution) ** 2))
        errors = np.sqrt(misfit / max(1.0, len(times) - used)) * np.linalg.norm(inverse, axis=1)
        trials.append((misfit / max(0.1, len(times) - 1.5 * used) ** 2, solution, errors))
    _, solution, errors = min(trials, key=lambda trial: trial[0])
    if slowness is not None:
        return TimeTerms(solution, errors, slowness, 0.0)
    return TimeTerms(solution[:-1], errors[:-1], float(solution[-1]) / scale, float(errors[-1]) / scale)
