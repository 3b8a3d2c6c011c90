"""Shear velocity with depth from a dispersion curve: the simplest ground in the middle of those that fit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.near_surface.site_class import VS30_DEPTH, time_averaged
from seisdeck.engine.methods.surface_waves.family import FASTEST_VS, SEEN, Family, find_family
from seisdeck.engine.methods.surface_waves.materials import Known, water_table_of
from seisdeck.engine.methods.surface_waves.rayleigh import Ground, load_solver, phase_velocities
from seisdeck.engine.methods.surface_waves.simplest import simplest_ground, vertical_times
from seisdeck.engine.methods.surface_waves.target import resampled
from seisdeck.engine.methods.validation import as_count, as_number, as_positive_array, check_lengths

MEMBERS = 48
# A curve needs this many frequencies, and its wavelengths this ratio, to say anything of change with depth.
FEWEST_PICKS, NARROWEST = 4, 1.3
# Metres per second. Phase velocities outside this range are in another unit, or are no Rayleigh wave's.
POSSIBLE = (15.0, 3500.0)
# Vs is unknown where the family's standard deviation of its logarithm exceeds this.
_UNKNOWN = 0.25
_CELLS = 60
# The share by which Vs30 is unsure because no ground is flat and even under a whole spread.
_UNEVEN = 0.02
# A curve that is steeper than this at its long end has not levelled off, and shows little more than the least
# that the half-space's Vs can be. Each unit of further slope adds this to the error of its logarithm.
_LEVELLING, _UNBOUNDED = 0.25, 0.85


@dataclass(frozen=True)
class Profile:
    """Layers' `tops` and `vs` with standard `errors`, in metres and metres per second.

    `ground` adds the Vp and density that were used. `misfit` is the RMS of the relative differences from the
    curve, and `excess` that of the differences over their errors. `band` is the family's 16th, 50th and 84th
    percentiles of Vs at `depths`. `inverted` says that Vs was allowed to fall with depth.
    """

    tops: Array
    vs: Array
    errors: Array
    vs30: float
    vs30_error: float
    depth_resolved: float
    misfit: float
    excess: float
    ground: Ground
    water_table: float
    depths: Array
    band: Array
    members: int
    inverted: bool


def invert_dispersion(
    frequencies: ArrayLike,
    velocities: ArrayLike,
    errors: ArrayLike | None = None,
    *,
    poisson: float | None = None,
    water_table: float | None = None,
    seed: int = 0,
) -> Profile:
    """Layered shear velocities from the phase `velocities` of the fundamental Rayleigh mode.

    Frequencies are hertz, lengths metres, and velocities metres per second. `errors` are the velocities'
    standard errors, 2% if not given. `poisson` is the ratio above the `water_table`; if either is not given,
    the errors allow for its usual range. The search is randomised maximum likelihood (Oliver, He and
    Reynolds, 1996). Check `misfit`, the relative RMS: a curve that no ground explains still gives a result.
    """
    frequencies = as_positive_array("frequencies", frequencies).astype(float)
    velocities = as_positive_array("velocities", velocities).astype(float)
    errors = 0.02 * velocities if errors is None else as_positive_array("errors", errors).astype(float)
    check_lengths(frequencies=frequencies, velocities=velocities, errors=errors)
    known = Known(
        poisson=None if poisson is None else as_number("poisson", poisson, minimum=0.05, maximum=0.499),
        water_table=None if water_table is None else as_number("water_table", water_table, minimum=0),
    )
    seed = as_count("seed", seed, minimum=0)
    if reason := unfit_to_invert(frequencies, velocities):
        raise SeisdeckError(reason, "Give a curve over a wide band, in hertz and metres per second.")
    if profile := find_profile(frequencies, velocities, errors, known, None, MEMBERS, seed):
        return profile
    raise SeisdeckError("no layered ground has such a curve", "Give the fundamental mode alone.")


def unfit_to_invert(frequencies: Array, velocities: Array) -> str:
    """Why this curve cannot give a profile, or nothing."""
    if (count := len(np.unique(frequencies))) < FEWEST_PICKS:
        return f"the curve has {count or 'no'} point{'s' * (count != 1)}, and a profile needs {FEWEST_PICKS}"
    if velocities.min() < POSSIBLE[0] or velocities.max() > POSSIBLE[1]:
        return (
            f"the curve's velocities, {velocities.min():.3g} to {velocities.max():.4g} m/s, are no ground's"
        )
    wavelengths = velocities / frequencies
    if wavelengths.max() < NARROWEST * wavelengths.min():
        return f"the curve's wavelengths differ by less than {NARROWEST - 1:.0%}, so all see the same depth"
    return ""


def find_profile(
    frequencies: Array,
    velocities: Array,
    errors: Array,
    known: Known,
    inversions: bool | None,
    size: int,
    seed: int,
) -> Profile | None:
    """As `invert_dispersion`, unchecked, from a family of up to `size`. None if no ground has a curve."""
    load_solver()
    target = resampled(frequencies, velocities, errors)
    family = find_family(target, known, inversions, size, seed)
    if len(family.members) < 3:
        return None
    seen = SEEN * float(np.max(velocities / frequencies))
    edges = np.append(0.0, np.geomspace(target.wavelengths.min() / 6, 1.4 * seen, _CELLS))
    cells = _velocities(family, edges[:-1], edges[1:])
    water = float(np.quantile([water_table_of(one.materials) for one in family.members], 0.5, method="lower"))
    materials = known.usual(water)
    tops, vs = simplest_ground(family, materials, edges, np.median(cells, axis=0))
    ground = materials.ground(tops, vs)
    misses = np.log(phase_velocities(ground, target.frequencies) / target.velocities)
    if not np.isfinite(misses).all():
        return None
    resolved = _depth_resolved(family, edges[1:], seen)
    within = _velocities(family, tops, np.append(tops[1:], max(1.5 * tops[-1], resolved)))
    vs30 = float(time_averaged(tops, vs))
    others = _velocities(family, np.zeros(1), np.array([VS30_DEPTH]))
    unbounded = _UNBOUNDED * float(np.clip(target.last_slope - _LEVELLING, 0, 1))
    errors = _error(np.log(within / vs))
    errors[-1] = np.hypot(errors[-1], unbounded)
    last_share = max(0.0, VS30_DEPTH - tops[-1]) / vs[-1] * vs30 / VS30_DEPTH
    return Profile(
        tops,
        vs,
        vs * errors,
        vs30,
        vs30 * float(np.linalg.norm([_rms(others / vs30 - 1)[0], _UNEVEN, unbounded * last_share])),
        resolved,
        float(_rms(misses)),
        float(_rms(misses / target.errors)),
        ground,
        water_table_of(materials),
        (edges[:-1] + edges[1:]) / 2,
        np.percentile(cells, [16, 50, 84], axis=0),
        len(family.members),
        family.inverted,
    )


def _rms(values: Array) -> Array:
    return np.sqrt(np.mean(values**2, axis=0))


def _error(differences: Array) -> Array:
    """The least standard error whose normal curve covers 68% and 90% of the members: a few may be wild."""
    once, most = np.percentile(np.abs(differences), [68, 90], axis=0)
    return np.maximum(once, most / 1.645)


def _velocities(family: Family, tops: Array, bases: Array) -> Array:
    """Each member's time-averaged Vs over these ranges of depth, as (member, range)."""
    times = [
        vertical_times(one.tops, one.vs, bases) - vertical_times(one.tops, one.vs, tops)
        for one in family.members
    ]
    return np.maximum(bases - tops, 1e-9) / np.maximum(times, 1e-9 / FASTEST_VS)


def _depth_resolved(family: Family, depths: Array, seen: float) -> float:
    """The greatest depth at which the members agree. Averaging forgives the exact depth of a boundary."""
    spread = np.log(_velocities(family, depths / 1.25, depths * 1.25)).std(axis=0)
    return min(seen, float(depths[spread < _UNKNOWN].max(initial=depths[0])))
