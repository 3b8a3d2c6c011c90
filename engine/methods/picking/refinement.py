"""From a path across one side of a shot to a time on each trace. Times and periods are in samples."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.picking.onsets import find_onsets
from seisdeck.engine.methods.picking.trend import expected_times, usual_spacing

# In periods: the least error of the path, and the least scatter of true times about a smooth curve.
_PATH_ERROR, _STATICS = 0.04, 0.025
# A lobe of this clarity needs no help from its neighbours.
_NOISELESS = 1e4


def refine(
    traces: Array, distances: Array, guide: Array, period: float, fixed: Array, roughness: float
) -> tuple[Array, Array, Array]:
    """Onsets, their errors and clarity. Noise draws a trace's own onset toward its neighbours'."""
    times, errors, clarity = find_onsets(traces, guide, period)
    anchored, exact = np.isfinite(fixed), clarity > _NOISELESS
    # An onset far from the path is doubted, unless it is very clear.
    strays = np.abs(times - guide) / period
    errors = np.where(exact, errors, np.hypot(errors, 2 * period * strays**2 / (1 + (clarity / 6) ** 2)))
    times, errors = weighed(
        times, errors, guide, np.full(len(times), max(_PATH_ERROR, roughness) * period), exact
    )
    for row in np.flatnonzero((distances <= 0.1 * usual_spacing(distances)) & ~exact):
        # A geophone at the shot is struck at once, with no wavelet to match.
        first = max(0, int(guide[row] - period))
        swing = np.abs(traces[row, first : first + round(3 * period)])
        times[row] = first + np.argmax(swing > 0.25 * swing.max()) - 0.5
        exact[row] = True
    times, errors = np.where(anchored, fixed, times), np.where(anchored, 0.0, errors)
    if len(traces) < 4:
        return times, errors, clarity
    # Real statics differ from trace to trace, and the curve bends near the shot.
    bending = 0.5 * divide(np.gradient(distances), distances, 1.0) ** 2
    times, errors = weighed(
        times,
        errors,
        expected_times(distances, times),
        period * np.hypot(max(_STATICS, roughness), bending),
        exact,
    )
    return times, errors, clarity


def weighed(
    times: Array, errors: Array, others: Array, other_errors: Array, keep: Array | bool = False
) -> tuple[Array, Array]:
    share = np.where(keep, 0, errors**2 / (errors**2 + other_errors**2))
    return times + share * (others - times), errors * np.sqrt(1 - share)
