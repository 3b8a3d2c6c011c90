"""The kernel of `moveout`. Times are in samples, counted from the shot.

Indices are unsigned wherever it matters: that spares the test for negative ones, which blocks SIMD.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._standalone import standalone


@standalone
def correct(
    samples: Array,
    live: Array,
    offsets: Array,
    order: Array,
    slowness: Array,
    zero: Array,
    latest: Array,
    taps: Array,
    padded: Array,
    indices: Array,
    reached: Array,
    corrected: Array,
    alive: Array,
) -> None:
    """Fill `corrected` and `alive`. An empty `live` means that every sample is.

    `padded` is scratch for a trace and 8 zeros, `indices` for two rows of integers, and `reached` for one of
    flags. Traces that follow one another in `order` with the same offset share those rows.
    """
    traces, count = samples.shape
    whole, row = indices[0], indices[1]
    steps = np.float32(len(taps) // 8 - 1)
    origin, last = zero[0], np.float32(count - 1)
    for turn in range(traces):
        trace = order[turn]
        source, target, target_live = samples[trace], corrected[trace], alive[trace]
        offset, gaps = offsets[trace], 0
        for at in range(count):
            padded[at + 3] = source[at]
        for at in range(live.shape[1]):
            gaps += not live[trace, at]
        for at in range(0 if turn and offset == offsets[order[turn - 1]] else count):
            t0, moveout = origin + np.float32(np.int32(at)), offset * slowness[at]
            time = np.sqrt(t0 * t0 + moveout * moveout)
            position = min(time - origin, last)
            reached[at] = (time <= latest[at]) & (time - origin <= last + np.float32(1e-3))
            below = np.int32(max(position, np.float32(0)))
            whole[at] = below
            row[at] = 8 * np.int32(max(position - np.float32(below), np.float32(0)) * steps + np.float32(0.5))
        for at in range(count):
            target_live[at] = reached[at]
        for at in range(count):
            total = np.float32(0)
            if reached[at]:
                first, weight = np.uint64(whole[at]), np.uint64(row[at])
                for tap in range(8):
                    total += padded[first + np.uint64(tap)] * taps[weight + np.uint64(tap)]
            target[at] = total
        for at in range(count if gaps else 0):
            if not live[trace, min(whole[at] + (row[at] > 4 * steps), count - 1)]:
                target[at], target_live[at] = 0, False
