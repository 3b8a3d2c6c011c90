"""Velocities from one-way times down a vertical well. NaN is no pick, and no result."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array, divide

Method = Literal["slant", "vertical", "ray"]
LEAST_SOLID_RATIO = (4 / 3) ** 0.5  # the Vp/Vs at which the bulk modulus is zero


class Intervals(NamedTuple):
    """For each interval: the indices of its two levels, and its velocity (NaN if it has none)."""

    upper: Array
    lower: Array
    velocities: Array


def paths_and_times(depths: Array, times: Array, offset: float, method: Method) -> tuple[Array, Array]:
    """Path lengths and times whose ratio is the average velocity.

    `slant` is the straight ray as recorded. `vertical` projects it on the well, t·depth/D. `ray`
    gives the vertical time through flat layers that bend the rays by Snell's law.
    """
    slant = np.hypot(depths, offset)
    times = np.where((depths > 0) | ((depths == 0) & (offset > 0) & (method == "slant")), times, np.nan)
    if method == "slant":
        return slant, times
    return depths, _stripped(depths, times, offset) if method == "ray" and offset else times * divide(
        depths, slant
    )


def interval_velocities(paths: Array, times: Array, span: int) -> Intervals:
    """ΔD/Δt between each level and the one `span` above, or the next shallower one with a pick."""
    picked = np.isfinite(times)
    latest = np.maximum.accumulate(np.where(picked, np.arange(len(times)), -1))
    lower = np.flatnonzero(picked[span:] & (latest[: max(0, len(times) - span)] >= 0)) + span
    upper = latest[lower - span]
    lengths, durations = paths[lower] - paths[upper], times[lower] - times[upper]
    return Intervals(
        upper, lower, np.where((lengths > 0) & (durations > 1e-12), divide(lengths, durations), np.nan)
    )


def poisson_ratio(vp_vs: ArrayLike) -> Array:
    """(r² − 2)/(2(r² − 1)). NaN where r is below 2/√3, which no elastic solid has."""
    squares = np.square(vp_vs, dtype=float)
    return np.where(squares > 4 / 3, divide(squares - 2, 2 * (squares - 1)), np.nan)


def moduli(vp: Array, vs: Array, density: float) -> tuple[Array, Array, Array]:
    """Shear, bulk and Young's moduli in pascals, from metres per second and kilograms per cubic metre."""
    shear, poisson = density * vs**2, poisson_ratio(vp / vs)
    return (
        shear,
        np.where(np.isnan(poisson), np.nan, density * vp**2 - 4 / 3 * shear),
        2 * shear * (1 + poisson),
    )


def tube_wave_velocity(
    vs: ArrayLike, density: float, fluid_velocity: float = 1500.0, fluid_density: float = 1000.0
) -> Array:
    """(1/Vf² + ρf/(ρ·Vs²))^−½, in an open hole."""
    return (fluid_velocity**-2 + fluid_density / (density * np.square(vs, dtype=float))) ** -0.5


def scatterer_distance(lead: float, vp: float, vs: float) -> float:
    """How far off a scatterer is whose P wave leads the S arrival by `lead` seconds."""
    return lead * vp * vs / (vp - vs)


def ray_through(thicknesses: Array, velocities: Array, offset: float) -> tuple[Array, float]:
    """The direct ray across flat layers: how far it goes sideways in each, and its time."""
    from scipy.optimize import brentq

    def runs(sine: float) -> Array:
        sines = sine * velocities / velocities.max()
        return thicknesses * sines / np.sqrt(1 - sines**2)

    across = runs(brentq(lambda sine: runs(sine).sum() - offset, 0, 1 - 1e-15, xtol=1e-15) if offset else 0.0)
    return across, float(np.sum(np.hypot(across, thicknesses) / velocities))


def block(depths: Array, times: Array, tolerance: float, most: int = 8) -> Array:
    """Depths at which to break a vertical time curve so that straight lines fit it within `tolerance`."""
    edges = [0, len(depths) - 1]
    while len(edges) <= most:
        misses = np.abs(times - np.interp(depths, depths[edges], times[edges]))
        if misses.max() <= tolerance:
            break
        edges = sorted([*edges, int(misses.argmax())])
    return depths[edges]


def _stripped(depths: Array, times: Array, offset: float) -> Array:
    """Vertical times, with one layer from each pick to the next. NaN where no layer explains a pick."""
    from scipy.optimize import brentq

    vertical = np.full(len(times), np.nan)
    thicknesses, velocities = np.zeros(0), np.zeros(0)
    for level in np.flatnonzero(np.isfinite(times)):
        step, time = depths[level] - thicknesses.sum(), times[level]
        if step <= 1e-9 * depths[level] or time <= np.sum(thicknesses / velocities):
            continue

        def remaining(
            slowness: float, above: Array = thicknesses, speeds: Array = velocities
        ) -> tuple[float, float]:
            """What is left of the offset below the known layers, and the ray's intercept time in them."""
            cosines = np.sqrt(1 - (slowness * speeds) ** 2)
            return offset - np.sum(above * slowness * speeds / cosines), np.sum(above * cosines / speeds)

        def late(slowness: float, step: float = step, time: float = time) -> float:
            left, intercept = remaining(slowness)
            return intercept + slowness * offset + slowness * step**2 / left - time if left > 0 else 1e9

        highest = min((1 - 1e-12) / velocities.max(), time / offset) if len(velocities) else time / offset
        if late(highest) > 0:
            slowness = brentq(late, 0, highest, xtol=1e-18, maxiter=500)
            left = remaining(slowness)[0]
            thicknesses, velocities = (
                np.append(thicknesses, step),
                np.append(velocities, left / np.hypot(left, step) / slowness),
            )
            vertical[level] = np.sum(thicknesses / velocities)
    return vertical
