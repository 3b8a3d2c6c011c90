"""The tool's orientation at each level, from the P arrival."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import Dataset
from seisdeck.engine.kinds.vsp.model import Orientation, Records, Wave, three_components
from seisdeck.engine.methods.borehole.polarisation import (
    Polarisation,
    polarisation_of,
    rotation_matrix,
    shear_correction,
    with_steady_signs,
)
from seisdeck.engine.methods.picking.onsets import windows

# Degrees. Motion further than this from the SV axis is nearer R, and is no shear wave.
_GREATEST_DELTA = 45.0
_NO_AXIS = Polarisation(np.nan, np.nan, np.nan)


def polarisations(records: Records, wave: Wave, starts: Array, length: float) -> list[Polarisation]:
    """Each level's axis over its window; NaN where the pick or a component is missing."""
    found = []
    for level, start in enumerate(starts):
        whole = (
            np.isfinite(start)
            and np.all(records.rows[wave.source, level] >= 0)
            and records.alive[wave.source, level].any()
        )
        found.append(
            polarisation_of(records.samples[wave.source, level, :, slice(*records.cut(start, length))])
            if whole
            else _NO_AXIS
        )
    return found


def with_steady_first_motion(
    found: list[Polarisation], records: Records, wave: Wave, starts: Array, length: float
) -> list[Polarisation]:
    """Near the horizontal, Z ≥ 0 does not settle an axis's sign: turn it to agree with its neighbour."""
    along = np.einsum("lc,lcs->ls", np.nan_to_num([one.axis for one in found]), records.samples[wave.source])
    firsts = np.nan_to_num(records.in_samples(starts))
    return with_steady_signs(found, windows(along, firsts, max(2, round(length / records.dt))))


def shear_corrections(
    records: Records, found: list[Polarisation], shear: list[tuple[Wave, Array]], length: float
) -> Array:
    """δ at each level, from whichever (wave, window starts) moves most in the R-SV plane."""
    deltas = np.full(len(found), np.nan)
    for level, axis in enumerate(found):
        planes = [
            rotation_matrix(axis.phi, axis.theta)[:2]
            @ records.samples[wave.source, level, :, slice(*records.cut(starts[level], length))]
            for wave, starts in shear
            if np.isfinite(starts[level] + axis.phi)
        ]
        if planes := [plane for plane in planes if plane.shape[1] > 2]:
            delta = shear_correction(*max(planes, key=lambda plane: float(np.sum(plane**2))))
            deltas[level] = delta if abs(delta) < _GREATEST_DELTA else np.nan
    return deltas


def as_recorded(data: Dataset) -> tuple[Records, Array, Array | None]:
    """The records, their samples in the tool's own components, and θ if there has been a rotation."""
    records, orientation = three_components(data), data.get(Orientation)
    if orientation is None:
        return records, records.samples, None
    return (
        records,
        orientation.matrices.transpose(0, 1, 3, 2).astype(np.float32) @ records.samples,
        orientation.thetas,
    )


def in_borehole_frame(samples: Array, thetas: Array | None) -> Array:
    """(..., level, 3, sample) as V, H1 and H2; unchanged where θ is unknown."""
    if thetas is None:
        return samples
    return np.array([rotation_matrix(0, theta) for theta in np.nan_to_num(thetas)], np.float32) @ samples
