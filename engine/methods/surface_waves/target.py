"""A dispersion curve as an inversion sees it, and the descent towards it. The rules are our own."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import checkpoint

# Points to a factor of e in wavelength, and their limits. More would only repeat their neighbours.
_DENSITY, _FEWEST_POINTS, _MOST_POINTS = 7, 8, 20
# The least relative error. Flat elastic layers describe no real ground more closely.
LEAST_ERROR = 0.01
# This share of a point's variance is common to its neighbours, over this range of ln(wavelength).
_SHARED, _REACH = 0.7, 0.7
# The descent: its most steps, the longest in standard errors of the prior, and the gain at which it stops.
_STEPS, _LONGEST_STEP, _SETTLED = 14, 1.5, 0.5
# The nudge for a derivative, in standard errors of the prior: far above the noise of the root finder.
_NUDGE = 0.02


@dataclass(frozen=True)
class Target:
    """Velocities at rising frequencies, with relative errors. `whitening` makes those errors independent."""

    frequencies: Array
    velocities: Array
    errors: Array
    whitening: Array

    @property
    def wavelengths(self) -> Array:
        return self.velocities / self.frequencies

    def residuals(self, predicted: Array) -> Array:
        return self.whitening @ np.log(predicted / self.velocities)

    def chi_squared(self, predicted: Array) -> float:
        """Infinite if the prediction has gaps."""
        return float(np.nan_to_num(np.sum(self.residuals(predicted) ** 2), nan=np.inf))

    @property
    def last_slope(self) -> float:
        """The slope of ln(velocity) against ln(wavelength), over the longest octave."""
        order = np.argsort(-self.wavelengths)
        rows = order[: max(3, np.sum(self.wavelengths > self.wavelengths.max() / 2))]
        lengths = np.log(self.wavelengths[rows]) - np.log(self.wavelengths[rows]).mean()
        return float(lengths @ np.log(self.velocities[rows]) / (lengths @ lengths or 1))

    def loosened(self, factor: float) -> "Target":
        return replace(self, whitening=self.whitening / factor)


def resampled(frequencies: Array, velocities: Array, errors: Array) -> Target:
    """The curve averaged in even steps of log wavelength. Gaps stay empty.

    Neighbouring picks share their errors, so averaging them does not make the errors smaller.
    """
    order = np.argsort(frequencies, kind="stable")
    frequency, velocity = np.log(frequencies[order]), np.log(velocities[order])
    # A little of frequency keeps points apart where a jump of the curve turns its wavelength back.
    along = 0.8 * np.maximum.accumulate(frequency - velocity) + 0.2 * frequency
    count = np.clip(round(_DENSITY * np.ptp(along)), _FEWEST_POINTS, _MOST_POINTS)
    bins = np.unique(np.rint((along - along[0]) / (np.ptp(along) or 1) * (count - 1)), return_inverse=True)[1]
    frequency, velocity, relative = (
        np.bincount(bins, values) / np.bincount(bins)
        for values in (frequency, velocity, (errors / velocities)[order])
    )
    relative = np.maximum(relative, LEAST_ERROR)
    apart = np.abs(np.subtract.outer(velocity - frequency, velocity - frequency))
    correlation = _SHARED * np.exp(-apart / _REACH) + (1 - _SHARED) * np.eye(len(apart))
    whitening = np.linalg.inv(np.linalg.cholesky(correlation)) / relative
    return Target(np.exp(frequency), np.exp(velocity), relative, whitening)


def descend(residuals: Callable[[Array], Array], start: Array, centre: Array) -> Array:
    """The parameters near `start` that minimise |residuals|² + |parameters − centre|².

    This is Levenberg and Marquardt's method, with Broyden's updates between fresh derivatives. SciPy's
    solvers cannot step back from a ground that has no curve, whose residuals are NaN.
    """
    at, left = start, residuals(start)
    if not np.isfinite(left).all():
        return at
    identity, damping, slopes = np.eye(len(at)), 1.0, None
    for _ in range(_STEPS):
        checkpoint()
        fresh = slopes is None
        if slopes is None:
            slopes = np.nan_to_num([residuals(at + _NUDGE * row) - left for row in identity]).T / _NUDGE
        cost, gain = left @ left + np.sum((at - centre) ** 2), 0.0
        for _ in range(5 if fresh else 2):
            step = np.linalg.solve(
                slopes.T @ slopes + (1 + damping) * identity, centre - at - slopes.T @ left
            )
            step /= max(1.0, np.abs(step).max() / _LONGEST_STEP)
            after = residuals(at + step)
            gain = cost - after @ after - np.sum((at + step - centre) ** 2)
            if gain > 0:
                slopes = slopes + np.outer(after - left - slopes @ step, step) / (step @ step)
                at, left, damping = at + step, after, damping / 3
                break
            damping = 4 * damping + 1 if fresh else damping + 1
        if fresh and not gain > _SETTLED:
            break
        if not gain > 0.15 * cost:
            slopes = None
    return at
