"""Rays from a surface source to points in flat layers, by Snell's law. Seconds, and any one length unit."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array

# Newton's method closes in from one side, and needs this many steps only for a ray that grazes a boundary.
_MOST_STEPS = 60


@dataclass(frozen=True)
class Ground:
    """Layers from `tops[0]` = 0 down, the last without a base. A point on a boundary is in the layer above.

    If it is `turning`, a ray may dive to a faster layer and come up to a point, where that is sooner.
    """

    tops: Array
    slownesses: Array
    turning: bool = False

    def crossed(self, depths: Array) -> Array:
        """(point, layer): the thickness of each layer above each depth."""
        return np.clip(depths[:, None] - self.tops, 0, np.append(np.diff(self.tops), np.inf))

    def vertical_times(self, depths: Array) -> Array:
        return np.asarray(self.crossed(depths) @ self.slownesses)

    def times(self, depths: Array, offsets: Array) -> Array:
        return np.asarray(self.trace(depths, offsets)[0] @ self.slownesses)

    def trace(self, depths: Array, offsets: Array) -> tuple[Array, Array]:
        """Each ray's length in each layer, and the layer along which it turns; −1 for a direct ray."""
        heights = self.crossed(np.maximum(depths, 1e-9 * (offsets + 1e-9)))
        lengths = heights * np.hypot(1, self._tangents(heights, offsets))
        turns, thicknesses = np.full(len(depths), -1), np.diff(self.tops)
        best = lengths @ self.slownesses
        for layer in self._fastest_so_far() if self.turning else ():
            tangents = self._critical_tangents(layer)
            both_ways = 2 * thicknesses[:layer] - heights[:, :layer]
            legs, run = both_ways * np.hypot(1, tangents), offsets - both_ways @ tangents
            time = legs @ self.slownesses[:layer] + run * self.slownesses[layer]
            sooner = (heights[:, layer] == 0) & (run > 0) & (time < best)
            lengths[sooner, :layer], lengths[sooner, layer] = legs[sooner], run[sooner]
            best[sooner], turns[sooner] = time[sooner], layer
        return lengths, turns

    def path(self, depth: float, offset: float) -> tuple[Array, Array]:
        """The corners of one ray: their distances from the source, and their depths."""
        depths, offsets = np.array([depth]), np.array([offset])
        layer = int(self.trace(depths, offsets)[1][0])
        if layer < 0:
            heights = self.crossed(np.maximum(depths, 1e-9))
            across = np.cumsum(heights * self._tangents(heights, offsets))[self.tops < max(depth, 1e-9)]
            return np.r_[0, across], np.r_[self.tops[: len(across)], depth]
        down = np.r_[0, np.cumsum(np.diff(self.tops)[:layer] * self._critical_tangents(layer))]
        tops = self.tops[: layer + 1]
        rising = np.r_[tops[tops > depth][::-1], depth]
        up = offset - np.interp(rising, tops, down) + np.interp(depth, tops, down)
        return np.r_[down, up], np.r_[tops, rising]

    def _fastest_so_far(self) -> list[int]:
        faster = self.slownesses[1:] < np.minimum.accumulate(self.slownesses)[:-1] * (1 - 1e-9)
        return [int(layer) + 1 for layer in np.flatnonzero(faster)]

    def _critical_tangents(self, layer: int) -> Array:
        along = self.slownesses[layer]
        return np.asarray(along / np.sqrt(self.slownesses[:layer] ** 2 - along**2))

    def _tangents(self, heights: Array, offsets: Array) -> Array:
        """Of the direct rays' angles from the vertical. The unknown is the tangent in the fastest layer."""
        least = np.where(heights > 0, self.slownesses, np.inf).min(axis=1, keepdims=True)
        ratios, steepest = np.minimum(least / self.slownesses, 1), np.zeros((len(heights), 1))
        for _ in range(_MOST_STEPS):
            bending = np.sqrt(1 + (1 - ratios**2) * steepest**2)
            tangents = ratios * steepest / bending
            short = offsets - np.sum(heights * tangents, axis=1)
            if (short <= 1e-10 * offsets).all():
                break
            steepest += (short / np.sum(heights * ratios / bending**3, axis=1))[:, None]
        return tangents


def gradient_times(top: float, gradient: float, depths: Array, offsets: Array) -> Array:
    """Times where the velocity is `top` + `gradient`·depth, and rays are arcs (Slotnick, Geophysics 1, 1936).

    The gradient is positive, in 1/s.
    """
    stretch = gradient**2 * (depths**2 + offsets**2) / (2 * top * (top + gradient * depths))
    return np.asarray(np.log1p(stretch + np.sqrt(stretch * (stretch + 2))) / gradient)
