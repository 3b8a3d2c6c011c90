"""Holding a layered model against its picks by tracing rays, and improving it by them.

Time-terms take each ray to rise straight under its geophone through flat layers. Rays make no such
assumption, so their misfit is the model's true one. The improvement is the generalised linear inversion of
Hampson and Russell (1984). Times are seconds, and depths are vertical from the surface.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.methods.near_surface.layered_model import Measured, Model
from seisdeck.engine.methods.near_surface.pick_noise import Observed
from seisdeck.engine.methods.near_surface.rays.layered import LayeredRays, nodes_along, trace_layers
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes

# The RMS change of an interface's slope from one geophone to the next. The picks choose among these.
_ROUGHNESSES = (0.001, 0.004, 0.012, 0.035, 0.1, 0.3)
_MOST_STEPS, _LEAST_GAIN = 8, 0.02
# No step changes a velocity by more than this share, or a depth by much more than this share of itself.
_STRIDE = 0.3
# Rays replace the time-terms only if they cut the total chi-squared by this much.
_WORTH_CHANGING = 10.0
_MOST_UNKNOWNS = 2500

Tracer = Callable[[Array, Array], LayeredRays]


def traced(model: Model, picks: TravelTimes, seen: Observed, refine: bool, top_is_free: bool) -> Model:
    """The model with the times that its rays give. With `refine`, time-terms are first fitted to them."""
    velocities, depths = model.velocities[0], model.interfaces(model.positions)
    stations = np.unique(np.round(np.concatenate([seen.sources, picks.receiver_x[seen.rows]]), 6))
    stations = np.unique(np.append(stations, np.round([seen.receivers.min(), seen.receivers.max()], 6)))
    x = nodes_along(stations, picks.spacing, float(np.median(depths[0])) if len(depths) else np.inf)
    surface = picks.surface(x)

    def trace(velocities: Array, depths: Array) -> LayeredRays:
        interfaces = replace(model, depths=(depths, depths)).interfaces(x)
        return trace_layers(x, surface, interfaces, velocities, seen.sources, seen.receivers)

    rays = trace(velocities, depths)
    times, model = rays.times, replace(model, freedom=2 * len(velocities) - 1 + depths.size)
    if refine and model.by_time_terms and depths.size <= _MOST_UNKNOWNS:
        better, closer = _refined(model, picks, seen, trace, rays, top_is_free)
        before, after = seen.compare(times, closer)
        if len(times) * (before - after) > _WORTH_CHANGING * max(1.0, after):
            model, times = better, closer
        else:
            model = replace(
                model,
                velocities=_widened(model.velocities, better.velocities),
                depths=_widened(model.depths, better.depths),
                freedom=better.freedom,
            )
    predicted = np.full(len(picks.times), np.nan)
    predicted[seen.rows] = times
    return replace(model, predicted=predicted)


def _widened(kept: Measured, other: Measured) -> Measured:
    """The kept values, with errors that allow for the other solution, which is as good."""
    return kept[0], np.hypot(np.fmax(kept[1], other[1]), kept[0] - other[0])


@dataclass(frozen=True)
class _Prior:
    """The penalty on bends: (values - mean)' matrix (values - mean)."""

    matrix: Array
    mean: Array

    def cost(self, values: Array) -> float:
        return float((values - self.mean) @ self.matrix @ (values - self.mean))


def _refined(
    model: Model, picks: TravelTimes, seen: Observed, trace: Tracer, rays: LayeredRays, top_is_free: bool
) -> tuple[Model, Array]:
    positions, layers = model.positions, len(model.velocities[0])
    values = np.concatenate([-np.log(model.velocities[0]), model.interfaces(positions).ravel()])

    def unpacked(values: Array) -> tuple[Array, Array]:
        return np.exp(-values[:layers]), values[layers:].reshape(layers - 1, -1)

    sizes = np.repeat(np.median(unpacked(values)[1], axis=1) + picks.spacing / 4, len(positions))
    damping = 1 / (_STRIDE * np.append(np.ones(layers), sizes)) ** 2
    damping[0] *= 1 if top_is_free else 1e12
    for step in range(_MOST_STEPS):
        weights = seen.weights(rays.times) / max(seen.excess(rays.times), 1.0)
        design = rays.derivatives(positions) * weights[:, None]
        misses = (seen.times - rays.times) * weights
        normal, pull = (design.T @ design).toarray(), design.T @ misses
        if step < 3:
            prior = _likeliest_prior(normal + np.diag(damping), pull, values, model, picks)
        system = normal + prior.matrix + np.diag(damping)
        change = np.linalg.solve(system, pull - prior.matrix @ (values - prior.mean))
        change[:layers] = change[:layers].clip(-_STRIDE, _STRIDE)
        before, gain = misses @ misses + prior.cost(values), 0.0
        for share in (1.0, 0.4):
            trial = values + share * change
            # A layer that is no faster than the one above would vanish from the first arrivals.
            trial[:layers] = np.minimum.accumulate(trial[:layers] + 0.02 * np.arange(layers))
            trial[:layers] -= 0.02 * np.arange(layers)
            trial[layers:] = np.maximum.accumulate(unpacked(trial)[1].clip(0), axis=0).ravel()
            tried = trace(*unpacked(trial))
            gain = 1 - (np.sum(((seen.times - tried.times) * weights) ** 2) + prior.cost(trial)) / before
            if gain > 0:
                values, rays = trial, tried
                break
        if gain < _LEAST_GAIN:
            break
    inverse = np.linalg.inv(system)
    # A shot's picks share their errors, so the pulls of whole shots are a second measure of the variance.
    design = design.tocsr()
    pulls = np.array([design[rows].T @ misses[rows] for rows in group_rows(seen.sources)])
    errors = np.sqrt(np.maximum(np.diag(inverse), np.sum((pulls @ inverse) ** 2, axis=0)))
    # Misses beyond the noise come from the model's shape, and so do not average out as noise does.
    errors *= np.sqrt(max(seen.excess(rays.times), 1.0))
    velocities, depths = unpacked(values)
    bases = depths - picks.surface(positions)
    heard = (positions >= picks.receiver_x.min() - 1e-6) & (positions <= picks.receiver_x.max() + 1e-6)
    slopes = np.polyfit(positions[heard] - positions.mean(), bases[:, heard].T, 1)[0]
    velocity_errors = velocities * errors[:layers]
    velocity_errors[0] = max(velocity_errors[0], model.velocities[1][0] * (not top_is_free))
    from_top = depths[:1] * model.velocities[1][0] / velocities[0] * (not top_is_free)
    return replace(
        model,
        velocities=(velocities, velocity_errors),
        dips=(np.append(model.dips[0][0], np.degrees(np.arctan(slopes))), model.dips[1]),
        depths=(depths, np.hypot(errors[layers:].reshape(depths.shape), from_top)),
        freedom=float(np.sum(inverse * normal)),
    ), rays.times


def _likeliest_prior(normal: Array, pull: Array, values: Array, model: Model, picks: TravelTimes) -> _Prior:
    """For each interface, the roughness that makes the picks likeliest (MacKay, Neural Computation 4, 1992).

    An interface may follow the surface, or be smooth whatever the surface does.
    """
    positions, layers = model.positions, len(model.velocities[0])
    gaps = np.maximum(np.diff(positions), picks.spacing / 4)
    bends = np.diff(np.diff(np.eye(len(positions)), axis=0) / gaps[:, None], axis=0)
    bends /= np.sqrt((gaps[1:] + gaps[:-1]) / (2 * picks.spacing))[:, None]
    surface = picks.surface(positions)
    shapes = [0 * surface, *[surface - surface.mean()] * bool(np.ptp(surface))]
    penalty, choices = bends.T @ bends, [(_ROUGHNESSES[3], 0)] * (layers - 1)

    def prior_of(choices: list[tuple[float, int]]) -> _Prior:
        matrix = np.zeros(normal.shape)
        matrix[layers:, layers:] = np.kron(np.diag([1 / size**2 for size, _ in choices]), penalty)
        return _Prior(matrix, np.concatenate([np.zeros(layers), *(shapes[shape] for _, shape in choices)]))

    def surprise(choices: list[tuple[float, int]]) -> float:
        from scipy.linalg import cho_factor, cho_solve

        prior = prior_of(choices)
        factor, net = cho_factor(normal + prior.matrix), pull - prior.matrix @ (values - prior.mean)
        volume = np.log(np.diag(factor[0])).sum() + len(bends) * sum(np.log(size) for size, _ in choices)
        return float(prior.cost(values) - net @ cho_solve(factor, net) + 2 * volume)

    for at in range(layers - 1):
        options = [(size, shape) for size in _ROUGHNESSES for shape in range(len(shapes))]
        choices = min(([*choices[:at], option, *choices[at + 1 :]] for option in options), key=surprise)
    return prior_of(choices)
