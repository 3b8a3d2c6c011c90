"""The family of grounds that fit a dispersion curve, by a seeded search from random starts.

Each member starts as a random ground, with its own P velocities and density, and is moved just far enough to
fit a copy of the curve with random errors added. This is randomised maximum likelihood (Oliver, He and
Reynolds, 1996): the members differ as much as the data allow, and where the data say nothing, as much as
the random grounds do. Lengths are metres. The random grounds are our own judgement.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import each
from seisdeck.engine.methods.near_surface.site_class import VS30_DEPTH
from seisdeck.engine.methods.surface_waves.materials import Known, Materials
from seisdeck.engine.methods.surface_waves.rayleigh import phase_velocities
from seisdeck.engine.methods.surface_waves.target import Target, descend

# Boundaries lie from this share of the shortest wavelength to this share of the longest, or to 30 m.
_SHALLOWEST, _DEEPEST = 0.45, 0.7
# Each is about this many times as deep as the last, give or take this much in its logarithm.
_DEEPENING, _DEPTH_SPREAD, _MOST_BOUNDARIES = 1.8, 0.4, 8
# The wave sees to about this share of its length.
SEEN = 0.5
# The standard deviation of ln(Vs) at the surface, about what the shortest waves suggest.
_TOP_SPREAD = 0.3
FASTEST_VS = 3800.0
# Small steps seldom add up to rock, so one ground in this many starts with it: at these shares of the longest
# wavelength, and with a rise of these standard scores, which is 2.6 to 7 times the velocity.
_ROCKY, _ROCK_DEPTHS, _ROCK_RISES = 4, (0.15, 0.8), (2.0, 3.3)
# A curve ends where its waves outgrow the spread, and there the near field bends it, more often down than up.
# This is the mean and the standard deviation of the relative correction, which fades as wavelength squared.
_NEAR_FIELD = (0.01, 0.04)
# Root steps, as in `rayleigh`. A buried slow layer crowds the modes together.
_STEP, _CROWDED_STEP = 0.025, 0.008
# A slow layer is tried if, without one, chi-squared exceeds this for each point. It is admitted if it lowers
# chi-squared by this much, and by this share.
_ALREADY_FITS, _WORTH_AN_INVERSION, _SHARE_GAINED = 0.8, 6.0, 0.4
# A member's chi-squared may exceed the best by this much. It fits noisy data with some eight free numbers.
_ADMITTED = 22.0
# At least this share of the members are kept, so that a hard curve does not come out with small errors.
_LEAST_KEPT = 0.35


class Member(NamedTuple):
    """A ground's shear layers and materials, its chi-squared, and the numbers that the search knows it by."""

    tops: Array
    vs: Array
    materials: Materials
    chi_squared: float
    parameters: Array


class Family(NamedTuple):
    """`target` has its errors widened if no ground fits within them, and `best` is the least chi-squared."""

    members: list[Member]
    target: Target
    best: float
    inverted: bool


@dataclass(frozen=True)
class _Search:
    """Grounds as independent standard normal numbers: the top's Vs, each step in Vs, and each depth."""

    target: Target
    known: Known
    depths: Array
    inverted: bool
    seed: int

    def layers(self, parameters: Array) -> tuple[Array, Array]:
        count, numbers = len(self.depths), np.clip(parameters, -6, 6)
        rises = numbers[1 : count + 1]
        # Most steps are slight, and one in forty more than doubles the velocity, as at the top of rock.
        steps = 0.16 * np.logaddexp(0, 1.5 * rises + 0.3) ** 1.5
        if self.inverted:
            seen = self.depths < SEEN * self.target.wavelengths.max()
            steps = np.where(seen, 0.08 + 0.25 * np.sinh(np.clip(rises, -3, 3)), steps)
        logs, tops = np.zeros(count + 1), np.zeros(count + 1)
        logs[1:] = steps.cumsum()
        tops[1:] = np.sort(self.depths * np.exp(_DEPTH_SPREAD * numbers[count + 1 :]))
        vs = self.target.velocities[-1] * np.exp(_TOP_SPREAD * numbers[0] + logs)
        return tops, np.clip(vs, 0.2 * self.target.velocities.min(), FASTEST_VS)

    def member(self, number: int, noisy: bool, start: Array | None = None) -> Member:
        random = np.random.default_rng([self.seed, number, noisy])
        centre = random.standard_normal(2 * len(self.depths) + 1)
        velocity = self.target.velocities[np.abs(self.target.wavelengths - 10).argmin()]
        materials = self.known.draw(random, number, velocity)
        if number % _ROCKY == 1:
            longest = self.target.wavelengths.max()
            depth = longest * np.exp(random.uniform(*np.log(_ROCK_DEPTHS)))
            centre[1 + np.abs(np.log(self.depths / depth)).argmin()] = random.uniform(*_ROCK_RISES)
        noise = noisy * random.standard_normal(len(self.target.velocities))
        near = (self.target.wavelengths / self.target.wavelengths.max()) ** 2
        bend = np.exp(noisy * random.normal(*_NEAR_FIELD) * near)
        step = _CROWDED_STEP if self.inverted else _STEP

        def predicted(parameters: Array) -> Array:
            ground = materials.ground(*self.layers(parameters))
            return phase_velocities(ground, self.target.frequencies, 0, step) / bend

        if not noisy:
            # A scout looks for the best fit, so it is not held to its random start.
            start, centre = centre * 0.7, np.zeros_like(centre)
        elif start is None:
            start = centre
        if not np.isfinite(predicted(start)).all():
            start = np.abs(start)
        found = descend(lambda at: self.target.residuals(predicted(at)) - noise, start, centre)
        return Member(*self.layers(found), materials, self.target.chi_squared(predicted(found)), found)

    def best(self, count: int) -> Member:
        scouts = each(lambda number: self.member(number, False), count, "searching for a profile")
        return min(scouts, key=lambda one: one.chi_squared)


def find_family(target: Target, known: Known, inversions: bool | None, size: int, seed: int) -> Family:
    """At most `size` grounds. Vs falls with depth only with `inversions`; None leaves that to the data."""
    depths, scouts, points = _boundaries(target.wavelengths), max(3, size // 8), len(target.velocities)
    inverted = bool(inversions)
    best = _Search(target, known, depths, inverted, seed).best(scouts)
    if inversions is None and best.chi_squared > max(_WORTH_AN_INVERSION, _ALREADY_FITS * points):
        other = _Search(target, known, depths, True, seed).best(scouts)
        if other.chi_squared < min(
            best.chi_squared - _WORTH_AN_INVERSION, (1 - _SHARE_GAINED) * best.chi_squared
        ):
            best, inverted = other, True
    if not np.isfinite(best.chi_squared):
        return Family([], target, np.inf, inverted)
    excess = max(1.0, best.chi_squared / points)
    search = _Search(target.loosened(excess**0.5), known, depths, inverted, seed)
    least = best.chi_squared / excess

    def member(number: int) -> Member:
        found = search.member(number, True)
        if found.chi_squared <= least + _ADMITTED:
            return found
        return min(found, search.member(number, True, best.parameters), key=lambda one: one.chi_squared)

    # Grounds with slow layers take about twice as long to solve.
    count = max(min(size, 12), size * 2 // 3) if inverted else size
    members = sorted(each(member, count, "finding the profiles that fit"), key=lambda one: one.chi_squared)
    fitting = sum(one.chi_squared <= least + _ADMITTED for one in members)
    kept = [
        one for one in members[: max(fitting, round(_LEAST_KEPT * count))] if np.isfinite(one.chi_squared)
    ]
    return Family(kept, search.target, least, inverted)


def _boundaries(wavelengths: Array) -> Array:
    """They go on below what the waves see, so that the family shows what could lie there."""
    first, last = _SHALLOWEST * wavelengths.min(), max(_DEEPEST * wavelengths.max(), 0.8 * VS30_DEPTH)
    count = np.clip(1 + round(np.log(last / first) / np.log(_DEEPENING)), 3, _MOST_BOUNDARIES)
    return np.geomspace(first, last, count)
