"""A gather as the plain arrays that velocity analysis takes, and after NMO."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.methods.velocity.moveout import apply_moveout
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces


def by_offset(gather: Gather) -> OffsetTraces:
    """A trace whose offset is unknown says nothing about velocity, so it is muted."""
    offsets = gather.headers["offset"]
    known = np.isfinite(offsets)
    if not known.all():
        gather, offsets = gather.muted(known[:, None]), np.where(known, offsets, 0)
    return OffsetTraces(gather.samples, offsets, gather.dt, gather.start, gather.live)


def without_moveout(
    gather: Gather, velocities: Array, stretch: float, max_shift: float | None = None
) -> Gather:
    """The gather after NMO at a velocity for each sample. A trace whose offset is unknown is not moved."""
    offsets = np.nan_to_num(gather.headers["offset"])
    samples, live = apply_moveout(
        gather.samples, offsets, velocities, gather.dt, gather.start, stretch, max_shift, gather.live
    )
    return replace(gather, samples=samples, live=live)
