"""A dip filter that works in time and distance, and so has none of an f-k filter's wrap-around."""

import numpy as np

from seisdeck.engine.core.arrays import Array

# Radians from trace to trace. A steeper cut would let aliased dips through as flat ones.
_STEEPEST = np.pi / 2


def flat_part(section: Array, slope: float, period: float) -> Array:
    """The events of a section, (trace, sample), that dip by less than `slope` samples a trace, either way.

    It is the recursive Butterworth dip filter of Hale and Claerbout, of first order, run forward and then
    backward in time for zero phase. The gain is 1/(1 + (K/αΩ)²), where K = 4 sin²(k/2) and Ω = 2 tan(ω/2).
    α makes that a half at `slope`, for a centre `period` in samples (above 2). Lower frequencies pass at
    steeper dips. The end traces are mirrored.
    """
    frequency = 2 * np.pi / period
    alpha = 4 * np.sin(min(frequency * slope, _STEEPEST) / 2) ** 2 / (2 * np.tan(frequency / 2))
    identity = np.eye(len(section))
    differences = np.diff(identity, axis=0)
    bending = differences.T @ differences / 2
    # (α ∂t + K) q = α ∂t p, stepped by Crank and Nicolson's rule.
    inverse = np.linalg.inv(alpha * identity + bending)
    carry = inverse @ (alpha * identity - bending)
    result = np.asarray(section, float).T
    for _ in range(2):
        result = np.diff(result, axis=0, prepend=0) @ (alpha * inverse).T
        for sample in range(1, len(result)):
            result[sample] += carry @ result[sample - 1]
        result = result[::-1]
    return result.T
