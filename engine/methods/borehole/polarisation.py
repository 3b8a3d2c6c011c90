"""Directions of particle motion, and the frames that follow from them (Daley, 1987).

Components are (Z, X, Y). φ is from the vertical and θ from X toward Y, both in degrees.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.validation import as_array, as_number

# Degrees. Within ten of the horizontal, noise can change the sign of Z, and so turn an axis end for end.
_NEAR_HORIZONTAL = 80.0


class Polarisation(NamedTuple):
    """The main axis of motion, signed so that Z ≥ 0, and its rectilinearity F = 1 − λ₂/λ₁."""

    phi: float
    theta: float
    rectilinearity: float

    @property
    def axis(self) -> Array:
        """The unit vector along the motion, as (Z, X, Y)."""
        return rotation_matrix(self.phi, self.theta)[0]

    def errors(self, independent: float) -> tuple[float, float]:
        """Standard errors of φ and θ in degrees, from a window of that many independent samples.

        The axis scatters by √(λ₁λ₂/n)/(λ₁ − λ₂) radians, the large-sample error of an eigenvector
        (Anderson, 1963). θ's error is that over sin φ, and so grows toward the vertical.
        """
        ratio = 1 - self.rectilinearity
        spread = float(np.degrees(np.sqrt(ratio / max(independent, 1)) / max(1 - ratio, 1e-6)))
        return min(spread, 90.0), min(spread / max(abs(np.sin(np.radians(self.phi))), 1e-6), 180.0)


def find_polarisation(components: ArrayLike) -> Polarisation:
    """The main axis of the motion in a window, (3, sample), whose rows are Z, X and Y in any one unit.

    It is the main eigenvector of the mean-removed covariance (Daley, 1987), signed so that Z ≥ 0. φ is 0 to
    90 degrees from the vertical, and θ is -180 to 180 degrees from X toward Y. All three values are NaN if
    there is no motion, or there are under three samples.
    """
    motion = as_array("components", components, 2)
    _check_three_rows(motion.shape)
    # Scaling by a power of two is exact, and keeps the squares of any amplitude within range.
    return polarisation_of(np.ldexp(motion.astype(float), -np.frexp(np.abs(motion).max())[1]))


def polarisation_of(window: Array) -> Polarisation:
    """As `find_polarisation`, without its checks: an empty window gives NaN."""
    motion = np.asarray(window, float)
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
    """Rows R, SV and SH in terms of (Z, X, Y), for φ and θ in degrees (Daley, 1987).

    R lies along the P wave's motion, SV across it in the vertical plane, toward greater φ, and SH is
    horizontal, toward greater θ. With φ = 0 they are V, H1 and H2 of the borehole frame.
    """
    tilt, turn = np.radians(phi), np.radians(theta)
    down, out, east, north = np.cos(tilt), np.sin(tilt), np.cos(turn), np.sin(turn)
    return np.array([[down, out * east, out * north], [-out, down * east, down * north], [0, -north, east]])


def rotate_components(components: ArrayLike, phi: float, theta: float) -> Array:
    """(Z, X, Y) as (R, SV, SH), in the same unit (Daley, 1987).

    `components` is (3, sample), a stack of such, or one vector. φ is in degrees from the vertical, and θ
    from X toward Y. The angles may be NaN only as `find_polarisation` gives them for a record without
    motion, and the result is then NaN.
    """
    motion = _as_components(components)
    angles = [
        float(as_array(name, angle, 0, finite=False)) for name, angle in (("phi", phi), ("theta", theta))
    ]
    if not (np.isnan(angles).all() and (motion == motion[..., :1]).all()):
        angles = [as_number("phi", phi), as_number("theta", theta)]
    return rotation_matrix(*angles) @ motion


def shear_correction(along: Array, across: Array) -> float:
    """δ, to add to φ: the angle in degrees from the SV axis to a shear wave's main axis (Daley, 1987).

    `along` and `across` are a window of R and SV. δ is -90 to 90, and positive if the shear ray is further
    from the vertical than the P ray.
    """
    (rr, rs), (_, ss) = np.cov(along, across)
    return float(-np.degrees(np.arctan2(2 * rs, ss - rr)) / 2)


def with_steady_signs(axes: Sequence[Polarisation], motions: Array) -> list[Polarisation]:
    """Each level's axis, those near the horizontal being turned end for end to agree with a neighbour.

    `motions` is (level, sample): the arrival along each axis. Levels whose φ is NaN are left alone. A turned
    axis has φ above 90 degrees. The rule is our own: first motion keeps its sign from level to level.
    """
    found, motions = list(axes), motions.copy()
    levels = [level for level, one in enumerate(found) if np.isfinite(one.phi)]
    settled = [level for level in levels if found[level].phi <= _NEAR_HORIZONTAL]
    settled = settled or sorted(levels, key=lambda level: found[level].phi)[:1]
    for level in sorted(
        set(levels) - set(settled), key=lambda level: min(abs(level - other) for other in settled)
    ):
        if motions[level] @ motions[min(settled, key=lambda other: abs(other - level))] < 0:
            phi, theta, rectilinearity = found[level]
            found[level] = Polarisation(180 - phi, (theta + 360) % 360 - 180, rectilinearity)
            motions[level] *= -1
        settled.append(level)
    return found


def _as_components(components: ArrayLike) -> Array:
    if isinstance(components, np.ndarray) and np.iscomplexobj(components):
        return _as_components(components.real) + 1j * _as_components(components.imag)
    motion = as_array("components", components, (2, 1, 3, 4, 5))
    _check_three_rows(motion.shape)
    return motion


def _check_three_rows(shape: tuple[int, ...]) -> None:
    if shape[-2:][0] != 3:
        raise SeisdeckError(f"components has the shape {shape}", "Give three rows of samples: Z, X and Y.")


def angle_errors(window: Array, independent: float) -> tuple[float, float]:
    """Standard errors of φ and θ in degrees, for the main axis of a window, (3, sample), in any noise.

    What moves across the axis is split in two. The white part is new at every sample. The rest shares the
    signal's band, and has only `independent` samples. Each scatters the axis as in `Polarisation.errors`.
    """
    axis = polarisation_of(window)
    if np.isnan(axis.phi):
        return np.nan, np.nan
    motion = rotation_matrix(axis.phi, axis.theta) @ (
        window - window.mean(axis=1, keepdims=True, dtype=float)
    )
    across, count = motion[1:], window.shape[1]
    power, lagged = np.mean(across**2), np.mean(across[:, 1:] * across[:, :-1])
    if count <= independent or not power:
        return axis.errors(independent)
    second = (1 - axis.rectilinearity) * np.mean(motion[0] ** 2)
    # White noise correlates from sample to sample by chance, with a deviation of 1/√(2 count).
    if lagged < 2 * power / np.sqrt(2 * count):
        return axis.errors(count * second / power)
    white = min(1.0, np.mean(np.diff(across, 2) ** 2) / 6 / second)
    return axis.errors(1 / (white / count + (1 - white) / independent))


def interpolated_angles(positions: Array, angles: Array) -> tuple[Array, float]:
    """Angles in degrees with each NaN filled in, the short way round, from the levels either side.

    Beyond the ends the nearest is used. Also the error of doing so: the RMS miss when each known level is
    left out in turn. It is about 100 degrees if the tool spins at random, and NaN with under three levels.
    """
    known = np.isfinite(angles)
    at, unwrapped = positions[known], np.unwrap(angles[known], period=360)
    misses = [
        np.interp(at[left], at[[left - 1, left + 1]], np.unwrap(unwrapped[[left - 1, left + 1]], period=360))
        - unwrapped[left]
        for left in range(1, len(at) - 1)
    ]
    error = float(np.sqrt(np.mean(((np.array(misses) + 180) % 360 - 180) ** 2))) if misses else np.nan
    return np.where(known, angles, (np.interp(positions, at, unwrapped) + 180) % 360 - 180), error
