"""Checks on the arguments of public functions, so that bad arrays never reach a compiled loop.

Each check takes the argument's name, for the message, and returns the value in the form that methods need.
"""

from collections.abc import Sized
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError

_SHAPES = {0: "one number", 1: "a list of numbers", 2: "a two-dimensional array, one row a trace"}


def as_array(name: str, values: Any, dimensions: int | tuple[int, ...] = 1, *, finite: bool = True) -> Array:
    """`values` as a non-empty array of floats, with one of the given numbers of dimensions.

    Arrays of float32 and float64 are not copied; anything else becomes float64. `finite=False` lets NaN and
    infinity through, and saves a pass over the values.
    """
    allowed = (dimensions,) if isinstance(dimensions, int) else dimensions
    fix = f"Give {' or '.join(_SHAPES.get(count, f'an array of {count} dimensions') for count in allowed)}."
    try:
        array = np.asarray(values)
        if values is None or array.dtype.kind not in "biufO":
            raise TypeError
        if array.dtype not in (np.float32, np.float64):
            array = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise SeisdeckError(f"{name} must hold real numbers, in rows of equal length", fix) from None
    if array.ndim not in allowed:
        raise SeisdeckError(f"{name} has the shape {array.shape}", fix)
    if not array.size:
        raise SeisdeckError(f"{name} is empty", fix)
    if finite and not np.isfinite(array).all():
        place = f" at index {np.argwhere(~np.isfinite(array))[0].tolist()}" if array.ndim else ""
        raise SeisdeckError(f"{name} is NaN or infinite{place}", "Give finite values only.")
    return array


def as_traces(name: str, values: Any, *, finite: bool = True) -> Array:
    """`values` as a non-empty (trace, sample) array of floats."""
    return as_array(name, values, 2, finite=finite)


def as_live_traces(samples: Any, live: Any, dtype: type = np.float32) -> tuple[Array, Array | None]:
    """(trace, sample) as `dtype`, and its mask as flags of that shape. Only live samples need be finite."""
    with np.errstate(over="ignore"):
        values: Array = np.asarray(as_traces("samples", samples, finite=False), dtype)
    if live is None:
        return as_traces("samples", values), None
    mask = as_traces("live", live) != 0
    if all(size in (1, whole) for size, whole in zip(mask.shape, values.shape, strict=True)):
        mask = np.broadcast_to(mask, values.shape).copy()
    check_shapes(samples=values, live=mask)
    return as_traces("samples", np.where(mask | np.isfinite(values), values, 0)), mask


def as_positive_array(name: str, values: Any, dimensions: int | tuple[int, ...] = 1) -> Array:
    """As `as_array`, with every value finite and above zero."""
    array = as_array(name, values, dimensions)
    if array.min() <= 0:
        raise SeisdeckError(f"{name} cannot be {array.min():g}", "Give values above zero.")
    return array


def as_number(name: str, value: Any, *, minimum: float = -np.inf, maximum: float = np.inf) -> float:
    """`value` as one finite number, from `minimum` to `maximum` inclusive."""
    number = float(as_array(name, value, 0))
    if number < minimum:
        raise SeisdeckError(f"{name} cannot be {number:g}", f"Give at least {minimum:g}.")
    if number > maximum:
        raise SeisdeckError(f"{name} cannot be {number:g}", f"Give at most {maximum:g}.")
    return number


def as_positive(name: str, value: Any) -> float:
    """`value` as one finite number above zero."""
    return float(as_positive_array(name, value, 0))


def as_count(name: str, value: Any, *, minimum: int = 1) -> int:
    """`value` as a whole number, no less than `minimum`."""
    number = as_number(name, value, minimum=minimum)
    if not number.is_integer():
        raise SeisdeckError(f"{name} cannot be {number:g}", "Give a whole number.")
    return int(number)


def check_lengths(**arrays: Sized) -> None:
    """Raise unless the arrays, given by name, are equally long. (trace, sample) counts its traces."""
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(array)}" for name, array in arrays.items())
        raise SeisdeckError(f"The lengths differ: {lengths}", "Give the same number of each.")


def check_shapes(**arrays: Array) -> None:
    """Raise unless the arrays, given by name, have the same shape."""
    if len({array.shape for array in arrays.values()}) > 1:
        shapes = ", ".join(f"{name} is {array.shape}" for name, array in arrays.items())
        raise SeisdeckError(f"The shapes differ: {shapes}", "Give arrays of the same shape.")
