"""Vs30, and the site classes of building codes. Lengths are metres, and velocities metres per second."""

import numpy as np

from seisdeck.engine.core.arrays import Array

VS30_DEPTH = 30.0
# The least Vs30 of each class: NEHRP (BSSC, FEMA 450, 2003), and Eurocode 8 (EN 1998-1:2004, table 3.1).
_NEHRP = {"A": 1500.0, "B": 760.0, "C": 360.0, "D": 180.0, "E": 0.0}
_EUROCODE = {"A": 800.0, "B": 360.0, "C": 180.0, "D": 0.0}
# Eurocode's type E is soil of type C or D, from 5 to 20 m thick, on rock.
_THIN_SOIL = (5.0, 20.0)


def time_averaged(tops: Array, velocities: Array, depth: float = VS30_DEPTH) -> Array:
    """`depth` over the vertical time to it. Layers lie along the last axis, and the last has no base."""
    return np.asarray(depth / np.sum(np.diff(np.minimum(tops, depth), append=depth) / velocities, axis=-1))


def nehrp_class(vs30: float) -> str:
    """A to E by velocity alone. Soft clay can make a site E, and class F needs a study of its own."""
    return next(name for name, least in _NEHRP.items() if vs30 > least or (vs30 == least and name >= "D"))


def eurocode_class(vs30: float, tops: Array, velocities: Array) -> str:
    """A to E, given the layers too. Types S1 and S2 need more than velocities."""
    rock = tops[velocities > _EUROCODE["A"]]
    if len(rock) and _THIN_SOIL[0] <= rock[0] <= _THIN_SOIL[1]:
        stays_rock = (velocities[(tops >= rock[0]) & (tops < VS30_DEPTH)] > _EUROCODE["A"]).all()
        if stays_rock and time_averaged(tops, velocities, rock[0]) <= _EUROCODE["B"]:
            return "E"
    return next(name for name, least in _EUROCODE.items() if vs30 > least or (vs30 == least and name >= "C"))
