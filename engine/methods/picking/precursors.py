"""Whether a weaker arrival runs ahead of the picks. Times and periods are in samples; the rule is our own."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, median
from seisdeck.engine.methods.picking.onsets import HEAVY_SMOOTHING, smooth
from seisdeck.engine.methods.picking.trend import robust_line

# In periods: what is left out ahead of a pick, the least quiet to compare with, and the least and the most
# of an arrival that is measured.
_GUARD, _QUIET, _SHORTEST, _LONGEST = 0.1, 0.3, 0.4, 0.8
# A short stretch can be quiet by chance, so this share of the time ahead of the pick is used if that is more.
_QUIET_SHARE = 0.2
# How many times an arrival stands over that quiet, by the number of traces. Few line up by chance.
_COUNTS, _STANDING = (2, 4, 8), (4.5, 2.7, 2.3)
# In percent: how many of the traces must show it.
_MOST = 65
# In periods: how near to a line the rises lie, and a lead too short to measure their moveout by.
_IN_LINE, _CLOSE = 0.25, 1.5
# A head wave is faster than the wave behind it, but not this much faster. Cross-talk is.
_FASTEST = 12.0
_FEWEST_TRACES, _FAR_TRACES = 4, 12


def precursor_leads(traces: Array, distances: Array, times: Array, zero: float, period: float) -> Array:
    """How far ahead of each of the `times` an arrival lies that they skipped; NaN where none is seen.

    The (trace, sample) are one side of a shot in order of distance, and `zero` is the sample of the shot.
    Only the far third is searched. A head wave leads by most there.
    """
    leads, count = np.full(len(times), np.nan), min(_FAR_TRACES, max(2, len(times) // 3))
    if len(times) < _FEWEST_TRACES or np.ptp(distances[-count:]) == 0:
        return leads
    distances, times = distances[-count:], times[-count:]
    rises, ratios = np.transpose(
        [
            _strongest_rise(trace, time, zero, period)
            for trace, time in zip(traces[-count:], times, strict=True)
        ]
    )
    standing = np.interp(count, _COUNTS, _STANDING)
    if np.percentile(ratios, 100 - _MOST) < standing:
        return leads
    slope, intercept = robust_line(distances, rises)
    lined_up = np.percentile(np.abs(rises - intercept - slope * distances), _MOST) < _IN_LINE * period
    moveout, picked = np.ptp(distances) * np.array([slope, robust_line(distances, times)[0]])
    travels = _FASTEST * moveout > picked or median(times - rises) < _CLOSE * period
    if lined_up and travels and moveout < picked + _IN_LINE * period:
        leads[-count:] = np.where(ratios >= standing, times - rises, np.nan)
    return leads


def _strongest_rise(trace: Array, pick: float, zero: float, period: float) -> tuple[float, float]:
    """The sample between the shot and the pick at which the trace grows most, and by what factor."""
    first = int(max(0, zero - period))
    # Cut before smoothing, which would spread the picked wave ahead.
    ahead = trace[first : max(first, int(pick - _GUARD * period))]
    quiet = np.clip(_QUIET_SHARE * len(ahead), _QUIET * period, 2 * period)
    at = np.arange(round(max(3, quiet, zero - first)), len(ahead) - max(2, round(_SHORTEST * period)))
    if len(at) == 0:
        return pick, 0.0
    total = np.append(0, np.cumsum(np.gradient(smooth(ahead, HEAVY_SMOOTHING * period)) ** 2))
    ends = np.minimum(at + round(_LONGEST * period), len(ahead))
    after = (total[ends] - total[at]) / (ends - at)
    ratios = np.sqrt(divide(after, total[at] / at + 1e-3 * after.max()))
    return float(first + at[ratios.argmax()]), float(ratios.max())
