"""The kernel of the iterative stack."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import kernel


@kernel
def bounds(samples: Array, live: Array, iterations: int) -> tuple[Array, Array]:
    traces, count = samples.shape
    zero, huge = np.float32(0), np.float32(3e38)
    share = np.zeros(count, np.float32)
    for trace in range(traces):
        alive = live[trace]
        for at in range(count):
            share[at] += alive[at]
    for at in range(count):
        share[at] = np.float32(1) / max(share[at], np.float32(1))
    upper, lower = np.full(count, huge), np.full(count, -huge)
    above, below = np.empty(count, np.float32), np.empty(count, np.float32)
    for _ in range(iterations):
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
    return upper, lower
