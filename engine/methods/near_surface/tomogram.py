"""A line's tomogram with no settings: its mesh, its starting models, and the choice between them.

Times are seconds, lengths are in any one unit, and depths are vertical from the surface.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.near_surface.gradient import Curve, fit_curve
from seisdeck.engine.methods.near_surface.layered_model import Model
from seisdeck.engine.methods.near_surface.pick_noise import Observed
from seisdeck.engine.methods.near_surface.rays.gridded import Mesh, trace_rays
from seisdeck.engine.methods.near_surface.tomography import Start, invert_times
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes

SMOOTH, LAYERS, GRADED = "a smooth ground", "the layers", "a gradient over a refractor"
_COLUMNS_PER_SPACING, _MOST_COLUMNS = 2, 700
# The top row's thickness in geophone spacings, and how much thicker each row is than the one above.
_TOP_ROW, _GROWTH = 0.08, 1.06
# Rays seldom go deeper than this share of the longest offset.
_DEEPEST = 1 / 3
# The ground counts as sampled down to this many times the depth of the deepest ray.
_SENSED = 1.15
# Times hardly change once a patch is fast, so none may outrun the starting models by more than this factor.
_HEADROOM = 1.7
# The most that the logarithm of velocity should change from one row of the result to the next.
_LARGEST_STEP = 0.3
# Layers whose misfit is within this factor of the noise need no gradient in their one cover layer.
_FITTING = 1.1
# What each sharp boundary must save in an inversion's cost, which is like a chi-squared.
_PRICE_PER_BODY = 1.5
# A refractor hides the base of its cover, whose gradient is taken to go on to this many crossover distances.
_EXTRAPOLATED = 2.0


@dataclass(frozen=True)
class Tomogram:
    """`velocity` and `coverage` on the mesh, and the `times` that they give for the observed picks.

    Coverage is the length of ray that falls to a node, over the node's area, and is 0 where none passes.
    `start` names the model that the inversion started from, whose sharp boundaries it keeps.
    """

    mesh: Mesh
    velocity: Array
    coverage: Array
    times: Array
    start: str

    @property
    def reach(self) -> Array:
        """The depth of the sampled ground in each column. A head wave senses a little below its path."""
        deepest = np.max((self.coverage > 0) * self.mesh.depths, axis=1)
        return np.minimum(_SENSED * deepest + self.mesh.depths[1], self.mesh.depths[-1])


def mesh_under(picks: TravelTimes, seen: Observed, deepest: float) -> Mesh:
    """Columns that fall on the geophones if they are evenly spaced, and rows down to `deepest`."""
    ends = np.concatenate([seen.sources, seen.receivers])
    step = picks.spacing / _COLUMNS_PER_SPACING
    step *= np.ceil(np.ptp(ends) / step / _MOST_COLUMNS)
    anchor = picks.receiver_x[seen.rows].min()
    first, last = np.floor((ends.min() - anchor) / step + 1e-6), np.ceil((ends.max() - anchor) / step - 1e-6)
    x = anchor + step * np.arange(first, max(last, first + 1) + 1)
    scale = max(_TOP_ROW * picks.spacing, deepest / 600) / (_GROWTH - 1)
    rows = max(4, int(np.ceil(np.log(1 + deepest / scale) / np.log(_GROWTH))))
    return Mesh(x, picks.surface(x), scale * np.expm1(np.linspace(0, np.log1p(deepest / scale), rows + 1)))


def find_tomogram(
    picks: TravelTimes,
    seen: Observed,
    layers: Model | None,
    limits: tuple[float, float],
    deepest: float | None = None,
) -> Tomogram:
    """The likeliest of the inversions from a smooth ground, from the `layers`, and from a gradient over their
    deepest one. `limits` are the least and greatest velocity allowed.
    """
    reach = _DEEPEST * float(np.abs(seen.receivers - seen.sources).max())
    interfaces = layers.interfaces(layers.positions) if layers else np.zeros(0)
    mesh = mesh_under(
        picks, seen, deepest or float(np.clip(1.2 * interfaces.max(initial=0), reach, 2 * reach))
    )
    starts = {SMOOTH: smooth_start(mesh, seen)}
    if layers and interfaces.size:
        fits = seen.excess(layers.predicted[seen.rows]) <= _FITTING
        sharp = {LAYERS: _layered_start(mesh, layers)}
        if (len(interfaces) > 1 or not fits) and (graded := _graded_start(mesh, layers, seen, fits)):
            sharp[GRADED] = graded
        # The likely winner goes first, so that the others can be given up early.
        starts = sharp | starts if fits else starts | sharp
    fastest = _HEADROOM / min(float(start.slowness.min()) for start in starts.values())
    bounds = 1 / min(limits[1], fastest), 1 / limits[0]
    best, least, chosen = starts[SMOOTH].slowness, np.inf, SMOOTH
    for number, (name, start) in enumerate(starts.items(), 1):
        label, price = f"tomography {number} of {len(starts)}", _PRICE_PER_BODY * len(start.bodies)
        found = invert_times(mesh, start, seen, picks.spacing, bounds, label, least - price)
        if (cost := found.cost(len(seen.rows)) + price) < least:
            best, least, chosen = found.slowness, cost, name
    mesh, best = _with_finer_rows(mesh, best)
    rays = trace_rays(mesh, best, seen.sources, seen.receivers)
    areas = mesh.spacing * np.gradient(mesh.depths)
    coverage = np.asarray(rays.lengths().sum(axis=0)).reshape(mesh.shape) / areas
    return Tomogram(mesh, 1 / best, coverage, rays.times, chosen)


def _with_finer_rows(mesh: Mesh, slowness: Array) -> tuple[Mesh, Array]:
    """The same ground, with rows so close that it hardly matters how a reader interpolates between them."""
    steps = np.abs(np.diff(np.log(slowness), axis=1)).max(axis=0)
    marks = np.append(0, np.cumsum(np.ceil(steps / _LARGEST_STEP).clip(1, 6)))
    depths = np.interp(np.arange(marks[-1] + 1), marks, mesh.depths)
    finer = np.array([np.interp(depths, mesh.depths, column) for column in slowness])
    return Mesh(mesh.x, mesh.surface, depths), finer


def smooth_start(mesh: Mesh, seen: Observed) -> Start:
    """The ground, the same under every station, of the smooth curve through all the picks."""
    distances = np.abs(seen.receivers - seen.sources)
    depths, velocities = _curve(seen, distances > 0).profile(distances.max())
    # Rays would crowd along the top of a uniform floor, and never learn of the ground below.
    floor = 1 + 0.3 * np.maximum(mesh.depths - depths[-1], 0) / mesh.depths[-1]
    slowness = np.tile(1 / (np.interp(mesh.depths, depths, velocities) * floor), (len(mesh.x), 1))
    return Start(slowness, np.ones((1, *mesh.shape)))


def _curve(seen: Observed, chosen: Array) -> Curve:
    distances, weights = np.abs(seen.receivers - seen.sources), 1 / seen.noise
    for _ in range(2):
        curve = fit_curve(distances[chosen], seen.times[chosen], weights[chosen])
        weights = seen.weights(np.where(chosen, curve.times(distances), seen.times))
    return curve


def _bodies(mesh: Mesh, interfaces: Array) -> Array:
    """The share of each layer in the depths that each node stands for."""
    middles = (mesh.depths[1:] + mesh.depths[:-1]) / 2
    tops, bases = np.append(0, middles), np.append(middles, mesh.depths[-1])
    below = np.clip((bases - interfaces[..., None]) / (bases - tops), 0, 1)
    return -np.diff(below, axis=0, prepend=1, append=0)


def _layered_start(mesh: Mesh, layers: Model) -> Start:
    bodies = _bodies(mesh, layers.interfaces(mesh.x))
    return Start(np.tensordot(1 / layers.velocities[0], bodies, 1), bodies)


def _graded_start(mesh: Mesh, layers: Model, seen: Observed, fits: bool) -> Start | None:
    """A smooth cover on the deepest layer, which is moved so that it keeps its delay under every station."""
    slowness, distances = 1 / layers.velocities[0], np.abs(seen.receivers - seen.sources)
    thicknesses = np.diff(layers.interfaces(mesh.x), axis=0, prepend=0)
    delays = np.sqrt(np.maximum(slowness[:-1] ** 2 - slowness[-1] ** 2, 0)) @ thicknesses
    heads = distances * slowness[-1] + sum(
        np.interp(end, mesh.x, delays) for end in (seen.sources, seen.receivers)
    )
    # The nearer waves are those that the deepest head wave has clearly not yet overtaken.
    crossover = np.quantile(distances, min(0.5, np.mean(layers.predicted[seen.rows] < 0.93 * heads)))
    if len(np.unique(np.round(distances[distances <= crossover] / mesh.spacing))) < 3:
        return None
    depths, velocities = _curve(seen, distances <= crossover).profile(_EXTRAPOLATED * crossover)
    cover = np.maximum(1 / np.interp(mesh.depths, depths, velocities), 1.25 * slowness[-1])
    rates = np.sqrt(cover**2 - slowness[-1] ** 2)
    reached = np.append(0, np.cumsum((rates[1:] + rates[:-1]) / 2 * np.diff(mesh.depths)))
    base = np.interp(delays, reached, mesh.depths)
    bodies, rock = _bodies(mesh, base[None]), np.full(mesh.shape, slowness[-1])
    if not fits:
        # Rays cling to the top of a uniform refractor, and so could not tell of a gradient in it.
        rock /= 0.9 + 0.35 * np.sqrt(np.maximum(mesh.depths - base[:, None], 0) / mesh.depths[-1])
    return Start(bodies[0] * cover + bodies[1] * rock, bodies)
