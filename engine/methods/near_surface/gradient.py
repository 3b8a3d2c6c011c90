"""A ground whose velocity rises smoothly with depth. Times are seconds, and lengths are in any one unit."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.near_surface.segments import MOST_BRANCHES, straight_misfits
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes

# With fewer picks than this, a side cannot show whether it bends at corners or all along.
_FEWEST_PICKS = 10
# Akaike's price for one parameter, raised since straight branches also choose where they meet.
_PRICE = 2.5
# Smooth curves must clearly beat the model's branches, and not lose badly even to the most branches. Sharp
# layers score -0.7 or less against those, and gradients about 0.
_CLEAR, _NOT_REFUTED = 0.2, -0.5
# Four layers or more, each faster than the last by less than this factor, are the steps of a gradient.
_SMALL_STEP = 1.75


@dataclass(frozen=True)
class Curve:
    """t = size·asinh(distance / knee) + slowness·distance.

    With no `slowness` it is exact for a linear gradient (Slotnick, Geophysics 1, 1936). With one, the
    velocity levels off. `misfit` is the weighted sum of squared misses.
    """

    size: float
    knee: float
    slowness: float
    misfit: float

    def times(self, distances: Array) -> Array:
        return self.size * np.arcsinh(distances / self.knee) + self.slowness * distances

    def slope(self, distances: Array) -> Array:
        return self.size / np.hypot(distances, self.knee) + self.slowness

    def profile(self, farthest: float) -> tuple[Array, Array]:
        """The depths at which rays out to `farthest` turn, and their velocities (Herglotz-Wiechert)."""
        edges = farthest * np.linspace(0, 1, 121) ** 2
        middles = (edges[1:] + edges[:-1]) / 2
        ratios = np.maximum(self.slope(middles) / self.slope(edges)[:, None], 1)
        return np.arccosh(ratios) @ np.diff(edges) / np.pi, 1 / self.slope(edges)


def fit_curve(distances: Array, times: Array, weights: Array | float = 1.0) -> Curve:
    """The best smooth curve whose slope never steepens. Distances are above 0."""
    knees = np.geomspace(distances.min() / 8, 4 * distances.max(), 48)
    bent, straight, target = (
        np.arcsinh(distances / knees[:, None]) * weights,
        distances * weights,
        times * weights,
    )
    rest = bent - np.outer(bent @ straight, straight) / (straight @ straight)
    sizes = np.maximum(rest @ target / (np.sum(rest**2, axis=1) + 1e-30), 0)
    slownesses = (target - sizes[:, None] * bent) @ straight / (straight @ straight)
    sizes = np.where(slownesses < 0, np.maximum(bent @ target, 0) / np.sum(bent**2, axis=1), sizes)
    slownesses = np.maximum(slownesses, 1e-12 * np.abs(times).max() / distances.max() + 1e-30)
    misfits = np.sum((target - sizes[:, None] * bent - slownesses[:, None] * straight) ** 2, axis=1)
    best = misfits.argmin()
    return Curve(float(sizes[best]), float(knees[best]), float(slownesses[best]), float(misfits[best]))


def gradient_support(picks: TravelTimes, noise: float, layers: int) -> float:
    """How much better smooth curves explain the picks than up to `layers` straight branches do.

    It is the difference in Akaike's criterion for each pick, over the sides that begin near their shot.
    Above 0, a gradient is the better picture. NaN if no side can tell.
    """
    support, count = 0.0, 0
    for side in picks.sides:
        times = picks.times[side.rows]
        distances, times = side.distances[np.isfinite(times)], times[np.isfinite(times)]
        if len(times) < _FEWEST_PICKS or distances[0] > 0.15 * distances[-1]:
            continue
        floor = len(times) * (noise / 2) ** 2
        smooth = len(times) * np.log(fit_curve(distances, times).misfit + floor) + 3 * _PRICE
        straight = [
            len(times) * np.log(misfit + floor) + _PRICE * (2 * branches - 1)
            for branches, misfit in straight_misfits(distances, times, layers).items()
        ]
        support, count = support + min(straight) - smooth, count + len(times)
    return support / count if count else np.nan


def is_gradient(picks: TravelTimes, noise: float, velocities: Array) -> bool:
    """Whether layers of these `velocities` only stand in for a smooth rise with depth."""
    steps = velocities[1:] / velocities[:-1]
    if len(steps) > 2 and np.median(steps) < _SMALL_STEP:
        return True
    return bool(
        len(steps) > 0
        and gradient_support(picks, noise, len(velocities)) > _CLEAR
        and gradient_support(picks, noise, MOST_BRANCHES) > _NOT_REFUTED
    )
