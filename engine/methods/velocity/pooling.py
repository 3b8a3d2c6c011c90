"""Rough velocities from gathers whose statics hide every reflection, by averaging their semblance.

Statics scatter the phase from trace to trace, but leave a little coherence at the right velocity in every
gather. Noise leaves none on average. The method is our own.
"""

from collections.abc import Iterable

import numpy as np

from seisdeck.engine.core.arrays import Array, robust_deviation
from seisdeck.engine.methods.velocity.semblance import VelocityScan
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks

# In deviations of the pooled panel. Noise alone seldom gives a peak so high.
_CLEAR = 4.5
# Fewer live traces than this are coherent by chance too often.
_LEAST_FOLD = 4
# A deeper peak may be this much slower than the one above it. Slower still, it is noise or a multiple.
_SLOWING = 0.95


def pooled_picks(scans: Iterable[VelocityScan], trials: Array, times: Array, period: float) -> VelocityPicks:
    """The clear peaks of some gathers' scans over the same `trials` and `times`, at least 2 `period` apart.

    Times and the period are seconds. There may be no picks.
    """
    pooled = np.zeros((len(trials), len(times)))
    for scan in scans:
        # Chance gives a semblance of 1/fold, and this excess has the same scatter at any fold.
        pooled += (scan.fold * scan.semblance - 1) * (scan.fold >= _LEAST_FOLD)
    heard = pooled[pooled != 0]
    level = float(np.median(heard)) if len(heard) else 0.0
    floor = level + _CLEAR * robust_deviation(heard - level)
    heights, best = pooled.max(axis=0), pooled.argmax(axis=0)
    chosen: list[int] = []
    for at in np.argsort(-heights)[: np.sum(heights > floor)].tolist():
        ordered = (
            trials[best[max(at, other)]] >= _SLOWING * trials[best[min(at, other)]] for other in chosen
        )
        apart = all(abs(times[at] - times[other]) > 2 * period for other in chosen)
        if 0 < best[at] < len(trials) - 1 and apart and all(ordered):
            chosen.append(at)
    return VelocityPicks.given(times[sorted(chosen)], trials[best[sorted(chosen)]])
