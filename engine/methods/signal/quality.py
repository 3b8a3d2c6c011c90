"""Finding dead, clipped and non-finite traces."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal import _extremes

# Dead channels often hold numerical dust rather than zeros.
DEAD_RATIO = 1e-6
_FLAT_TOP = 3  # samples; two equal ones can straddle an honest peak
# Only a long line has this many samples at once, and only that repays compiling a kernel.
_MANY_SAMPLES = 1_000_000


class Faults(NamedTuple):
    """One flag for each trace."""

    non_finite: Array
    dead: Array
    clipped: Array


def find_faults(samples: Array) -> Faults:
    """Check (trace, sample), in any unit, by rules of our own.

    A trace is dead if it is zero, or varies by a millionth of what is usual in its gather. It is clipped
    if it reaches half the gather's peak and stays at its largest value, of either sign, for three samples
    running. NaN and infinite samples count as zero in both tests.
    """
    rows, (tops, bottoms) = np.arange(len(samples)), _extreme_places(samples)
    highest, lowest = samples[rows, tops], samples[rows, bottoms]
    non_finite = ~(np.isfinite(highest) & np.isfinite(lowest))
    if non_finite.any():
        return find_faults(np.nan_to_num(samples, posinf=0, neginf=0))._replace(non_finite=non_finite)
    swing = highest.astype(float) - lowest
    peak = np.maximum(highest, -lowest)
    dead = (swing < DEAD_RATIO * np.sort(swing)[len(swing) // 2]) | (peak == 0)
    # A flat top shows just after a trace's first extreme, which spares a pass over the samples.
    ahead = np.where(highest == peak, tops, bottoms) + np.arange(_FLAT_TOP)[:, None]
    values = samples[rows, np.minimum(ahead, samples.shape[1] - 1)]
    flat = (values == values[0]).all(axis=0) & (ahead[-1] < samples.shape[1])
    clipped = flat & ~dead & (swing > 0) & (peak >= 0.5 * peak.max())
    return Faults(non_finite, dead, clipped)


def _extreme_places(samples: Array) -> Array:
    """Where each trace is first highest, and first lowest. If it holds NaN, one of the two is at a NaN."""
    if samples.size < _MANY_SAMPLES or samples.dtype != np.float32:
        return np.array([samples.argmax(axis=1), samples.argmin(axis=1)])
    places = np.empty((2, len(samples)), np.int64)
    _extremes.locate(np.require(samples, requirements=["C", "A", "W"]).view(np.int32), places)
    return places
