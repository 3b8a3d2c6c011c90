"""The error of the times in a table, which states none."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.borehole.blocking import time_scatter

_USUAL = {False: 0.002, True: 0.005}  # seconds, for P and for shear waves (Daley, 1987)
# As a share of the median time. Depths and timing are seldom better, however smooth the table.
_FINEST = 1e-3
# A share of the steps. More than a stray pick or two going backwards shows that the scatter is noise.
_BACKWARD = 0.08
_DECIMALS = range(3, 7)


def table_errors(depths: Array, distances: Array, times: Array, shear: bool) -> Array:
    """Seconds for each level: the times' scatter from level to level, or the usual error if that is less.

    Between levels far apart, the scatter is mostly the ground's. It is not where times run backwards.
    """
    picked = times > 0
    # Whichever the times are straighter against: the distance from the source, or the depth.
    scatter = np.fmin.reduce([time_scatter(one[picked], times[picked]) for one in (depths, distances)])
    if np.isnan(scatter):
        return np.full(len(times), _USUAL[shear])
    own = times[picked]
    rounding = next((10.0**-at for at in _DECIMALS if np.allclose(own, own.round(at), 0, 1e-9)), 0.0)
    least = max(rounding / np.sqrt(12), min(_FINEST * float(np.median(own)), _USUAL[False] / 10))
    most = np.inf if np.mean(np.diff(own) < 0) > _BACKWARD else _USUAL[shear]
    return np.full(len(times), min(max(scatter, least), most))
