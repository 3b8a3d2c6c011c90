"""P velocity and density, which a dispersion curve hardly measures but does depend on.

Lengths are metres, velocities metres per second, and densities kg/m³. The ranges are our own judgement.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.surface_waves.rayleigh import Ground

WATER_VP = 1500.0
# Poisson's ratio above the water table, from dry sand to moist clay.
POISSON_RANGE = (0.2, 0.47)
# An unknown water table lies in this range, evenly in its logarithm; one ground in this many has none.
_WATER_RANGE, _DRY = (0.5, 30.0), 3
# Dry soil stiffens quickly under its own weight, so ground that is slow at depth is likely to be wet. Below
# this phase velocity at a wavelength of 10 m, the range shrinks as its square, down to a fifth.
_FIRM, _WETTEST = 300.0, 0.2
# Density rises with the logarithm of Vs, from soil to rock: (Vs, density).
SOIL, ROCK = (150.0, 1800.0), (1500.0, 2300.0)
# Vp/Vs at a Poisson's ratio of 0.05. A given Vp is raised to this, since no ground has less.
LEAST_RATIO = 1.45
# The relative error of given P velocities and of their depths, as from a refraction survey.
_GIVEN_ERROR = 0.1


class Materials(NamedTuple):
    """One choice. Below each of `tops`, Vp is the greater of `vp` and `ratio` times Vs.

    Without `density`, it follows Vs, with `compaction` times the usual rise.
    """

    tops: Array
    vp: Array
    ratio: float
    density: Array | None
    compaction: float

    def ground(self, tops: Array, vs: Array) -> Ground:
        """These shear layers, divided wherever the materials change."""
        every = np.sort(np.concatenate([tops, self.tops[1:]]))
        vs = vs[tops.searchsorted(every, "right") - 1]
        own = self.tops.searchsorted(every, "right") - 1
        if self.density is None:
            rise = np.interp(np.log(vs), _LOG_VS, (0, ROCK[1] - SOIL[1]))
            density = SOIL[1] + self.compaction * rise
        else:
            density = self.density[own]
        return Ground(every, vs, np.maximum(self.vp[own], self.ratio * vs), density)


_LOG_VS = np.log([SOIL[0], ROCK[0]])


@dataclass(frozen=True)
class Known:
    """What the user knows. `vp` and `density` are of layers with these `bases`; one density serves all."""

    vp: tuple[float, ...] = ()
    bases: tuple[float, ...] = ()
    density: tuple[float, ...] = ()
    poisson: float | None = None
    water_table: float | None = None

    def draw(self, random: np.random.Generator, number: int, velocity: float) -> Materials:
        """Materials that agree with what is known, with the rest left to chance.

        `number` counts the draws, and `velocity` is the phase velocity at a wavelength of 10 m.
        """
        firmness = np.clip((velocity / _FIRM) ** 2, _WETTEST, 1)
        water = np.exp(random.uniform(np.log(_WATER_RANGE[0]), np.log(_WATER_RANGE[1] * firmness)))
        water = np.inf if number % _DRY == 1 else water
        errors = np.exp(_GIVEN_ERROR * random.standard_normal(len(self.vp) + 1))
        return self._materials(random.uniform(*POISSON_RANGE), water, random.uniform(0, 2), errors)

    def usual(self, water_table: float) -> Materials:
        """The middle of the ranges, with this water table unless one is known."""
        return self._materials(float(np.mean(POISSON_RANGE)), water_table, 1.0, np.ones(len(self.vp) + 1))

    def _materials(self, poisson: float, water: float, compaction: float, errors: Array) -> Materials:
        bases = np.array(self.bases, float)
        if self.vp:
            tops, vp, ratio = np.append(0.0, bases * errors[0]), np.array(self.vp) * errors[1:], LEAST_RATIO
            layers = np.arange(len(tops))
        else:
            poisson = poisson if self.poisson is None else self.poisson
            water = water if self.water_table is None else self.water_table
            tops = np.unique([0.0, *bases, *[water] * bool(np.isfinite(water))])
            vp, layers = np.where(tops >= water, WATER_VP, 0.0), bases.searchsorted(tops, "right")
            ratio = float(np.sqrt((2 - 2 * poisson) / (1 - 2 * poisson)))
        density = np.array(self.density, float).take(layers, mode="clip") if self.density else None
        return Materials(tops, vp, ratio, density, compaction)


def water_table_of(materials: Materials) -> float:
    """The depth from which Vp is at least that of water, or infinity."""
    return float(materials.tops[materials.vp >= WATER_VP].min(initial=np.inf))
