"""What the traces of a shot, aligned on its first arrival, say together. Times and periods are in samples."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide, refine_peak, robust_deviation
from seisdeck.engine.methods.picking.arrival_path import SLOPE_SMOOTHING, WAVELET_LEAD, WAVELET_SMOOTHING
from seisdeck.engine.methods.picking.onsets import find_onset, find_onsets, first_swing, smooth, windows
from seisdeck.engine.methods.picking.trend import expected_times, usual_spacing

# The clarity from which a lobe can be timed.
PICKABLE = 5.0
# In periods.
_WAVELET_LENGTH = 1.0
# The odds at which the traces' votes overrule their stack.
_MAJORITY = 2.0
# The correlation of two traces that hold the same wavelet, and the fewest such pairs that show a scatter.
_ALIKE, _FEWEST_LAGS = 0.7, 8
# In periods: lags scatter this much on smooth ground too, as the wavelet changes and arrivals overlap.
_RESHAPING = 0.1
# Shares of a lobe's height: where it first stirs, and a level on its flank.
_STIRRING, _FLANK = 0.03, 0.55


def static_scatter(traces: Array, sides: list[Array], distances: Array, guide: Array, period: float) -> float:
    """The statics, in periods: how far whole waveforms scatter about a smooth curve along the guide.

    Onsets would scatter with the noise too. The lag between two neighbours that look alike does not.
    """
    lags: list[float] = []
    first, last, reach = round(1.7 * period), round(3.2 * period), round(0.75 * period)
    for rows in (rows for rows in sides if len(rows) > _FEWEST_LAGS):
        # Near the shot the curve really bends.
        curve = expected_times(distances[rows], guide[rows])[2:]
        aligned = smooth(_aligned(traces[rows[2:]], curve, period), period * WAVELET_SMOOTHING)
        cycles = aligned[:-1, first:last] - aligned[:-1, first:last].mean(axis=1, keepdims=True)
        step = max(1, int(period / 40))
        slid = sliding_window_view(aligned[1:, first - reach : last + reach], last - first, axis=1)[
            :, ::step, ::step
        ]
        cycles = cycles[:, ::step]
        matches = divide(
            np.einsum("tls,ts->tl", slid, cycles),
            slid.std(axis=2) * cycles.std(axis=1)[:, None] * cycles.shape[1],
        )
        lags += [step * refine_peak(one, int(one.argmax())) - reach for one in matches if one.max() > _ALIKE]
    scatter = robust_deviation(np.array(lags)) / np.sqrt(2) / period if len(lags) >= _FEWEST_LAGS else 0.0
    return float(np.sqrt(max(0.0, scatter**2 - _RESHAPING**2)))


def first_motions(traces: Array, guide: Array, period: float, stacked: int) -> tuple[int, Array]:
    """The sign of the record's first swing, and the sign to time on each trace. `stacked` is the stack's.

    A first lobe that fades with distance is lost in the stack, though the near traces show it beyond doubt.
    Their vote then overrules the stack, and a trace without a clear first lobe is timed on the path's.
    """
    same, other = (find_onsets(sign * traces, guide, period) for sign in (stacked, -stacked))
    opens = (other[2] >= PICKABLE) & ((other[0] < same[0]) | (same[2] < PICKABLE))
    votes = np.log(np.clip(np.where(opens, other[2], same[2]) / PICKABLE, 1, PICKABLE**2))
    if votes[opens].sum() <= _MAJORITY * votes[~opens].sum():
        return stacked, np.full(len(traces), stacked)
    nearer = np.abs(other[0] - guide) < np.abs(same[0] - guide)
    return -stacked, np.where(opens & (nearer | (other[2] > same[2])), -stacked, stacked)


def _aligned(traces: Array, guide: Array, period: float) -> Array:
    """Two periods either side of the guide, each trace scaled by its first cycle."""
    lead = 2 * period
    aligned = windows(traces, guide - lead, round(4 * period))
    aligned -= aligned[:, round(lead - period / 2) : round(lead)].mean(axis=1, keepdims=True)
    return divide(
        aligned, np.abs(aligned[:, round(period) : round(lead + 0.6 * period)]).max(axis=1, keepdims=True)
    )


def shared_wavelet(traces: Array, guide: Array, period: float) -> tuple[Array, int, float]:
    """The arrival that the traces share, the sign of its first swing, and its onset after the guide."""
    stack = np.median(_aligned(traces, guide, period), axis=0)
    sign = first_swing(smooth(stack, period / 30), 1.6 * period, period)
    onset = find_onset(sign * stack, 1.9 * period, period).time
    first = int(np.clip(round(onset) - round(WAVELET_LEAD * period), 0, len(stack) - 4))
    return (
        smooth(stack, period * WAVELET_SMOOTHING)[first : first + round(_WAVELET_LENGTH * period)],
        sign,
        onset - 2 * period,
    )


def opposed_traces(traces: Array, distances: Array, guide: Array, period: float) -> Array:
    """Traces that mirror their two neighbours, while those agree with each other."""
    opposed = np.zeros(len(traces), bool)
    if len(traces) < 5:
        return opposed
    aligned = _aligned(smooth(traces, period * SLOPE_SMOOTHING), expected_times(distances, guide), period)
    first, last, reach = round(1.8 * period), round(3.2 * period), round(0.75 * period)
    cycles = aligned[:, first:last]
    cycles = divide(cycles, np.linalg.norm(cycles, axis=1, keepdims=True))
    likeness = cycles @ cycles.T
    for row in np.flatnonzero(distances > 1.5 * usual_spacing(distances)):
        one, other = (1, 2) if row == 0 else (row - 1, row + 1 if row + 1 < len(traces) else row - 2)
        opposed[row] = max(likeness[row, one], likeness[row, other]) < -0.6 and likeness[one, other] > 0.6
        if opposed[row]:
            # A static of half a cycle mirrors a trace too, but then a shift undoes it best.
            shifted = sliding_window_view(aligned[row, first - reach : last + reach], last - first)
            matches = divide(shifted @ (cycles[one] + cycles[other]), np.linalg.norm(shifted, axis=1))
            opposed[row] = -matches.min() > 1.1 * matches.max()
    return opposed


def emergence(traces: Array, times: Array, period: float) -> float:
    """How much longer than a sine of the same rise time the stacked first lobe takes to get going.

    An abrupt arrival gives 0. A gradual one could be picked anywhere in this toe, even without noise.
    """
    if len(traces) == 0:
        return 0.0
    onset = round(2 * period)
    stack = np.median(_aligned(traces, times, period), axis=0)[: onset + max(3, round(0.6 * period))]
    crest = onset + int(stack[onset:].argmax())
    if stack[crest] <= 0 or stack[:crest].min() >= _STIRRING * stack[crest]:
        return period / 4

    def crossing(share: float) -> float:
        at = np.flatnonzero(stack[:crest] < share * stack[crest])[-1]
        return float(at + (share * stack[crest] - stack[at]) / (stack[at + 1] - stack[at]))

    stirs = crossing(_STIRRING)
    sine = (np.arcsin(_FLANK) - np.arcsin(_STIRRING)) / np.arccos(_STIRRING)
    return max(0.0, float(crossing(_FLANK) - stirs - sine * (refine_peak(stack, crest) - stirs)))
