"""Where sources and receivers stand. Lengths are in the survey's unit, and NaN is unknown."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.traces import Line

Positions = dict[str, Array]
"""`source_x`, `receiver_x`, `source_z`, `receiver_z` and perhaps `trigger` for each trace."""


def line_direction(points: Array) -> Array:
    """The unit vector along the straight line that best fits (point, 2), toward +x or else +y."""
    centred = points - points.mean(axis=0)
    along = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return along * np.sign(along[np.abs(along).argmax()])


def from_spacing(line: Line, first: float, spacing: float, roll: float) -> Array:
    """Geophone positions: each record's traces in order, the spread moving by `roll` between records."""
    positions = np.zeros(line.trace_count)
    for number, rows in enumerate(line.groups):
        positions[rows] = first + number * roll + spacing * np.arange(len(rows))
    return positions


def per_record(line: Line, values: Sequence[float], key: str) -> Array:
    """A value for each trace from one for each record."""
    if len(values) != len(line):
        cause = f"{key} has {len(values)} values for {len(line)} records"
        raise SeisdeckError(cause, f"Give one for each, in this order: {listed(list(line.labels), 8)}.")
    return np.repeat(np.array(values, float), [len(rows) for rows in line.groups])


def fill_elevations(source_x: Array, receiver_x: Array, source_z: Array, receiver_z: Array) -> Positions:
    """Elevations everywhere from those that are known, or nowhere."""
    x, z = np.concatenate([receiver_x, source_x]), np.concatenate([receiver_z, source_z])
    known = np.isfinite(x + z)
    if known.any():
        positions, first = np.unique(x[known], return_index=True)
        z = np.where(np.isnan(z), np.interp(x, positions, z[known][first]), z)
    return {"receiver_z": z[: len(receiver_x)], "source_z": z[len(receiver_x) :]}
