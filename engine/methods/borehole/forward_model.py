"""A synthetic three-component, three-source VSP through flat layers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.borehole.polarisation import rotation_matrix
from seisdeck.engine.methods.borehole.velocities import ray_through

SOURCES = ("P", "SV", "SH")
# Amplitudes, as shares of a direct wave's: plain to see, and too weak to be taken for it.
_REFLECTION, _P_FROM_SHEAR_SOURCE = 0.15, 0.1


@dataclass(frozen=True)
class Earth:
    """Layers from their `tops` down. Shear waves split above the first level, by `delay` seconds.

    `fast` is in degrees from the horizontal direction of travel, turning as X does toward Y.
    """

    tops: Array
    vp: Array
    vs: Array
    reflector: float
    fast: float
    delay: float

    def ray(
        self, velocities: Array, depth: float, offset: float, reflected: bool = False
    ) -> tuple[float, float]:
        """The seconds to a depth by Snell's law, and the ray's angle there from straight down, in degrees.

        Lengths share one unit, depths are positive down, and `velocities` are that unit per second. A
        `reflected` ray comes up from the reflector, so its angle is above 90.
        """
        bases = np.append(self.tops[1:], np.inf)

        def crossed(top: float, base: float) -> Array:
            return np.clip(bases, top, base) - np.clip(self.tops, top, base)

        lengths = crossed(0, depth) + 2 * reflected * crossed(depth, max(depth, self.reflector))
        used = np.flatnonzero(lengths > 0)
        across, time = ray_through(lengths[used], velocities[used], offset)
        here = int(np.searchsorted(self.tops[used], depth)) - 1
        angle = float(np.degrees(np.arctan2(across[here], lengths[used][here])))
        return time, 180 - angle if reflected else angle

    def arrivals(
        self, source: int, depth: float, offset: float, theta: float
    ) -> Iterator[tuple[float, Array]]:
        """Each arrival's time in seconds and its motion in (Z, X, Y), without spreading or loss.

        `source` indexes `SOURCES`. The P wave moves at θ degrees from X toward Y. The model is our own.
        """
        time, phi = self.ray(self.vp, depth, offset)
        yield time, rotation_matrix(phi, theta)[0] * (_P_FROM_SHEAR_SOURCE if source else 1)
        if source == 0 and depth < self.reflector:
            time, phi = self.ray(self.vp, depth, offset, reflected=True)
            yield time, _REFLECTION * rotation_matrix(phi, theta)[0]
        if source:
            time, phi = self.ray(self.vs, depth, offset)
            for turn, lag in ((self.fast, 0.0), (self.fast + 90, self.delay)):
                direction = np.array([np.cos(np.radians(turn)), np.sin(np.radians(turn))])
                yield time + lag, direction[source - 1] * direction @ rotation_matrix(phi, theta)[1:]
