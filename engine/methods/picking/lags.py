"""How much later each trace's first lobe is than the one before. Times and periods are in samples."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide, refine_peak
from seisdeck.engine.methods.picking.onsets import LIGHT_SMOOTHING, smooth, windows

# In periods, ahead of the onset and after it. A longer window takes in later waves, with their own moveout.
_BEFORE, _AFTER = 0.3, 0.5
# In periods: how far the lag is sought. Any farther, and one lobe could be matched with another.
_REACH = 0.25
# In periods: the error between two identical lobes, and what is added as they differ.
_LEAST_ERROR, _UNLIKE = 0.004, 0.06
# Finer sampling than this, per period, only costs time.
_FINEST = 60


def neighbour_lags(traces: Array, times: Array, period: float) -> tuple[Array, Array]:
    """The step in arrival time from each trace to the next, and its error, near the step in `times`.

    The lag is the peak of the normalised cross-correlation, taken both ways round. A whole lobe is far
    better timed than its start, and a static shifts both alike. The error is infinite if there is no peak.
    """
    step = max(1, int(period / _FINEST))
    reach = max(2, round(_REACH * period / step))
    length = max(4, round((_BEFORE + _AFTER) * period / step))
    margin = round(period / 4)
    around = windows(
        traces, times - _BEFORE * period - reach * step - margin, (length + 2 * reach) * step + 2 * margin
    )
    around = smooth(around, period * LIGHT_SMOOTHING)[:, margin:-margin:step]
    taper = np.sqrt(np.hanning(length + 2)[1:-1])
    slid = sliding_window_view(around, length, axis=1)
    slid = (slid - (slid @ taper / taper.sum())[..., None]) * taper
    slid = divide(slid, np.linalg.norm(slid, axis=2, keepdims=True))
    onward = np.einsum("tls,ts->tl", slid[1:], slid[:-1, reach])
    back = np.einsum("tls,ts->tl", slid[:-1], slid[1:, reach])
    matches = (onward + back[:, ::-1]) / 2
    peaks, best = matches.argmax(axis=1), np.minimum(matches.max(axis=1), 1)
    lags = step * (np.array([refine_peak(*pair) for pair in zip(matches, peaks, strict=True)]) - reach)
    errors = period * np.hypot(_LEAST_ERROR, _UNLIKE * divide(np.sqrt(1 - np.maximum(best, 0) ** 2), best**2))
    return np.diff(times) + lags, np.where((best > 0) & (np.abs(peaks - reach) < reach), errors, np.inf)
