"""The kernel of the iterative stack."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._standalone import standalone


@standalone
def bounds(samples: Array, live: Array, iterations: Array, rows: Array) -> None:
    """`rows` are six of zeros. The first two become the upper and lower bounds, and the rest are scratch.

    The bounds hold only if the samples that are not live are zero. If one is not, `iterations` is set to 0.
    """
    traces, count = samples.shape
    zero, huge = np.float32(0), np.float32(3e38)
    upper, lower, share, above, below, blank = rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]
    stray = False
    for trace in range(traces):
        values, alive = samples[trace], live[trace]
        for at in range(count):
            share[at] += np.float32(alive[at])
            stray |= (values[at] != zero) & (alive[at] == 0)
    if stray:
        iterations[0] = 0
    for at in range(count):
        share[at] = np.float32(1) / max(share[at], np.float32(1))
        upper[at], lower[at] = huge, -huge
    for _ in range(iterations[0]):
        # Four traces at a time, since loading and storing the sums costs more than the clipping.
        for trace in range(0, traces, 4):
            first = samples[trace]
            second = samples[trace + 1] if trace + 1 < traces else blank
            third = samples[trace + 2] if trace + 2 < traces else blank
            fourth = samples[trace + 3] if trace + 3 < traces else blank
            for at in range(count):
                high, low, positive, negative = upper[at], lower[at], above[at], below[at]
                for value in (first[at], second[at], third[at], fourth[at]):
                    positive += min(max(value, zero), high)
                    negative += max(min(value, zero), low)
                above[at], below[at] = positive, negative
        for at in range(count):
            upper[at], lower[at] = above[at] * share[at], below[at] * share[at]
            above[at], below[at] = zero, zero
