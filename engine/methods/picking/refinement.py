"""From a path across one side of a shot to a time on each trace. Times and periods are in samples."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.picking.arrival_path import SETTLING
from seisdeck.engine.methods.picking.joint_timing import Evidence, joint_times
from seisdeck.engine.methods.picking.onsets import GRADUAL, Onset, find_onset, find_onsets
from seisdeck.engine.methods.picking.trend import expected_times, usual_spacing

# In periods: the least error of the path, and the least scatter of true times about a smooth curve.
_PATH_ERROR, _STATICS = 0.04, 0.025
# A lobe of this clarity needs no help from its neighbours.
_NOISELESS = 1e4
# A lobe of this clarity is no accident of the noise.
_CLEAR = 15.0
# A trace that has reached this share of its largest early swing has broken. An air wave is usually less.
_BROKEN = 0.25
# In periods: how far back a skipped lobe may lie. A skip is a cycle, and the lobe may open the other way.
_SKIP = 1.5
# Noise never reaches this many times its RMS, and fewer samples than the second cannot show what that is.
_UNMISTAKABLE, _FEWEST_QUIET = 5.0, 4
# In periods: how much of its start the faintest lobe can hide in noise, and the trend's error once lags tie
# the traces together.
_UNSEEN, _TREND = 0.25, 0.25


def refine(
    traces: Array, distances: Array, guide: Array, period: float, fixed: Array, roughness: float
) -> tuple[Array, Array, Array]:
    """Onsets, their errors and clarity.

    Noise draws a trace's own onset toward the path and its neighbours'. That first estimate gives the errors,
    and tells `joint_times` where to compare the waveforms. If that moves a time, its error grows.
    """
    times, errors, clarity = find_onsets(traces, guide, period, reading=GRADUAL)
    guide, spacing = guide.copy(), usual_spacing(distances)
    at_shot = distances <= 0.1 * spacing
    for row in np.flatnonzero((distances < SETTLING * spacing) & ~at_shot & (clarity < _CLEAR)):
        if (swung := _first_large_swing(traces[row], times[row], period)) is not None:
            times[row], errors[row], clarity[row] = swung
            guide[row] = swung.time
    anchored, exact = np.isfinite(fixed), clarity > _NOISELESS
    own = Evidence(times.copy(), np.hypot(errors, _UNSEEN * period / (1 + (clarity / _CLEAR) ** 2)))
    # An onset far from the path is doubted, unless it is very clear.
    strays = np.abs(times - guide) / period
    errors = np.where(exact, errors, np.hypot(errors, 2 * period * strays**2 / (1 + (clarity / 6) ** 2)))
    times, errors = weighed(
        times, errors, guide, np.full(len(times), max(_PATH_ERROR, roughness) * period), exact
    )
    for row in np.flatnonzero(at_shot & ~exact):
        # A geophone at the shot is struck at once, with no wavelet to match.
        first = max(0, int(guide[row] - period))
        swing = np.abs(traces[row, first : first + round(3 * period)])
        times[row] = first + np.argmax(swing > _BROKEN * swing.max()) - 0.5
        exact[row] = True
    times, errors = np.where(anchored, fixed, times), np.where(anchored, 0.0, errors)
    if len(traces) < 4:
        return times, errors, clarity
    # Real statics differ from trace to trace, and the curve bends near the shot.
    bending = 0.5 * divide(np.gradient(distances), distances, 1.0) ** 2
    expected = expected_times(distances, times)
    times, errors = weighed(
        times, errors, expected, period * np.hypot(max(_STATICS, roughness), bending), exact
    )
    trend = Evidence(expected, period * np.hypot(max(_TREND, roughness), bending))
    joint = joint_times(traces, distances, period, times, own, trend, exact | anchored)
    return joint, np.hypot(errors, (joint - times) / 2), clarity


def _first_large_swing(trace: Array, time: float, period: float) -> Onset | None:
    """The onset of the first large swing around `time`, up or down. None unless it breaks out of quiet.

    Beside the shot the wavelet is unlike the record's: it may be clipped, or open the other way. The path
    then lies on a later lobe, which looks faint since the arrival counts as its noise, or on no lobe at all.
    """
    first = int(np.clip(time - _SKIP * period, 0, len(trace) - 1))
    swing = trace[first : max(first + 1, int(time + period))]
    level = _BROKEN * np.abs(swing).max()
    broken = int(np.argmax(np.abs(swing) > level))
    onset = find_onset(np.sign(swing[broken]) * trace, first + broken, period)
    quiet = trace[max(0, int(onset.time - period)) : max(0, int(onset.time) + 1)]
    if onset.clarity < _CLEAR or len(quiet) < _FEWEST_QUIET:
        return None
    return onset if level > _UNMISTAKABLE * np.sqrt(np.mean(quiet**2)) else None


def weighed(
    times: Array, errors: Array, others: Array, other_errors: Array, keep: Array | bool = False
) -> tuple[Array, Array]:
    share = np.where(keep, 0, errors**2 / (errors**2 + other_errors**2))
    return times + share * (others - times), errors * np.sqrt(1 - share)
