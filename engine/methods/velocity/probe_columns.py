"""The velocity table of one probe, from its fitted reflections: the 1972 columns and the corrected ones."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.velocity.line_fit import MoveoutFit, student_factor
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks


def velocity_columns(
    fits: Sequence[MoveoutFit], times: Array, deviations: float, dip: float = 0.0
) -> dict[str, Array]:
    """Columns for reflections in order of their zero-offset `times`. NaN is no value.

    Times are two-way seconds, and lengths those of the fits. The 1972 columns follow Bureau of Mineral
    Resources Record 1972/83, and the Dix ones Dix (Geophysics 20, 1955).

    Errors span `deviations` standard deviations. A `dip`, in degrees, inflates the velocity of a
    one-sided spread by 1/cos(dip); that is taken out, and depths are then normal to the reflector.
    """

    def of(name: str) -> Array:
        return np.cos(np.radians(dip)) * np.array([getattr(fit, name) for fit in fits])

    def with_above(values: Array) -> Array:
        return np.concatenate([[0], values[:-1]])

    velocity, error = of("velocity"), deviations * of("velocity_error")
    steps = np.diff(times, prepend=0)
    interval = divide(np.diff(velocity * times, prepend=0), steps, np.nan)
    interval[~(interval > 0)] = np.nan
    interval_error = divide(error * times + with_above(error * times), steps, np.nan)
    student = np.array([student_factor(deviations, fit.degrees_of_freedom) for fit in fits])
    picks = VelocityPicks.given(times, velocity)
    dix = picks.interval_velocities
    moment_error = velocity * times * student * of("velocity_error")
    return {
        "t0_fit": np.array([fit.t0 for fit in fits]),
        "depth": of("depth"),
        "depth_error": deviations * of("depth_error_1972"),
        "velocity": velocity,
        "velocity_max": velocity + error,
        "velocity_min": velocity - error,
        "interval_velocity": interval,
        "interval_max": interval + interval_error,
        "interval_min": interval - interval_error,
        "dix_velocity": dix,
        "dix_error": divide(np.hypot(moment_error, with_above(moment_error)), dix * steps, np.nan),
        "dix_depth": picks.depths,
        "depth_error_covariance": deviations * of("depth_error"),
        "depth_error_student": student * of("depth_error"),
        "velocity_error_student": student * of("velocity_error"),
    }
