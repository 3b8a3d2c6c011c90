"""Synthetic surface-wave surveys, and their true curves by disba."""

import numpy as np
from disba import PhaseDispersion

from seisdeck.engine import open_survey
from support import column, write_survey

GROUNDS = {
    "soil": {"vs": [150, 250, 400], "thicknesses": [4, 8]},
    "peat": {
        "vs": [55, 90, 160], "thicknesses": [2, 5], "receiver_spacing": 1, "shots": [-6], "length": 2.0,
        "low": 3, "high": 40, "dt": 0.002,
    },
    "stiff": {
        "vs": [450, 700, 1100], "thicknesses": [6, 15], "receiver_spacing": 3, "channels": 48,
        "shots": [-25, 166], "dt": 0.0005, "low": 8, "high": 90,
    },
    "short": {"vs": [190, 260], "thicknesses": [3], "receiver_spacing": 1.5, "channels": 12, "shots": [-8]},
}  # fmt: skip


def synthetic_survey(folder, ground, *stages, **changes):
    settings = "\n".join(f"{name} = {value}" for name, value in {**ground, **changes}.items())
    return write_survey(folder, "masw", "", f"synthetic {settings}", *(stages or ["dispersion"]))


def run_ground(folder, ground, *stages, **changes):
    return open_survey(synthetic_survey(folder, ground, *stages, **changes)).run()


def true_velocities(frequencies, thicknesses, vs, vp=None, mode=0, **_):
    layers = np.array([[*thicknesses, 1], vp or 2 * np.array(vs), vs, [1800] * len(vs)], float) / 1000
    return 1000 * PhaseDispersion(*layers, dc=0.0005)(1 / frequencies[::-1], mode).velocity[::-1]


def curve_misses(results, ground):
    """The fundamental's frequencies, and its misses and errors as shares of the true velocity."""
    rows = results.tables["dispersion"]
    frequencies, found, errors = (column(rows, name, mode=0) for name in ("frequency", "velocity", "error"))
    true = true_velocities(frequencies, **ground)
    return frequencies, found / true - 1, errors / true
