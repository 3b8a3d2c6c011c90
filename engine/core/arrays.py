"""The array type used throughout, and small array helpers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def divide(numerator: Array | float, denominator: Array | float, empty: float = 0.0) -> Array:
    """Elementwise quotient, with `empty` wherever the denominator is zero."""
    top, bottom = np.broadcast_arrays(numerator, denominator)
    result = np.full(top.shape, empty, np.result_type(numerator, denominator, np.float32))
    return np.divide(top, bottom, out=result, where=bottom != 0)


def where(flags: Array | np.bool) -> list[int]:
    """The positions at which `flags` is true."""
    return np.flatnonzero(flags).tolist()


def group_rows(*keys: Array, by_first_seen: bool = False) -> list[Array]:
    """Row numbers that share all their keys, in key order or in order of first appearance."""
    if len(keys[0]) == 0:
        return []
    order = np.lexsort(keys[::-1])
    changes = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    groups = np.split(order, np.flatnonzero(changes) + 1)
    return sorted(groups, key=lambda rows: int(rows[0])) if by_first_seen else groups


def running_sum(values: Array, length: int) -> Array:
    """Sum over a centred window along the last axis, cut short at the ends.

    An even `length` takes one more sample before the centre than after it.
    """
    count = values.shape[-1]
    length = int(np.clip(length, 1, 2 * count + 1))
    before = length // 2
    total = np.zeros((*values.shape[:-1], count + length))
    np.cumsum(values, axis=-1, dtype=np.float64, out=total[..., before + 1 : before + 1 + count])
    total[..., before + 1 + count :] = total[..., before + count : before + count + 1]
    return total[..., length:] - total[..., :count]


def median(values: Array, empty: float = 0.0) -> float:
    """The median of the finite values, or `empty` if there are none.

    For few values, or the start of a run: numpy's own is slow to call, and first imports its masked arrays.
    """
    known = np.sort(values[np.isfinite(values)])
    return float(known[(len(known) - 1) // 2] + known[len(known) // 2]) / 2 if len(known) else empty


def robust_deviation(residuals: Array) -> float:
    """Standard deviation estimated from the median absolute residual, so outliers do not move it."""
    return float(1.4826 * np.median(np.abs(residuals))) if len(residuals) else 0.0


def refine_peak(values: Array, index: int) -> float:
    """Fractional position of the extremum at `index`, from a parabola through three samples."""
    if not 0 < index < len(values) - 1:
        return float(index)
    before, at, after = (float(value) for value in values[index - 1 : index + 2])
    curvature = before - 2 * at + after
    if curvature == 0 or not np.isfinite(curvature):
        return float(index)
    return index + min(0.5, max(-0.5, 0.5 * (before - after) / curvature))
