"""The kernel of the iterative stack."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._standalone import standalone


@standalone
def bounds(samples: Array, live: Array, ends: Array, iterations: Array, found: Array, scratch: Array) -> None:
    """For gathers that stop at rows `ends`, fill (gather, 3, sample) with both bounds and the live count.

    `found` and the four rows of `scratch` start as zeros. The bounds hold only if the samples that are not
    live are zero. If one is not, `iterations` is set to 0.
    """
    count = samples.shape[1]
    zero, huge = np.float32(0), np.float32(3e38)
    share, above, below, blank = scratch[0], scratch[1], scratch[2], scratch[3]
    for gather in range(len(ends)):
        start, stop, stray = ends[gather - 1] if gather else 0, ends[gather], False
        upper, lower, fold = found[gather, 0], found[gather, 1], found[gather, 2]
        for trace in range(start, stop):
            values, alive = samples[trace], live[trace]
            for at in range(count):
                fold[at] += np.float32(alive[at])
                stray |= (values[at] != zero) & (alive[at] == 0)
        if stray:
            iterations[0] = 0
        for at in range(count):
            share[at] = np.float32(1) / max(fold[at], np.float32(1))
            upper[at], lower[at] = huge, -huge
        for _ in range(iterations[0]):
            # Four traces at a time, since loading and storing the sums costs more than the clipping.
            for trace in range(start, stop, 4):
                first = samples[trace]
                second = samples[trace + 1] if trace + 1 < stop else blank
                third = samples[trace + 2] if trace + 2 < stop else blank
                fourth = samples[trace + 3] if trace + 3 < stop else blank
                for at in range(count):
                    high, low, positive, negative = upper[at], lower[at], above[at], below[at]
                    for value in (first[at], second[at], third[at], fourth[at]):
                        positive += min(max(value, zero), high)
                        negative += max(min(value, zero), low)
                    above[at], below[at] = positive, negative
            for at in range(count):
                upper[at], lower[at] = above[at] * share[at], below[at] * share[at]
                above[at], below[at] = zero, zero
