"""The tool's orientation at each level, from the P arrival."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import Dataset
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import (
    Arrivals,
    Orientation,
    Records,
    Wave,
    Well,
    Window,
    is_shear,
    three_components,
)
from seisdeck.engine.kinds.vsp.views.angles import Angles
from seisdeck.engine.kinds.vsp.views.level_windows import LevelWindows
from seisdeck.engine.methods.borehole.polarisation import (
    Polarisation,
    angle_errors,
    interpolated_angles,
    polarisation_of,
    rotation_matrix,
    shear_correction,
    with_steady_signs,
)
from seisdeck.engine.methods.picking.onsets import windows

# Degrees. Motion further than this from the SV axis is nearer R, and is no shear wave.
_GREATEST_DELTA = 45.0
# A cosine: motion within about 18 degrees of the SH axis has a tenth of its energy elsewhere.
_ALONG_SH = 0.95
# Independent samples of noise in the signal's band, in each period: two a cycle, up to twice the dominant
# frequency.
_SAMPLES_PER_PERIOD = 4
_NO_AXIS = Polarisation(np.nan, np.nan, np.nan)


def polarisations(records: Records, wave: Wave, starts: Array, lengths: Array | float) -> list[Polarisation]:
    """Each level's axis over its window; NaN where the window or a component is missing."""
    whole = (records.rows[wave.source] >= 0).all(axis=1) & records.alive[wave.source].any(axis=1)
    return [
        polarisation_of(records.samples[wave.source, level, :, slice(*records.cut(start, length))])
        if whole[level] and np.isfinite(start)
        else _NO_AXIS
        for level, (start, length) in enumerate(
            zip(starts, np.broadcast_to(lengths, len(starts)), strict=True)
        )
    ]


def measured_angles(records: Records, spans: LevelWindows, poor: float) -> Angles:
    """The axes in each level's window, with their errors and flags."""
    wave, samples = spans.usual.wave, records.samples[spans.usual.wave.source]
    cuts = [samples[level, :, slice(*spans.cut(records, level))] for level in range(len(samples))]
    found = polarisations(records, wave, spans.starts, spans.lengths)
    whole = np.isfinite([axis.phi for axis in found])
    # Near the horizontal, Z ≥ 0 does not settle an axis's sign: turn it to agree with its neighbour.
    along = np.einsum("lc,lcs->ls", np.nan_to_num([one.axis for one in found]), samples)
    firsts = np.nan_to_num(
        records.in_samples(np.where(np.isfinite(wave.times), spans.usual.starts, spans.starts))
    )
    found = with_steady_signs(found, windows(along, firsts, max(2, round(spans.usual.length / records.dt))))
    errors = np.array(
        [
            angle_errors(cut, _SAMPLES_PER_PERIOD * length / wave.period) if known else (np.nan, np.nan)
            for cut, length, known in zip(cuts, spans.lengths, whole, strict=True)
        ]
    )
    live = np.asarray(records.alive.any(axis=0))
    flags = [
        checks.orientation_flag(axis, errors[level, 1], live[level], poor) for level, axis in enumerate(found)
    ]
    return Angles(spans, found, np.array(found)[:, :2], errors, flags, np.zeros(len(found), bool))


def with_interpolation(angles: Angles, positions: Array) -> Angles:
    """Levels that are dead or disturbed take their angles from those either side (Daley, 1987)."""
    bad = np.array([flag not in ("", "steep") for flag in angles.flags])
    if bad.all():
        return angles
    values, errors = angles.values.copy(), angles.errors.copy()
    for column in range(2):
        values[:, column], errors[bad, column] = interpolated_angles(
            positions, np.where(bad, np.nan, values[:, column])
        )
    return replace(angles, values=values, errors=errors, interpolated=bad)


def with_shear_corrections(angles: Angles, records: Records, shear: list[Window]) -> Angles:
    """δ and its rectilinearity at each level, from whichever shear wave moves most in the R-SV plane."""
    deltas, length = np.full((len(angles.values), 2), np.nan), max((one.length for one in shear), default=0)
    for level, (phi, theta) in enumerate(angles.values):
        planes = [
            rotation_matrix(phi, theta)[:2]
            @ records.samples[one.wave.source, level, :, slice(*records.cut(one.starts[level], length))]
            for one in shear
            if np.isfinite(one.starts[level] + phi) and not _is_sh(one.wave, level, theta)
        ]
        if planes := [plane for plane in planes if plane.shape[1] > 2]:
            plane = max(planes, key=lambda plane: float(np.sum(plane**2)))
            if abs(delta := shear_correction(*plane)) < _GREATEST_DELTA:
                deltas[level] = delta, polarisation_of(np.pad(plane, ((0, 1), (0, 0)))).rectilinearity
    return replace(angles, deltas=deltas)


def _is_sh(wave: Wave, level: int, theta: float) -> bool:
    """Whether a hammer's wave moves across the R-SV plane, leaving only noise there to measure δ on."""
    return wave.motion is not None and abs(wave.motion[level] @ rotation_matrix(0, theta)[2]) > _ALONG_SH


def guides(well: Well, arrivals: Arrivals) -> list[str]:
    """For each source, the P wave that orients it: the first of those shot from nearest the same place."""
    first = arrivals.compressional or "P"
    names = [first] + [
        name for name, wave in arrivals.waves.items() if not is_shear(name) and np.isfinite(wave.times).any()
    ]
    return [
        min(
            names,
            key=lambda name: np.nansum(
                np.abs(well.offsets(arrivals.waves[name].source) - well.offsets(source))
            ),
        )
        for source in range(len(well.sources))
    ]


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


def source_thetas(data: Dataset, source: int) -> Array | None:
    """θ of H1 for one source, which differs if it stood elsewhere; None if there has been no rotation."""
    orientation = data.get(Orientation)
    if orientation is None:
        return None
    across = orientation.matrices[source, :, 2]
    return np.where(across.any(axis=1), np.degrees(np.arctan2(-across[:, 1], across[:, 2])), np.nan)


def in_borehole_frame(samples: Array, thetas: Array | None) -> Array:
    """(..., level, 3, sample) as V, H1 and H2; unchanged where θ is unknown."""
    if thetas is None:
        return samples
    return np.array([rotation_matrix(0, theta) for theta in np.nan_to_num(thetas)], np.float32) @ samples
