"""The kernel of predictive deconvolution."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.signal._compiling import kernel


@kernel
def remove_predictable(
    samples: Array, gap: int, length: int, first: int, last: int, whitening: float
) -> Array:
    traces, count = samples.shape
    result = samples.copy()
    correlation, weights = np.zeros(gap + length), np.zeros(length)
    spiker, previous = np.zeros(length), np.zeros(length)
    design = np.zeros(last - first + gap + length, np.float32)
    for trace in range(traces):
        source, target, peak = samples[trace], result[trace], np.float32(0)
        window = source[first:last]
        for at in range(last - first):
            peak = max(peak, abs(window[at]))
        if peak < 1e-35:
            continue
        for at in range(last - first):
            design[at] = window[at] / peak
        for lag in range(gap + length):
            later, total = design[lag:], np.float32(0)
            for at in range(last - first):
                total += design[at] * later[at]
            correlation[lag] = total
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
        for tap in range(length):
            weight, shifted = np.float32(weights[tap]), target[gap + tap :]
            for at in range(count - gap - tap):
                shifted[at] -= weight * source[at]
    return result
