"""Plane dipping layers and their head waves, forward and inverse.

Dips are radians here, positive where an interface deepens toward +x. Depths and thicknesses are
vertical. Forward is toward +x. Rays are traced by Snell's law through each interface in turn.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array


@dataclass(frozen=True)
class Strata:
    """`velocities[k]` is that of layer k + 1, and `dips[k]` that of its top."""

    velocities: Array
    dips: Array

    def ray_angles(self, layer: int) -> tuple[Array, Array]:
        """The angles from the vertical, in each layer above, of the head wave along the top of `layer`.

        The first are those of the rays coming up from a forward shot, the second from a reverse one.
        `layer` counts from 0. NaN if there is no such wave.
        """
        angles = np.zeros((2, layer))
        signs, sines = np.array([1.0, -1.0]), np.ones(2)
        for above in range(layer - 1, -1, -1):
            tilt = signs * self.dips[above + 1]
            sines = sines if above == layer - 1 else np.sin(angles[:, above + 1] - tilt)
            angles[:, above] = _arcsine(sines * self.velocities[above] / self.velocities[above + 1]) + tilt
        return angles[0], angles[1]

    def delays_per_thickness(self, layer: int) -> Array:
        """What each layer above adds to the intercept time of `layer`, for each unit of its thickness."""
        forward, reverse = self.ray_angles(layer)
        return (np.cos(forward) + np.cos(reverse)) / self.velocities[:layer]

    def slowness(self, layer: int, direction: int) -> float:
        """Apparent slowness in seconds per length, toward +x for `direction` 1. Up-dip it can be negative."""
        if layer == 0:
            return float(1 / self.velocities[0])
        return float(np.sin(self.ray_angles(layer)[direction < 0][0]) / self.velocities[0])

    def thicknesses(self, intercepts: Array) -> Array:
        """Thicknesses from the intercept times of layers 2 onward, both (layer, position). NaN is unknown."""
        found = np.full(intercepts.shape, np.nan)
        for at, intercept in enumerate(intercepts):
            delays = self.delays_per_thickness(at + 1)
            found[at] = (intercept - delays[:at] @ found[:at]) / delays[at]
        return found

    def arrival_times(self, thicknesses: Array, offsets: Array) -> Array:
        """(layer, trace) seconds of the direct and head waves, for `thicknesses` under the shot."""
        return np.array(
            [
                self.delays_per_thickness(layer) @ thicknesses[:layer]
                + np.abs(offsets) * np.where(offsets < 0, self.slowness(layer, -1), self.slowness(layer, 1))
                for layer in range(len(self.velocities))
            ]
        )


def strip_layers(top_velocity: float, slownesses: Array) -> Strata:
    """True velocities and dips from apparent slownesses in seconds per length, (refractor, forward and
    reverse).

    This is layer stripping by Snell's law, as in Ogah and Onimisi (2008). Where one
    direction is NaN that refractor is taken as flat. The result stops at the first one that no faster layer
    can explain.
    """
    velocities, dips = [top_velocity], [0.0]
    signs = np.array([1.0, -1.0])
    for pair in slownesses:
        angles = _arcsine(top_velocity * pair)
        for below in range(1, len(velocities)):
            tilt = signs * dips[below]
            angles = _arcsine(velocities[below] / velocities[below - 1] * np.sin(angles - tilt)) + tilt
        if np.isnan(angles[np.isfinite(pair)]).any() or np.isnan(pair).all():
            break
        forward, reverse = np.where(np.isnan(angles), angles[::-1], angles)
        if not 1e-3 < (forward + reverse) / 2 < np.pi / 2 - 1e-3:
            break
        velocities.append(velocities[-1] / np.sin((forward + reverse) / 2))
        dips.append((forward - reverse) / 2)
    return Strata(np.array(velocities), np.array(dips))


def _arcsine(sines: Array) -> Array:
    return np.arcsin(np.where(np.abs(sines) <= 1, sines, np.nan))
