"""Standing a tool upright that lay along a slanting hole, so that SV is in the vertical plane."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import ranges
from seisdeck.engine.kinds.vsp.model import Records, Well, Window
from seisdeck.engine.kinds.vsp.stages.orientation import polarisations
from seisdeck.engine.methods.borehole import slanted

# Degrees. A tilt under this is within the error of the P wave's axis.
_UPRIGHT = 2.0
# Degrees. The incidence foreseen from the times is good to about this.
_FORESEEN = 7.0


def stood_upright(
    records: Records, well: Well, window: Window, gimballed: bool | None
) -> tuple[Records, list[Finding]]:
    """The records as a tool with a vertical Z would have made them. `window` is on the P wave."""
    if gimballed or well.tangents is None or well.bearings is None:
        return records, []
    wave, tangents = window.wave, well.tangents
    axes = np.array([one.axis for one in polarisations(records, wave, window.starts, window.length)])
    tilts, bearings = np.degrees(np.arccos(np.clip(tangents[:, 2], -1, 1))), well.bearings[wave.source]
    levels = np.flatnonzero((tilts > _UPRIGHT) & np.isfinite(axes).all(axis=1))
    if len(levels) == 0:
        return records, []
    likely = slanted.likely_incidence(well.depths - well.source_depth, well.offsets(wave.source), wave.times)
    matrices, misses, doubtful = np.tile(np.eye(3), (len(tilts), 1, 1)), [], []
    for level in levels:
        axis, tangent, bearing = axes[level], tangents[level], bearings[level]
        best, other = slanted.possible_incidences(axis, tangent, bearing, likely[level])
        matrices[level] = slanted.uprighting(axis, tangent, slanted.ray_direction(best, bearing))
        foreseen = slanted.ray_direction(likely[level], bearing)
        phi, *expected = np.degrees(
            np.arccos(np.clip(np.abs([axis[0], foreseen @ tangent, foreseen[2]]), 0, 1))
        )
        misses.append(np.abs(phi - np.array(expected)))
        if abs(other - likely[level]) < abs(best - likely[level]) + _FORESEEN and tilts[level] > _FORESEEN:
            doubtful.append(int(level) + 1)
    fixed, swinging = np.mean(misses, axis=0)
    if gimballed is None and swinging < fixed - _FORESEEN:
        message = (
            "The hole slants, but by the P wave's angles Z is vertical, so the tool is taken as gimballed"
        )
        return records, [Finding("info", message, "Set gimballed if that is wrong.")]
    message = (
        f"The tool is taken to lie along the hole, at up to {tilts.max():.0f} degrees, and is stood upright"
    )
    findings = [Finding("info", message, "Set gimballed = true if its Z stays vertical.")]
    if fixed > 2 * _FORESEEN:
        message = f"The P wave crosses the hole {fixed:.0f} degrees from the angle that the geometry gives"
        findings.append(Finding("warning", message, "Check gimballed, data.source_azimuth and data.order."))
    if doubtful:
        message = f"At level {ranges(doubtful)} the P wave does not settle which side of the tool is up"
        findings.append(Finding("warning", message, "R holds there, but SV and SH may be mixed or reversed."))
    return replace(records, samples=matrices.astype(np.float32) @ records.samples), findings
