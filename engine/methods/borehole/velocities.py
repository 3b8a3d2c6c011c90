"""Velocities from one-way times down a well. NaN is no pick, and no result."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.validation import as_array, as_positive_array

Method = Literal["slant", "vertical", "ray"]
LEAST_SOLID_RATIO = (4 / 3) ** 0.5  # the Vp/Vs at which the bulk modulus is zero
# The public formulas work element by element, on one number, a log or a grid.
_ANY_SHAPE = (0, 1, 2, 3)


class Intervals(NamedTuple):
    """For each interval: the indices of its two levels, and its velocity (NaN if it has none)."""

    upper: Array
    lower: Array
    velocities: Array


def paths_and_times(
    depths: Array, times: Array, offset: Array | float, method: Method
) -> tuple[Array, Array]:
    """Path lengths, and times in seconds, whose ratio is the average velocity.

    Depths are positive down and increasing, in the unit of `offset`, the source's distance on the map.
    `slant` is the straight ray as recorded (Daley, 1987). `vertical` projects it on the well, t·depth/D.
    `ray` gives the vertical time through flat layers that bend the rays by Snell's law.
    """
    slant = np.hypot(depths, offset)
    times = np.where((depths > 0) | ((depths == 0) & (offset > 0) & (method == "slant")), times, np.nan)
    if method == "slant":
        return slant, times
    if method == "ray" and np.any(offset):
        return depths, _stripped(depths, times, np.broadcast_to(offset, len(depths)))
    return depths, times * divide(depths, slant)


def average_velocities(paths: Array, times: Array, errors: Array) -> tuple[Array, Array]:
    """D/t (Daley, 1987), in the paths' unit per second, and its standard error v·σ/t. Times are seconds."""
    velocities = np.where(times > 0, divide(paths, times), np.nan)
    return velocities, velocities * divide(errors, times)


def interval_velocities(paths: Array, times: Array, span: int) -> Intervals:
    """ΔD/Δt between each level and the one `span` above, or the next shallower with a pick (Daley, 1987).

    Times are seconds, and velocities are in the paths' unit per second. An interval whose path or time does
    not increase has none.
    """
    picked = np.isfinite(times)
    latest = np.maximum.accumulate(np.where(picked, np.arange(len(times)), -1))
    lower = np.flatnonzero(picked[span:] & (latest[: max(0, len(times) - span)] >= 0)) + span
    return _between(paths, times, latest[lower - span], lower)


def intervals_of_length(depths: Array, paths: Array, times: Array, length: float) -> Intervals:
    """As `interval_velocities`, from each pick to the nearest that is at least `length` shallower."""
    picked = np.flatnonzero(np.isfinite(times))
    above = np.searchsorted(depths[picked], depths[picked] - length * (1 - 1e-6), "right") - 1
    return _between(paths, times, picked[above[above >= 0]], picked[above >= 0])


def _between(paths: Array, times: Array, upper: Array, lower: Array) -> Intervals:
    lengths, durations = paths[lower] - paths[upper], times[lower] - times[upper]
    return Intervals(
        upper, lower, np.where((lengths > 0) & (durations > 1e-12), divide(lengths, durations), np.nan)
    )


def interval_errors(intervals: Intervals, times: Array, errors: Array) -> Array:
    """Standard errors of interval velocities, v·√(σ₁² + σ₂²)/Δt, for independent pick `errors` in seconds."""
    upper, lower, velocities = intervals
    return velocities * divide(np.hypot(errors[upper], errors[lower]), times[lower] - times[upper])


def span_for_precision(times: Array, errors: Array, precision: float) -> int:
    """The levels that an interval must span for its velocity's relative error to be within `precision`.

    Times and their errors are seconds. The rule is our own, and never spans over a quarter of the picks.
    """
    picked = np.flatnonzero(np.isfinite(times))
    if len(picked) < 4:
        return 1
    step = np.ptp(times[picked]) / np.ptp(picked) or np.inf
    needed = np.ceil(np.sqrt(2) * np.median(errors[picked]) / (precision * step))
    return int(np.clip(needed, 1, len(picked) // 4))


def rising_times(depths: Array, times: Array) -> tuple[Array, Array]:
    """Depths and vertical seconds from (0, 0) down, without picks that run back or repeat a depth.

    The rule is our own: a pick later than the next two is the wrong one, rather than they.
    """
    kept_depths, kept_times = [0.0], [0.0]
    picked = np.flatnonzero(np.isfinite(times))
    ahead = np.append(times[picked], [np.inf, np.inf])
    for at, level in enumerate(picked):
        if depths[level] > kept_depths[-1] and kept_times[-1] < times[level] < max(ahead[at + 1 : at + 3]):
            kept_depths.append(depths[level])
            kept_times.append(times[level])
    return np.array(kept_depths), np.array(kept_times)


def poisson_ratio(vp_vs: ArrayLike) -> Array:
    """(r² − 2)/(2(r² − 1)), for an isotropic solid whose Vp/Vs is r. NaN below 2/√3, which no solid has."""
    squares = np.square(vp_vs, dtype=float)
    return np.where(squares > 4 / 3, divide(squares - 2, 2 * (squares - 1)), np.nan)


def moduli(vp: Array, vs: Array, density: Array | float) -> tuple[Array, Array, Array]:
    """Shear, bulk and Young's moduli in pascals, from metres per second and kilograms per cubic metre.

    For an isotropic solid they are μ = ρVs², ρVp² − 4μ/3 and 2μ(1 + ν). The last two are NaN where
    Poisson's ratio ν is.
    """
    shear, poisson = density * vs**2, poisson_ratio(vp / vs)
    return (
        shear,
        np.where(np.isnan(poisson), np.nan, density * vp**2 - 4 / 3 * shear),
        2 * shear * (1 + poisson),
    )


def tube_wave_velocity(
    vs: ArrayLike, density: float, fluid_velocity: float = 1500.0, fluid_density: float = 1000.0
) -> Array:
    """(1/Vf² + ρf/(ρ·Vs²))^−½: a low-frequency tube wave's speed in an open hole (White, 1983).

    `vs`, `fluid_velocity` and the result share one unit, and so do the two densities. The defaults are
    water's, in metres per second and kilograms per cubic metre. A NaN among the values of `vs` is a gap in
    the log, and stays one.
    """
    shear = as_array("vs", vs, _ANY_SHAPE, finite=False)
    gaps = np.isnan(shear)
    as_positive_array("vs", shear if gaps.all() else np.where(gaps, 1.0, shear), _ANY_SHAPE)
    given = {"density": density, "fluid_velocity": fluid_velocity, "fluid_density": fluid_density}
    others = {name: as_positive_array(name, value, _ANY_SHAPE) for name, value in given.items()}
    _check_matching(vs=shear, **others)
    rock, speed, fluid = (value[()] for value in others.values())
    return (speed**-2 + fluid / (rock * np.square(shear, dtype=float))) ** -0.5


def scatterer_distance(lead: float, vp: float, vs: float) -> float:
    """How far off a scatterer is whose P wave leads the S arrival by `lead` seconds (Daley, 1987).

    It is lead·Vp·Vs/(Vp − Vs), in the length unit of the two velocities.
    """
    leads = as_array("lead", lead, _ANY_SHAPE)
    fast, slow = as_positive_array("vp", vp, _ANY_SHAPE), as_positive_array("vs", vs, _ANY_SHAPE)
    _check_matching(lead=leads, vp=fast, vs=slow)
    if leads.min() < 0:
        raise SeisdeckError(f"lead cannot be {leads.min():g}", "Give the S time less the P time, in seconds.")
    if (fast <= slow).any():
        raise SeisdeckError("vp is not above vs", "Give the P velocity first, and both in one unit.")
    distance: Any = leads * fast * slow / (fast - slow)
    return distance if distance.ndim else float(distance)


def ray_through(thicknesses: Array, velocities: Array, offset: float) -> tuple[Array, float]:
    """The direct ray across flat layers, by Snell's law: how far it goes sideways in each, and its seconds.

    Thicknesses and `offset` (not negative) share one length unit, and velocities are that unit per second.
    """
    from scipy.optimize import brentq

    def runs(sine: float) -> Array:
        sines = sine * velocities / velocities.max()
        return thicknesses * sines / np.sqrt(1 - sines**2)

    across = runs(brentq(lambda sine: runs(sine).sum() - offset, 0, 1 - 1e-15, xtol=1e-15) if offset else 0.0)
    return across, float(np.sum(np.hypot(across, thicknesses) / velocities))


def _check_matching(**arrays: Array) -> None:
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} is {array.shape}" for name, array in arrays.items() if array.ndim)
        raise SeisdeckError(
            f"The shapes differ: {shapes}", "Give single numbers, or arrays of one shape."
        ) from None


def _stripped(depths: Array, times: Array, offsets: Array) -> Array:
    """Vertical times, with one layer from each pick to the next. NaN where no layer explains a pick."""
    from scipy.optimize import brentq

    vertical = np.full(len(times), np.nan)
    thicknesses, velocities = np.zeros(0), np.zeros(0)
    for level in np.flatnonzero(np.isfinite(times)):
        step, time = depths[level] - thicknesses.sum(), times[level]
        offset = max(float(offsets[level]), 1e-6 * depths[level])
        if step <= 1e-9 * depths[level] or time <= np.sum(thicknesses / velocities):
            continue

        def remaining(
            slowness: float, above: Array = thicknesses, speeds: Array = velocities, offset: float = offset
        ) -> tuple[float, float]:
            """What is left of the offset below the known layers, and the ray's intercept time in them."""
            cosines = np.sqrt(1 - (slowness * speeds) ** 2)
            return offset - np.sum(above * slowness * speeds / cosines), np.sum(above * cosines / speeds)

        def late(slowness: float, step: float = step, time: float = time, offset: float = offset) -> float:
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
