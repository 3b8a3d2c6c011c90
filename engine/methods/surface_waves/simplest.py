"""The one ground that stands for a family: few layers, near its middle, refitted. The rule is our own."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.surface_waves.family import FASTEST_VS, SEEN, Family
from seisdeck.engine.methods.surface_waves.materials import Materials
from seisdeck.engine.methods.surface_waves.rayleigh import phase_velocities
from seisdeck.engine.methods.surface_waves.target import Target, descend

# It has the fewest layers that fit within this much of the best chi-squared, and whose vertical times stay
# within this share of the family's. Its logarithms are held to the family's with a deviation of `_HELD`.
_AS_GOOD, _AS_TIMED, _HELD, _MOST_LAYERS = 1.5, 0.03, 0.12, 8
# A layer thinner than this share of its depth is only the blur of a boundary that the members disagree on.
_THINNEST = 0.12


def vertical_times(tops: Array, vs: Array, depths: Array) -> Array:
    """Seconds from the surface to each of `depths`."""
    return np.clip(depths[:, None] - tops, 0, np.diff(tops, append=np.inf)) @ (1 / vs)


def simplest_ground(family: Family, materials: Materials, edges: Array, middle: Array) -> tuple[Array, Array]:
    """The family's `middle` velocities between `edges`, made into a few layers that fit the curve."""
    target, tried = family.target, []
    depths = edges[1:][edges[1:] <= SEEN * target.wavelengths.max()]
    times = vertical_times(edges[:-1], middle, depths)
    for firsts in _blockings(np.log(middle)):
        vs = np.diff(edges[[*firsts, -1]]) / np.add.reduceat(np.diff(edges) / middle, firsts)
        tops, vs = _refitted(target, materials, edges[firsts], vs, family.inverted)
        thick = np.append(np.diff(tops) > _THINNEST * tops[1:], True)
        if not thick.all():
            tops, vs = _refitted(target, materials, tops[thick], vs[thick], family.inverted)
        misfit = target.chi_squared(phase_velocities(materials.ground(tops, vs), target.frequencies))
        astray = float(np.mean(np.log(vertical_times(tops, vs, depths) / times) ** 2)) ** 0.5 / _AS_TIMED
        if misfit <= family.best + _AS_GOOD and astray <= 1:
            return tops, vs
        tried.append((misfit + astray**2 + len(tops), tops, vs))
    return min(tried, key=lambda one: one[0])[1:]


def _blockings(values: Array) -> list[list[int]]:
    """The first cells of one block, of two, and so on, by joining the likest neighbours (Ward's rule)."""
    firsts, found = list(range(len(values))), []
    while len(firsts) > 1:
        sizes = np.diff([*firsts, len(values)])
        means = np.add.reduceat(values, firsts) / sizes
        del firsts[1 + int(np.argmin(np.diff(means) ** 2 / (1 / sizes[1:] + 1 / sizes[:-1])))]
        found.append(list(firsts))
    return found[::-1][:_MOST_LAYERS]


def _refitted(
    target: Target, materials: Materials, tops: Array, vs: Array, inverted: bool
) -> tuple[Array, Array]:
    def layers(parameters: Array) -> tuple[Array, Array]:
        factors = np.exp(_HELD * parameters)
        moved = np.minimum(vs * factors[: len(vs)], FASTEST_VS)
        depths = np.append(0.0, np.sort(tops[1:] * factors[len(vs) :]))
        return depths, moved if inverted else np.maximum.accumulate(moved)

    def residuals(parameters: Array) -> Array:
        return target.residuals(
            phase_velocities(materials.ground(*layers(parameters)), target.frequencies, 0, 0.008)
        )

    start = np.zeros(2 * len(vs) - 1)
    return layers(descend(residuals, start, start))
