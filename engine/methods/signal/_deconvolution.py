"""The kernel of predictive deconvolution.

The two long loops take four lags at a time, since one at a time they wait on memory.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import kernel


@kernel
def remove_predictable(
    samples: Array, gap: int, length: int, first: int, last: int, whitening: float
) -> Array:
    traces, count = samples.shape
    result, lead = np.empty_like(samples), gap + length + 3
    correlation, weights = np.zeros(lead), np.zeros(length + 3)
    spiker, previous = np.zeros(length), np.zeros(length)
    design, padded = np.zeros(last - first + lead, np.float32), np.zeros(lead + count, np.float32)
    for trace in range(traces):
        source, target, peak = samples[trace], result[trace], np.float32(0)
        window, delayed = source[first:last], padded[lead:]
        for at in range(count):
            target[at] = delayed[at] = source[at]
        for at in range(last - first):
            peak = max(peak, abs(window[at]))
        if peak < 1e-35:
            continue
        for at in range(last - first):
            design[at] = window[at] / peak
        for lag in range(0, gap + length, 4):
            later = design[lag:]
            one = two = three = four = np.float32(0)
            for at in range(last - first):
                one += design[at] * later[at]
                two += design[at] * later[at + 1]
                three += design[at] * later[at + 2]
                four += design[at] * later[at + 3]
            correlation[lag : lag + 4] = one, two, three, four
        # Levinson's recursion, for the Toeplitz normal equations.
        error = correlation[0] * (1 + whitening)
        spiker[0], weights[0] = 1.0, correlation[gap] / error
        for order in range(1, length):
            mismatch, shortfall = 0.0, correlation[gap + order]
            for at in range(order):
                mismatch += spiker[at] * correlation[order - at]
                shortfall -= weights[at] * correlation[order - at]
                previous[at] = spiker[at]
            reflection = -mismatch / error
            spiker[order], weights[order] = 0.0, 0.0
            for at in range(1, order + 1):
                spiker[at] += reflection * previous[order - at]
            error *= 1 - reflection * reflection
            step = shortfall / error
            for at in range(order + 1):
                weights[at] += step * spiker[order - at]
        for tap in range(0, length, 4):
            earlier = padded[lead - gap - tap - 3 :]
            one, two = np.float32(weights[tap + 3]), np.float32(weights[tap + 2])
            three, four = np.float32(weights[tap + 1]), np.float32(weights[tap])
            for at in range(count):
                older = one * earlier[at] + two * earlier[at + 1]
                target[at] -= older + three * earlier[at + 2] + four * earlier[at + 3]
    return result
