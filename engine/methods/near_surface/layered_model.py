"""The layered model of a line, from its branches: plane layers, or time-terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.near_surface.plane_layers import Strata, strip_layers
from seisdeck.engine.methods.near_surface.segments import BLENDING
from seisdeck.engine.methods.near_surface.time_terms import solve_time_terms
from seisdeck.engine.methods.near_surface.travel_times import Branch, TravelTimes

FEWEST_SHOTS_FOR_TIME_TERMS = 3
_LEAST_OVERLAP, _MOST_PASSES = 0.15, 8
Measured = tuple[Array, Array]
"""Values and their standard errors."""


@dataclass(frozen=True)
class Model:
    """Layers with standard errors. Dips are degrees. `depths` is (interface, position), NaN if unknown.

    `predicted` is the model's first-arrival time for each row of the picks. `freedom` counts the numbers
    that were fitted, where smoothing leaves fewer than the model has.
    """

    velocities: Measured
    dips: Measured
    positions: Array
    elevations: Array
    depths: Measured
    predicted: Array
    by_time_terms: bool
    freedom: float = np.nan

    def interfaces(self, x: Array) -> Array:
        """(interface, position) depths at any `x`, in order. Past the ends, planes keep their dip."""
        found = np.zeros((len(self.depths[0]), len(x)))
        for row, depths in zip(found, self.depths[0], strict=True):
            along, known = self.positions[np.isfinite(depths)], depths[np.isfinite(depths)]
            if len(along):
                row += np.interp(x, along, known)
            if len(along) > 1 and not self.by_time_terms:
                row += (x - np.clip(x, along[0], along[-1])) * (known[-1] - known[0]) / np.ptp(along)
        return np.maximum.accumulate(np.maximum(found, 0), axis=0)

    def misfit(self, picks: TravelTimes) -> float:
        """RMS of picked less predicted times, in seconds; NaN if there are no picks."""
        misses = (picks.times - self.predicted)[picks.distances > 0]
        return float(np.sqrt(np.nanmean(misses**2))) if np.isfinite(misses).any() else np.nan


def mean_slowness(branches: Sequence[Branch]) -> tuple[float, float]:
    """The mean slowness of several branches, by the length that each covers, and its standard error.

    Both are in seconds per length; NaN if there are no branches. Branches that disagree raise the error.
    """
    if not branches:
        return np.nan, 0.0
    values, errors = np.array([(one.arrival.slowness, one.arrival.slowness_error) for one in branches]).T
    weights = (
        np.array(
            [
                np.sum(one.distances) if one.layer == 1 else np.var(one.distances) * len(one.rows)
                for one in branches
            ]
        )
        + 1e-30
    )
    weights /= weights.sum()
    mean, sharing = float(weights @ values), float(weights @ weights)
    disagreement = weights @ (values - mean) ** 2 * sharing / (1 - sharing) if sharing < 0.99 else 0.0
    return mean, float(np.sqrt(max(np.sum((weights * errors) ** 2), disagreement)))


def shot_positions(branches: Sequence[Branch]) -> Array:
    """The distinct positions along the line from which these branches were shot, increasing."""
    return np.unique(np.round([one.side.source_x for one in branches], 6))


def invert(
    picks: TravelTimes,
    branches: Sequence[Branch],
    top: tuple[float, float],
    count: int,
    time_terms: bool,
    reassign: bool = True,
) -> Model:
    """The model of `count` layers. `top` is the top layer's velocity and its error, in lengths per second.

    Layers are planes (`plane_layers`), or with `time_terms` and two shots or more they follow the delays of
    Scheidegger and Willmore (1957). With `reassign`, time-terms may move a pick near a crossover to the
    other branch. Depths are vertical and positive down. Layers that cannot be solved are left off the end.
    """
    of_layer = [[one for one in branches if one.layer == layer] for layer in range(2, count + 1)]
    apparent = np.array(
        [
            [mean_slowness([one for one in group if one.side.direction == way]) for way in (1, -1)]
            for group in of_layer
        ]
    ).reshape(-1, 2, 2)
    solved = len(strip_layers(top[0], apparent[..., 0]).velocities) - 1
    of_layer, apparent = of_layer[:solved], apparent[:solved]
    positions = shot_positions(branches)
    time_terms = time_terms and solved > 0 and len(positions) > 1
    if time_terms:
        used = np.concatenate([one.side.rows for one in branches])
        positions = np.unique(np.round(np.concatenate([positions, picks.receiver_x[used]]), 6))
        intercepts, apparent = _settled_time_terms(picks, branches, top[0], positions, apparent, reassign)
    else:
        intercepts = (
            np.array([_by_shot(group, positions) for group in of_layer])
            .reshape(solved, 2, len(positions))
            .transpose(0, 2, 1)
        )
    along, surface = (
        np.concatenate([picks.receiver_x, picks.source_x]),
        np.concatenate([picks.receiver_z, picks.source_z]),
    )
    order = np.argsort(along)
    slope = (
        -np.arctan(np.polyfit(along - along.mean(), surface, 1)[0])
        if np.isfinite(surface).all() and np.ptp(surface) != 0
        else 0.0
    )

    def solve(top_velocity: Array, slownesses: Array, delays: Array) -> Array:
        """Velocities, dips and depths in one vector. Rays see the dips against the surface."""
        strata = strip_layers(float(top_velocity[0]), slownesses)
        if len(strata.velocities) <= solved:
            return np.full(2 * solved + 2 + delays.size, np.nan)
        depths = np.cumsum(strata.thicknesses(delays), axis=0)
        vertical = depths * (np.cos(strata.dips[1:]) / np.cos(strata.dips[1:] + slope))[:, None]
        return np.concatenate([strata.velocities, np.degrees(strata.dips + slope), vertical.ravel()])

    inputs = [
        (np.array(top[:1]), np.array(top[1:])),
        (apparent[..., 0], apparent[..., 1]),
        (intercepts[..., 0], intercepts[..., 1]),
    ]
    values, errors = (np.split(vector, [solved + 1, 2 * solved + 2]) for vector in _propagate(solve, inputs))
    strata = strip_layers(top[0], apparent[..., 0])
    return Model(
        (values[0], errors[0]),
        (values[1], errors[1]),
        positions,
        np.interp(positions, along[order], surface[order]),
        (values[2].reshape(solved, len(positions)), errors[2].reshape(solved, len(positions))),
        np.fmin.reduce(_predict(picks, strata, positions, intercepts[..., 0], time_terms)),
        time_terms,
    )


def _branch_times(picks: TravelTimes, branches: Sequence[Branch]) -> Array:
    """The picks, with the beam's line standing in on a branch where no trace could be picked."""
    times = picks.times.copy()
    for branch in branches:
        if np.isnan(times[branch.rows]).all():
            times[branch.rows] = branch.arrival.times(branch.distances)
    return times


def _by_shot(branches: Sequence[Branch], positions: Array) -> Measured:
    """The intercept at each shot, from its two sides. NaN at one that lacks this branch."""
    values, errors = np.full((2, len(positions)), np.nan)
    for at, position in enumerate(positions):
        if own := [one.arrival for one in branches if abs(one.side.source_x - position) < 1e-6]:
            values[at] = np.mean([one.intercept for one in own])
            errors[at] = max(
                np.linalg.norm([one.intercept_error for one in own]) / len(own),
                np.ptp([one.intercept for one in own]) / 2,
            )
    return values, np.nan_to_num(errors)


def _settled_time_terms(
    picks: TravelTimes,
    branches: Sequence[Branch],
    top_velocity: float,
    positions: Array,
    apparent: Array,
    reassign: bool,
) -> tuple[Array, Array]:
    """Time-terms, solved again until the model agrees on which wave comes first on each trace."""
    times, layers = _branch_times(picks, branches), np.zeros(len(picks.times), int)
    for branch in branches:
        layers[branch.rows] = branch.layer * np.isfinite(times[branch.rows])
    held = (layers > 0) & (layers <= len(apparent) + 1)
    tried: set[bytes] = set()
    while layers.tobytes() not in tried and len(tried) < (_MOST_PASSES if reassign else 1):
        tried.add(layers.tobytes())
        intercepts, refined = _by_time_terms(picks, times, layers, positions, apparent)
        strata = strip_layers(top_velocity, refined[..., 0])
        if len(strata.velocities) <= len(apparent):
            break
        apparent, arrivals = refined, _predict(picks, strata, positions, intercepts[..., 0], True)
        layers = np.where(held, arrivals.argmin(axis=0) + 1, 0)
        if len(np.unique(layers[layers > 1])) < len(apparent):
            break
        blended = np.diff(np.sort(arrivals, axis=0)[:2], axis=0)[0] < BLENDING * np.median(picks.periods)
        for layer in range(2, len(arrivals) + 1):
            if np.mean(blended[layers == layer]) < 0.5:
                layers[blended & (layers == layer)] = 0
    return intercepts, apparent


def _by_time_terms(
    picks: TravelTimes, times: Array, layers: Array, positions: Array, apparent: Array
) -> tuple[Array, Array]:
    """Intercepts (twice the delays) at every position, and slownesses made to agree with them."""
    intercepts, apparent = np.zeros((len(apparent), len(positions), 2)), apparent.copy()
    for at in range(len(apparent)):
        rows = np.flatnonzero(layers == at + 2)
        shots, geophones = (
            np.searchsorted(positions, np.round(x[rows], 6)) for x in (picks.source_x, picks.receiver_x)
        )
        ahead = picks.receiver_x[rows] > picks.source_x[rows]
        # A short overlap lies next to both crossovers, and gives a worse velocity than the branches do.
        overlap = len(np.intersect1d(geophones[ahead], geophones[~ahead]))
        both_ways = overlap >= max(4, _LEAST_OVERLAP * len(np.unique(geophones)))
        terms = solve_time_terms(
            positions,
            shots,
            geophones,
            picks.distances[rows],
            times[rows],
            None if both_ways else float(np.nanmean(apparent[at, :, 0])),
        )
        intercepts[at] = 2 * np.column_stack([terms.delays, terms.delay_errors])
        if both_ways:
            seen = np.unique(geophones)
            tilt = np.polyfit(positions[seen] - positions[seen].mean(), terms.delays[seen], 1)[0]
            apparent[at] = np.column_stack(
                [terms.slowness + np.array([tilt, -tilt]), np.full(2, np.sqrt(2) * terms.slowness_error)]
            )
    return intercepts, apparent


def _propagate(function: Callable[..., Array], inputs: Sequence[Measured]) -> Measured:
    """A function's value, and its error from independent errors in each input, to first order.

    Each depth depends on the last input only through its own column, so a row is moved at once.
    """
    values = [value for value, _ in inputs]
    result, variance = function(*values), 0.0
    for number, (value, error) in enumerate(inputs):
        for index in np.ndindex(value.shape[:1] if number == len(inputs) - 1 else value.shape):
            moved = value.copy()
            moved[index] += 1e-3 * error[index]
            variance = (
                variance + (1e3 * (function(*values[:number], moved, *values[number + 1 :]) - result)) ** 2
            )
    return result, np.sqrt(variance) + 0 * result


def _predict(
    picks: TravelTimes, strata: Strata, positions: Array, intercepts: Array, by_time_terms: bool
) -> Array:
    """(layer, row) arrival times."""
    times = [picks.distances / strata.velocities[0]]
    for layer, known in enumerate(intercepts, 1):
        at_shot, at_geophone = (np.interp(x, positions, known) for x in (picks.source_x, picks.receiver_x))
        forward, reverse = strata.slowness(layer, 1), strata.slowness(layer, -1)
        if by_time_terms:
            times.append((at_shot + at_geophone) / 2 + picks.distances * (forward + reverse) / 2)
        else:
            times.append(
                at_shot + picks.distances * np.where(picks.receiver_x < picks.source_x, reverse, forward)
            )
    return np.array(times)
