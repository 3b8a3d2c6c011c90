"""The t²-x² fit of one reflection (VELSPRED: Bureau of Mineral Resources Record 1972/83)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array, group_rows, robust_deviation
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.validation import as_array, check_lengths

# Normal errors pass this many deviations once in 16,000 picks, so a flag is worth a look.
_OUTLIER_DEVIATIONS = 4.0
# The robust line compares every pair of picks, so longer spreads are thinned to this many.
_ROBUST_POINTS = 300
_REFITS = 4
# Fourth powers of anything larger overflow.
_LARGEST = 1e70
# As a share of the time. Times rounded to the millisecond scatter this much, however exact they look.
_LEAST_SCATTER = 7e-4


@dataclass(frozen=True)
class MoveoutFit:
    """t² = intercept + slope·x² + quartic·x⁴, with standard errors from the residuals.

    Times are two-way seconds. Lengths are those of the offsets, and every error is one standard error.
    """

    slope: float
    intercept: float
    quartic: float
    slope_error: float
    intercept_error: float
    covariance: float
    degrees_of_freedom: int

    @property
    def velocity(self) -> float:
        """The moveout velocity, 1/√slope."""
        return self.slope**-0.5

    @property
    def velocity_error(self) -> float:
        """The slope's error, carried through to first order."""
        return self.velocity * self.slope_error / (2 * self.slope)

    @property
    def t0(self) -> float:
        """The two-way time at zero offset, in seconds."""
        return self.intercept**0.5

    @property
    def depth(self) -> float:
        """Velocity times one-way time, positive down: the depth if rays were straight."""
        return self.velocity * self.t0 / 2

    @property
    def depth_error_1972(self) -> float:
        """The record's formula. Its two terms can cancel, so it is too small."""
        return self.depth / 2 * abs(self.intercept_error / self.intercept - self.slope_error / self.slope)

    @property
    def depth_error(self) -> float:
        """One standard error, propagated with the covariance of slope and intercept."""
        variance = (self.intercept_error / self.intercept) ** 2 + (self.slope_error / self.slope) ** 2
        return (
            self.depth / 2 * max(0.0, variance - 2 * self.covariance / (self.slope * self.intercept)) ** 0.5
        )

    def times(self, offsets: Array) -> Array:
        """The fitted two-way times at these offsets."""
        return np.sqrt(np.maximum(self.intercept + self.slope * offsets**2 + self.quartic * offsets**4, 0))


def fit_moveout(offsets: ArrayLike, times: ArrayLike, quartic: bool = False) -> MoveoutFit:
    """Least squares of t² on x², for two-way `times` in seconds. Raises if no velocity follows.

    There is one offset for each time, of either sign. Depths are in the offsets' length, and velocities in
    that length per second. The method is VELSPRED's (Bureau of Mineral Resources Record 1972/83).

    With `quartic` an x⁴ term takes up the bending of rays, and the velocity is that at zero offset.
    """
    offsets, times = as_array("offsets", offsets), as_array("times", times)
    check_lengths(offsets=offsets, times=times)
    if times.min() < 0:
        raise SeisdeckError(f"a time of {times.min():g} s is before the shot", "Give two-way times.")
    if max(float(np.abs(offsets).max()), float(times.max())) > _LARGEST:
        raise SeisdeckError("an offset or a time is too large to fit", "Check their units.")
    return fit_squares(offsets, times, quartic)


def fit_squares(offsets: Array, times: Array, quartic: bool = False) -> MoveoutFit:
    """As `fit_moveout`, for arrays that are known to be finite and to match. They may be empty."""
    squares, targets = np.square(offsets, dtype=float), np.square(times, dtype=float)
    terms = 3 if quartic else 2
    if len(squares) <= terms:
        cause = f"it has {len(squares)} usable points, and a fit with errors needs at least {terms + 1}"
        raise SeisdeckError(cause, "Add picks.")
    scale = float(squares.max()) or 1.0
    design = np.vander(squares / scale, terms, increasing=True)
    if np.linalg.matrix_rank(design, 1e-9) < terms:
        raise SeisdeckError("its offsets are all equal, or too few differ", "Check the stations or offsets.")
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ targets
    freedom = len(squares) - terms
    covariance = inverse @ inverse.T * np.sum((targets - design @ coefficients) ** 2) / freedom
    if coefficients[1] <= 1e-10 * targets.mean():
        cause = "its t²-x² slope is negative or zero: times do not grow with offset"
        raise SeisdeckError(cause, "Check the order of the stations, and look for a mistyped time.")
    if coefficients[0] <= 1e-10 * targets.mean():
        cause = "its t²-x² intercept is negative or zero, so it is no reflection"
        raise SeisdeckError(cause, "Check that the picks follow one reflection, not a direct or head wave.")
    return MoveoutFit(
        float(coefficients[1]) / scale,
        float(coefficients[0]),
        float(coefficients[2]) / scale**2 if quartic else 0.0,
        math.sqrt(covariance[1, 1]) / scale,
        math.sqrt(covariance[0, 0]),
        float(covariance[0, 1]) / scale,
        freedom,
    )


def student_factor(deviations: float, degrees_of_freedom: int) -> float:
    """The multiple of a standard error that covers what `deviations` would cover with many points.

    It is the quantile of Student's t distribution that has the same tail as `deviations` of a normal one.
    """
    from scipy.special import ndtr, stdtrit

    return float(-stdtrit(degrees_of_freedom, ndtr(-deviations)))


def average_sides(offsets: Array, times: Array) -> tuple[Array, Array, int]:
    """Offsets and times with picks at ±x replaced by their mean, and how many such pairs there were.

    Offsets are negative behind the shot, and come back as increasing distances. Times are in seconds.
    Dip adds to the time on one side what it takes from the other, so the mean cancels it to first order.
    """
    distances, means, pairs = [], [], 0
    for rows in group_rows(np.abs(offsets)):
        behind, ahead = rows[offsets[rows] < 0], rows[offsets[rows] > 0]
        paired = len(behind) > 0 and len(ahead) > 0
        found = [(times[behind].mean() + times[ahead].mean()) / 2] if paired else list(times[rows])
        means += found
        distances += [abs(offsets[rows[0]])] * len(found)
        pairs += paired
    return np.array(distances), np.array(means), pairs


def find_outliers(offsets: Array, times: Array) -> tuple[Array, Array]:
    """Each pick's residual in seconds from a robust line, and whether it is an outlier.

    A late pick has a positive residual. Offsets are negative behind the shot, and each side is fitted
    alone, so that dip is no outlier. The line starts as Siegel's (Biometrika 69, 1982); the limit is ours.
    """
    residuals, flagged = np.zeros(len(times)), np.zeros(len(times), bool)
    for rows in group_rows(offsets < 0):
        if len(np.unique(offsets[rows][:: len(rows) // _ROBUST_POINTS + 1])) >= 4:
            residuals[rows], flagged[rows] = _outliers(offsets[rows] ** 2, times[rows])
    return residuals, flagged


def _outliers(squares: Array, times: Array) -> tuple[Array, Array]:
    """Start from Siegel's repeated-median line, then refit to whatever lies near the line."""
    x, t = (values[:: len(times) // _ROBUST_POINTS + 1] for values in (squares, times**2))
    runs = x - x[:, None]
    slope = np.median(np.nanmedian((t - t[:, None]) / np.where(runs == 0, np.nan, runs), axis=1))
    line, leverage = np.median(t - slope * x) + slope * squares, np.zeros(len(times))
    near = np.ones(len(times), bool)
    for attempt in range(_REFITS):
        residuals = times - np.sqrt(np.maximum(line, 0))
        scatter = float(np.sqrt(np.mean(residuals[near] ** 2))) if attempt else robust_deviation(residuals)
        # Few points understate the scatter, and rounding can make most residuals exactly zero.
        scatter = max(scatter * (1 + 5 / (len(times) - 2)), _LEAST_SCATTER * float(np.median(times)))
        near = np.abs(residuals) <= _OUTLIER_DEVIATIONS * scatter * np.sqrt(1 + leverage)
        if len(np.unique(squares[near])) < 3:
            break
        centred = squares - squares[near].mean()
        line = np.polyval(np.polyfit(centred[near], times[near] ** 2, 1), centred)
        leverage = 1 / near.sum() + centred**2 / np.sum(centred[near] ** 2)
    return residuals, ~near
