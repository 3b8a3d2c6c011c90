"""The kernel of `semblance`. Times are in samples, counted from the shot.

Indices are unsigned wherever it matters: that spares the test for negative ones, which blocks SIMD.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import kernel


@kernel
def scan(
    samples: Array, spans: Array, offsets: Array, slownesses: Array, zero: float, stretch: float
) -> tuple[Array, Array, Array]:
    """For each slowness and time: the sum, the sum of squares and the count of live samples."""
    traces, count = samples.shape
    shape = len(slownesses), count
    sums, squares, counts = (
        np.zeros(shape, np.float32),
        np.zeros(shape, np.float32),
        np.zeros(shape, np.float32),
    )
    whole, fraction = np.empty(count, np.uint32), np.empty(count, np.float32)
    # Each sample is packed with its slope, so that the one loop without SIMD has a single load.
    sloped = np.zeros((traces, 2 * count), np.float32)
    for trace in range(traces):
        for at in range(count - 1):
            sloped[trace, 2 * at] = samples[trace, at]
            sloped[trace, 2 * at + 1] = samples[trace, at + 1] - samples[trace, at]
    packed, fetched = sloped.view(np.uint64), np.empty(count, np.uint64)
    unpacked = fetched.view(np.float32)
    origin, last = np.float32(zero), np.float32(count - 1.001)
    for trial in range(len(slownesses)):
        for trace in range(traces):
            source, moveout = packed[trace], np.float32((offsets[trace] * slownesses[trial]) ** 2)
            earliest, final = max(zero + spans[trace, 0], 0.0), zero + spans[trace, 1]
            if final <= 0 or final**2 < moveout:
                continue
            # The mute ends on the sample that it falls in, as in Seismic Unix.
            unstretched = int(np.floor(np.sqrt(moveout / (stretch**2 - 1)) - zero + 1e-4))
            first = max(0, unstretched, int(np.ceil(np.sqrt(max(earliest**2 - moveout, 0.0)) - zero - 1e-4)))
            length = min(count, int(np.sqrt(final**2 - moveout) - zero + 1e-4) + 1) - first
            for at in range(length):
                t0 = origin + np.float32(np.int32(first + at))
                position = min(max(np.sqrt(t0 * t0 + moveout) - origin, np.float32(0)), last)
                below = np.int32(position)
                whole[at], fraction[at] = below, position - np.float32(below)
            for at in range(length):
                fetched[at] = source[whole[at]]
            total, energy, fold = sums[trial, first:], squares[trial, first:], counts[trial, first:]
            for at in range(length):
                value = unpacked[2 * at] + fraction[at] * unpacked[2 * at + 1]
                total[at] += value
                energy[at] += value * value
            if length > 0:  # only the steps in the fold, which are summed below
                fold[0] += 1
                if first + length < count:
                    fold[length] -= 1
        for at in range(1, count):
            counts[trial, at] += counts[trial, at - 1]
    return sums, squares, counts
