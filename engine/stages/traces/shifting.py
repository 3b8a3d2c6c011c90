"""Moving a gather's traces in time, together with their mutes."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.methods.signal.shifts import delay


def delay_gather(gather: Gather, seconds: Array) -> Gather:
    """A gather with each trace made later by its `seconds`. What moves in from outside is muted."""
    shifts = seconds / gather.dt
    live = delay(gather.live_mask, np.rint(shifts)) > 0
    samples = delay(gather.samples, shifts) * live
    return Gather(samples, gather.dt, gather.start, gather.headers, live)
