"""Travel-time tomography: the ground nearest to a starting model that explains the picks to their noise.

It is Occam's inversion (Constable, Parker and Constable, Geophysics 52, 1987) in the logarithm of slowness,
with a prior covariance in place of a roughness (Tarantola and Valette, 1982). Times are seconds, lengths are
in any one unit, and depths are vertical from the surface.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import report_progress
from seisdeck.engine.methods.near_surface.pick_noise import Observed
from seisdeck.engine.methods.near_surface.rays.gridded import Mesh, Rays, trace_rays

# The ground departs from the starting model on three scales. Each has its length along the line in geophone
# spacings, its RMS size in the logarithm of velocity, and the depth in spacings by which that has halved.
_SCALES = ((50.0, 0.3, np.inf), (9.0, 0.18, 15.0), (2.0, 0.14, 1.5))
# Features are this thick in the logarithm of depth, since rays resolve less the deeper they go.
_THICKNESS = 0.7
# A fitted model absorbs a little of the noise, so the truth leaves more misfit than the best estimate does.
_TARGET = 0.96
# Where the picks demand it, the ground may vary this many times more than those scales say.
_LEEWAY = 2.0
# About how many independent numbers a line resolves, and how far the estimate of its noise may be off.
_FREEDOM, _NOISE_MARGIN = 40, 1.06
_MOST_STEPS, _MOST_DIRECTIONS = 16, 70
# The search ends when two steps running each gain less than this share of the misfit.
_STALLED = 0.012


@dataclass(frozen=True)
class Start:
    """A starting `slowness` on the mesh, and the share of each node that lies in each of its `bodies`.

    The velocities of two bodies vary independently, so the boundary between them stays sharp.
    """

    slowness: Array
    bodies: Array


@dataclass(frozen=True)
class Inversion:
    """`slowness` on the mesh, and its misfit over the noise, as an RMS `excess`.

    `departure` is the squared distance from the starting model, in the prior's standard deviations.
    """

    slowness: Array
    excess: float
    departure: float

    def cost(self, picks: int) -> float:
        """Twice the negative log of the model's probability, but for a constant. Noise earns no credit."""
        # A large departure shows that the prior was too narrow, rather than that the model is unlikely.
        surprise = min(self.departure, _FREEDOM) + _FREEDOM * np.log(max(self.departure / _FREEDOM, 1))
        return float(2 * picks * np.log(max(self.excess / _NOISE_MARGIN, 1)) + surprise)


def invert_times(
    mesh: Mesh,
    start: Start,
    seen: Observed,
    spacing: float,
    bounds: tuple[float, float],
    label: str,
    rival: float = np.inf,
) -> Inversion:
    """Fit the picks from `start`, keeping slowness within `bounds`.

    `spacing` is that of the geophones, and `label` names the work in reports of progress. The work is
    given up once it cannot beat the cost of a `rival`.
    """
    covariance = _covariance(mesh, spacing, start.bodies)

    def trace(change: Array) -> tuple[Array, Rays]:
        slowness = np.clip(start.slowness * np.exp(change.reshape(mesh.shape)), *bounds)
        return slowness, trace_rays(mesh, slowness, seen.sources, seen.receivers, rounds=1)

    # change = covariance(pull) throughout, so that its size needs no inverse.
    change, pull = np.zeros((2, start.slowness.size))
    (slowness, rays), excess, stalls, stride = trace(change), np.inf, 0, 1.0
    for step in range(_MOST_STEPS):
        report_progress(label, step, _MOST_STEPS)
        last, excess, weights = excess, seen.excess(rays.times), seen.weights(rays.times)
        hoped = Inversion(slowness, excess - 4 * (last - excess) if step > 1 else 0.0, float(pull @ change))
        if excess <= _TARGET * (1 + _STALLED) or hoped.cost(len(weights)) > rival:
            break
        design = (rays.lengths() * slowness.ravel() * weights[:, None]).tocsr()
        misses = (seen.times - rays.times) * weights
        goal, damping = _smoothest(design, covariance, misses + design @ change, excess)
        aim, before, gain = covariance(goal), misses @ misses + damping * pull @ change, 0.0
        for share in np.array([1.0, 0.4, 0.15]) * min(2 * stride, 1 / max(1.0, np.abs(aim - change).max())):
            moved, pulled = change + share * (aim - change), pull + share * (goal - pull)
            tried = trace(moved)
            after = np.sum(((seen.times - tried[1].times) * weights) ** 2) + damping * pulled @ moved
            if after < before:
                gain, change, pull, (slowness, rays) = 1 - np.sqrt(after / before), moved, pulled, tried
                stride = share
                break
        stalls = stalls + 1 if gain < _STALLED else 0
        if gain == 0 or stalls == 2:
            break
    report_progress(label, _MOST_STEPS, _MOST_STEPS)
    return Inversion(slowness, seen.excess(rays.times), float(pull @ change))


def _covariance(mesh: Mesh, spacing: float, bodies: Array) -> Callable[[Array], Array]:
    """Multiplication by the prior covariance, a sum of products of Matérn functions across and down."""

    def correlation(values: Array) -> Array:
        apart = np.sqrt(3) * np.abs(values[:, None] - values)
        return (1 + apart) * np.exp(-np.minimum(apart, 30))

    down, parts = correlation(np.log(mesh.depths + spacing / 2) / _THICKNESS), []
    for length, size, reach in _SCALES:
        sizes = size / (1 + mesh.depths / (reach * spacing))
        parts.append((correlation(mesh.x / (length * spacing)), down * np.outer(sizes, sizes)))

    def times(values: Array) -> Array:
        within = bodies * values.reshape(mesh.shape)
        return np.sum(bodies * sum(across @ within @ own for across, own in parts), axis=0).ravel()

    return times


def _smoothest(
    design: Any, covariance: Callable[[Array], Array], data: Array, excess: float
) -> tuple[Array, float]:
    """The pull of the least change that halves the misfit or reaches the noise, and its damping.

    Lanczos's method reduces the system to a small one, in which every damping can be tried. The damping is
    never so low that the ground would vary more than the prior allows.
    """
    size, transposed = np.linalg.norm(data), design.T
    basis, images = np.zeros((2, min(_MOST_DIRECTIONS, len(data)), len(data)))
    vector, count = data / size, 0
    while count < len(basis):
        basis[count], images[count] = vector, design @ covariance(transposed @ vector)
        vector, count = images[count], count + 1
        for _ in range(2):
            vector = vector - basis[:count].T @ (basis[:count] @ vector)
        if np.linalg.norm(vector) <= 1e-9 * np.linalg.norm(images[0]):
            break
        vector /= np.linalg.norm(vector)
    values, vectors = np.linalg.eigh(basis[:count] @ images[:count].T)
    dampings = np.geomspace(max(1.0, excess**2) / _LEEWAY**2, 1e9, 300)
    solutions = size * vectors[0] / (values.clip(0) + dampings[:, None])
    left = dampings * np.linalg.norm(solutions, axis=1) / np.sqrt(len(data))
    best = max(0, int(np.searchsorted(left, max(_TARGET, excess / 2.5))) - 1)
    return transposed @ (basis[:count].T @ (vectors @ solutions[best])), float(dampings[best])
