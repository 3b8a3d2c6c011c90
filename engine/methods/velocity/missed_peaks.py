"""Signs in a velocity scan that its picks have missed something. The rules are our own."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.amplitude import agc
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.semblance import VelocityScan, semblance_along_time
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.methods.velocity.velocity_picking import LEVELLING_PERIODS

# Noise rarely reaches this semblance on this many traces.
_STRONG, _FEWEST_TRACES = 0.5, 6
# Multiples are slower than the primaries at their time, so a peak this much faster is not one.
_FASTER = 1.05
# A pick within this share of an end of the scan may be the flank of a peak beyond it.
_NEAR_THE_END = 0.04


class Missed(NamedTuple):
    """Whether the scan is coherent at each end, and the (seconds, velocity) of a fast peak left unpicked."""

    slow_end: bool
    fast_end: bool
    peak: tuple[float, float] | None


def find_missed(
    scan: VelocityScan, picks: VelocityPicks, times: Array, trials: Array, period: float
) -> Missed:
    """Coherence at an end of the scan, and the loudest unpicked peak that is too fast to be a multiple.

    The scan's rows are the increasing velocities `trials`, and its columns are `times`. Those and the
    dominant `period` are in seconds.
    """
    unpicked = _unpicked(scan, picks, times, trials, period)
    slow_end, fast_end = (
        bool(end in unpicked.velocities or (np.abs(picks.velocities / end - 1) < _NEAR_THE_END).any())
        for end in (trials[0], trials[-1])
    )
    if not len(picks.times):
        return Missed(slow_end, fast_end, None)
    at, velocities, semblance = unpicked[:3]
    fast = ~np.isin(velocities, trials[[0, -1]]) & (at < picks.times[-1])
    fast &= (velocities > _FASTER * picks.at(at)) & (semblance > 0.95 * np.median(picks.semblance))
    return Missed(
        slow_end, fast_end, (float(at[fast][0]), float(velocities[fast][0])) if fast.any() else None
    )


def _unpicked(
    scan: VelocityScan, picks: VelocityPicks, times: Array, trials: Array, period: float
) -> VelocityPicks:
    """The coherent times that are far from any pick, loudest first, with their velocities and semblance."""
    semblance = np.where(scan.fold >= max(_FEWEST_TRACES, 0.5 * scan.fold.max()), scan.semblance, 0)
    columns = np.flatnonzero(semblance.max(axis=0) > _STRONG)
    rows = semblance[:, columns].argmax(axis=0)
    power = scan.power[rows, columns]
    gaps = np.abs(times[columns, None] - picks.times).min(axis=1, initial=np.inf)
    kept = (power > 0.2 * power.max(initial=0)) & (gaps > np.maximum(4 * period, 0.1 * times[columns]))
    order = np.argsort(-power[kept])
    rows, columns = rows[kept][order], columns[kept][order]
    return VelocityPicks(times[columns], trials[rows], semblance[rows, columns])


def looks_corrected(traces: OffsetTraces, scan: VelocityScan, period: float) -> bool:
    """Whether the traces line up better as they are than at any trial velocity. `period` is seconds."""
    cycle = max(3, round(period / traces.dt))
    live = np.ones(traces.samples.shape, bool) if traces.live is None else traces.live
    flat = semblance_along_time(agc(traces.samples, LEVELLING_PERIODS * cycle | 1, traces.live), live, cycle)
    full = scan.fold >= max(_FEWEST_TRACES, 0.8 * scan.fold.max())
    if not full.any():
        return False
    best, compared = np.where(full, scan.semblance, 0).max(axis=0), full.any(axis=0)
    return bool(np.percentile(flat[compared], 98) > max(0.3, 1.1 * np.percentile(best[compared], 98)))
