"""The kernel of the iterative stack."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._standalone import standalone


@standalone
def bounds(samples: Array, live: Array, iterations: Array, rows: Array) -> None:
    """`rows` are five of zeros. The first two become the upper and lower bounds, and the rest are scratch."""
    traces, count = samples.shape
    zero, huge = np.float32(0), np.float32(3e38)
    upper, lower, share, above, below = rows[0], rows[1], rows[2], rows[3], rows[4]
    for trace in range(traces):
        alive = live[trace]
        for at in range(count):
            share[at] += alive[at]
    for at in range(count):
        share[at] = np.float32(1) / max(share[at], np.float32(1))
        upper[at], lower[at] = huge, -huge
    for _ in range(iterations[0]):
        for at in range(count):
            above[at], below[at] = zero, zero
        for trace in range(traces):
            values, alive = samples[trace], live[trace]
            for at in range(count):
                value = values[at] if alive[at] else zero
                above[at] += min(max(value, zero), upper[at])
                below[at] += max(min(value, zero), lower[at])
        for at in range(count):
            upper[at], lower[at] = above[at] * share[at], below[at] * share[at]
