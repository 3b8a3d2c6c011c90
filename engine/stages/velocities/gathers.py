"""A gather as the plain arrays that velocity analysis takes."""

import numpy as np

from seisdeck.engine.core.traces import Gather
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces


def by_offset(gather: Gather) -> OffsetTraces:
    """A trace whose offset is unknown says nothing about velocity, so it is muted."""
    offsets = gather.headers["offset"]
    known = np.isfinite(offsets)
    if not known.all():
        gather, offsets = gather.muted(known[:, None]), np.where(known, offsets, 0)
    return OffsetTraces(gather.samples, offsets, gather.dt, gather.start, gather.live)
