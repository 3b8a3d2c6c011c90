"""Shear motion in words and numbers, after the summaries of Daley (1987). The thresholds are our own."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array

# Ratios of the short axis to the long one. Under the first, F is above 0.96; over the second it is under 0.5.
_LINEAR, _CIRCULAR = 0.2, 0.7
# Degrees from SV or SH within which motion counts as along it: a quarter of the right angle between them.
_ALONG = 22.5
# The share of the energy on R that is worth remarking: that of motion 25 degrees out of the shear plane.
_RADIAL = 0.18


class Ellipse(NamedTuple):
    """Motion in the SV-SH plane: the long axis's `tilt` from SV toward SH, 0 to 180 degrees, and the ratio
    of the short axis to it. `radial` is the share of all the energy that is on R."""

    tilt: float
    ellipticity: float
    radial: float

    @property
    def words(self) -> str:
        if np.isnan(self.tilt):
            return "no data"
        off = abs(self.tilt - 90)
        way = "SH" if off < _ALONG else "SV" if off > 90 - _ALONG else "oblique"
        shape = "linear" if self.ellipticity < _LINEAR else "ellipse"
        words = "circular" if self.ellipticity > _CIRCULAR else f"{way} {shape}"
        return words + " + R" * (self.radial > _RADIAL)


def ellipse_of(window: Array) -> Ellipse:
    """From the covariance of (R, SV, SH), (3, sample). All NaN if there is no shear motion."""
    if window.shape[1] < 3 or not np.ptp(window[1:], axis=1).any():
        return Ellipse(np.nan, np.nan, np.nan)
    covariance = np.cov(window)
    values, vectors = np.linalg.eigh(covariance[1:, 1:])
    tilt = np.degrees(np.arctan2(vectors[1, 1], vectors[0, 1])) % 180
    return Ellipse(
        float(tilt),
        float(np.sqrt(max(values[0], 0) / values[1])),
        float(covariance[0, 0] / np.trace(covariance)),
    )
