"""Directions of particle motion, and the frames that follow from them (Daley, 1987).

Components are (Z, X, Y). φ is from the vertical and θ from X toward Y, both in degrees.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array


class Polarisation(NamedTuple):
    """The main axis of motion, signed so that Z ≥ 0, and its rectilinearity F = 1 − λ₂/λ₁."""

    phi: float
    theta: float
    rectilinearity: float

    @property
    def axis(self) -> Array:
        return rotation_matrix(self.phi, self.theta)[0]

    def errors(self, independent: float) -> tuple[float, float]:
        """Standard errors of φ and θ, for that many independent samples. θ's grows toward the vertical."""
        ratio = 1 - self.rectilinearity
        spread = float(np.degrees(np.sqrt(ratio / max(independent, 1)) / max(1 - ratio, 1e-6)))
        return min(spread, 90.0), min(spread / max(abs(np.sin(np.radians(self.phi))), 1e-6), 180.0)


def find_polarisation(components: ArrayLike) -> Polarisation:
    """From the mean-removed covariance of (3, sample). All NaN if there is no motion."""
    motion = np.asarray(components, float)
    if motion.shape[1] < 3 or not np.ptp(motion, axis=1).any():
        return Polarisation(np.nan, np.nan, np.nan)
    motion = motion - motion.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(motion @ motion.T)
    z, x, y = vectors[:, -1] * (1 if vectors[0, -1] >= 0 else -1)
    return Polarisation(
        float(np.degrees(np.arctan2(np.hypot(x, y), z))),
        float(np.degrees(np.arctan2(y, x))),
        float(1 - max(values[-2], 0) / values[-1]),
    )


def rotation_matrix(phi: float, theta: float) -> Array:
    """Rows R, SV and SH in terms of (Z, X, Y). With φ = 0 they are V, H1 and H2 of the borehole frame."""
    tilt, turn = np.radians(phi), np.radians(theta)
    down, out, east, north = np.cos(tilt), np.sin(tilt), np.cos(turn), np.sin(turn)
    return np.array([[down, out * east, out * north], [-out, down * east, down * north], [0, -north, east]])


def rotate_components(components: ArrayLike, phi: float, theta: float) -> Array:
    """(Z, X, Y) as (R, SV, SH)."""
    return rotation_matrix(phi, theta) @ np.asarray(components)


def shear_correction(along: Array, across: Array) -> float:
    """δ, to add to φ: the angle in degrees from the SV axis to a shear wave's main axis in the R-SV plane."""
    (rr, rs), (_, ss) = np.cov(along, across)
    return float(-np.degrees(np.arctan2(2 * rs, ss - rr)) / 2)
