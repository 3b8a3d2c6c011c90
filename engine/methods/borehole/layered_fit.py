"""Flat layers that explain the times down a well, along bent rays. Seconds, and any one length unit.

Depths count down from the source. The boundaries come from vertical times and the velocities from ray
tracing, and each corrects the other in turn. Errors are from the linearised fit (Menke, 1989).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.jobs import checkpoint
from seisdeck.engine.methods.borehole.blocking import TimeCurve, find_boundaries, misfit_cost
from seisdeck.engine.methods.borehole.rays import Ground, gradient_times

# A bend smaller than this share of the longest time is no boundary, however good the picks are.
_FINEST_BEND = 3e-4
_ROUNDS, _STEPS = 3, 12
# No layer is taken to be more than this many times as fast as the whole well.
_FASTEST = 30.0
# Trial gradients, as the velocity at the deepest level over that at the top.
_RISES = np.geomspace(1.02, 30, 150)
# A gradient is traced and drawn as this many layers.
_THIN_LAYERS = 240


class WellTimes(NamedTuple):
    """One wave's picks, by increasing depth. `shared` is the standard error of a shift of them all."""

    depths: Array
    offsets: Array
    times: Array
    errors: Array
    shared: float = 0.0

    @property
    def tolerances(self) -> Array:
        return np.asarray(np.maximum(self.errors, _FINEST_BEND * self.times.max()))

    def cost(self, predicted: Array) -> float:
        return misfit_cost(float(np.sum(((self.times - predicted) / self.tolerances) ** 2)), len(self.times))


@dataclass(frozen=True)
class WaveModel:
    """A wave's `layers`, with the standard errors of their velocities.

    `ground` is what explains the picks best: those layers, or the thin ones of a steady `gradient`, which is
    the velocity at the top and its rise for each unit of depth.
    """

    layers: Ground
    errors: Array
    ground: Ground
    gradient: tuple[float, float] | None = None

    def times(self, depths: Array, offsets: Array) -> Array:
        if self.gradient:
            return gradient_times(*self.gradient, depths, offsets)
        return self.ground.times(depths, offsets)

    def vertical_shares(self, depths: Array, offsets: Array) -> Array:
        """The model's vertical time to each point, over its time along the ray."""
        return divide(self.times(depths, 0 * offsets), self.times(depths, offsets))


def fit_well(waves: Sequence[WellTimes], boundaries: Array | None = None) -> list[WaveModel]:
    """A model of each wave, between the given `boundaries` or between those that the times ask for."""
    gradients = list(map(_gradient, waves))
    models = list(gradients)
    for _ in range(_ROUNDS if any(wave.offsets.any() for wave in waves) else 1):
        checkpoint()
        curves = list(map(_vertical, waves, models))
        found = find_boundaries(curves) if boundaries is None else boundaries
        models = [_layered(*given, found) for given in zip(waves, curves, gradients, strict=True)]
    errors = _velocity_errors(waves, [model.layers for model in models], boundaries is None)
    return [replace(model, errors=own) for model, own in zip(models, errors, strict=True)]


def _vertical(wave: WellTimes, model: WaveModel) -> TimeCurve:
    shares = np.maximum(model.vertical_shares(wave.depths, wave.offsets), 1e-6)
    # The correction is itself unsure, and the more so the larger it is. So its errors are not scaled down.
    return TimeCurve(wave.depths, wave.times * shares, wave.tolerances)


def _gradient(wave: WellTimes) -> WaveModel:
    """The best steady gradient. Its times scale with the top slowness, so only its shape is searched."""
    deepest, weights = float(wave.depths.max()), wave.tolerances**-2

    def fitted(rise: float) -> tuple[float, float, float]:
        shape = gradient_times(1.0, (rise - 1) / deepest, wave.depths, wave.offsets)
        slowness = float((weights * shape) @ wave.times / ((weights * shape) @ shape))
        return float(weights @ (wave.times - slowness * shape) ** 2), rise, 1 / slowness

    rough = min(map(fitted, _RISES))[1]
    _, rise, top = min(map(fitted, 1 + (rough - 1) * np.geomspace(0.9, 1.1, 81)))
    gradient = top * (rise - 1) / deepest
    edges = np.linspace(0, deepest + wave.offsets.max() / 2, _THIN_LAYERS + 1)
    slownesses = np.diff(gradient_times(top, gradient, edges, 0 * edges)) / np.diff(edges)
    ground = Ground(edges[:-1], slownesses, True)
    return WaveModel(ground, np.zeros(0), ground, (top, gradient))


def _layered(wave: WellTimes, curve: TimeCurve, gradient: WaveModel, boundaries: Array) -> WaveModel:
    # A layer needs a pick of its own, so those above a wave's first pick count as one.
    tops, holding = [0.0], 0
    for boundary in np.maximum(boundaries, wave.depths[0]):
        if holding < (above := int(np.sum(wave.depths <= boundary))) < len(wave.depths):
            tops, holding = [*tops, float(boundary)], above
    flat = Ground(np.array(tops), np.ones(len(tops)))
    start = replace(flat, slownesses=_solved(flat.crossed(wave.depths), wave._replace(times=curve.times)))
    # Arrivals from below are weak, and often not what was picked. The picks say whether they were.
    trials = [_refined(wave, replace(start, turning=turning)) for turning in (False, True)]
    costs = [wave.cost(one.times(wave.depths, wave.offsets)) + one.turning for one in trials]
    layers, price = trials[int(np.argmin(costs))], np.log(len(wave.times) + 1)
    if len(tops) > 1 and wave.cost(gradient.times(wave.depths, wave.offsets)) < min(costs) + price * (
        2 * len(tops) - 3
    ):
        return replace(gradient, layers=start)
    return WaveModel(layers, np.zeros(0), layers)


def _solved(lengths: Array, wave: WellTimes) -> Array:
    slownesses = np.linalg.lstsq(lengths / wave.tolerances[:, None], wave.times / wave.tolerances, None)[0]
    return np.asarray(np.maximum(slownesses, np.median(wave.times / lengths.sum(axis=1)) / _FASTEST))


def _refined(wave: WellTimes, ground: Ground) -> Ground:
    """Gauss-Newton steps. By Fermat's principle, a ray's lengths are the derivatives of its time."""
    best, lowest = ground, np.inf
    for _ in range(_STEPS):
        lengths = ground.trace(wave.depths, wave.offsets)[0]
        cost = wave.cost(lengths @ ground.slownesses)
        if cost < lowest - 1e-9:
            best, lowest, ground = ground, cost, replace(ground, slownesses=_solved(lengths, wave))
        elif cost < lowest + 1e-6:
            break
        else:
            ground = replace(ground, slownesses=(ground.slownesses + best.slownesses) / 2)
    return best


def _velocity_errors(waves: Sequence[WellTimes], grounds: Sequence[Ground], searched: bool) -> list[Array]:
    """They allow for the doubt in boundaries that were `searched` for, and for any misfit past the errors."""
    moving = np.unique(np.concatenate([ground.tops[1:] for ground in grounds])) if searched else np.zeros(0)
    ends = np.cumsum([len(ground.tops) for ground in grounds])
    size, levels = ends[-1] + len(moving), np.unique(np.concatenate([wave.depths for wave in waves]))
    normal, pulls = np.zeros((size, size)), []
    spacing = float(np.median(np.diff(np.r_[0, levels])))
    for wave, ground, end in zip(waves, grounds, ends, strict=True):
        lengths = ground.trace(wave.depths, wave.offsets)[0]
        predicted, slopes = lengths @ ground.slownesses, np.zeros((len(wave.times), size))
        slopes[:, end - len(ground.tops) : end] = lengths * ground.slownesses
        for at, depth in enumerate(moving):
            moved = replace(ground, tops=ground.tops + 1e-4 * spacing * (ground.tops == depth))
            slopes[:, ends[-1] + at] = (moved.times(wave.depths, wave.offsets) - predicted) / 1e-4
        freedom = max(1, len(predicted) - len(ground.tops))
        excess = max(1.0, np.sum(((wave.times - predicted) / wave.errors) ** 2) / freedom)
        weighted = slopes.T / (excess * wave.errors**2)
        normal += weighted @ slopes
        pulls.append(weighted.sum(axis=1) * wave.shared)
    # Unknowns are shares of a slowness, and boundaries in level spacings. Neither is free without limit.
    covariance = np.linalg.inv(normal + np.diag(np.r_[np.full(ends[-1], 1e-2), np.full(len(moving), 0.1)]))
    shares = np.sqrt(np.abs(np.diag(covariance)) + np.sum((covariance @ np.transpose(pulls)) ** 2, axis=1))
    return [own / ground.slownesses for own, ground in zip(np.split(shares, ends), grounds, strict=False)]
