"""Where a well's levels and sources stand, by the [data] settings of deviation, datum and offset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Stations, horizontal_distances
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.methods.borehole.well_path import WellPath

DepthsAre = Literal["measured", "vertical", "below datum"]
"""Along the hole from its zero; straight down from that zero; or straight down from the datum."""

# A doubt that moves no distance by this share is lost among the errors of the picks.
NEGLIGIBLE = 0.002
# Metres. A hole that runs on for less than one stand of pipe cannot stray far from its last direction.
_UNSURVEYED = 30.0


@dataclass(frozen=True)
class Site:
    """The settings of the geometry, in survey units and degrees; None where one is not given.

    `offsets` and `azimuths` are by the name of a source, or of a table's wave.
    """

    units: Units
    path: WellPath | None
    reference_height: float | None
    depths_are: DepthsAre | None
    offset: float | None
    azimuth: float | None
    offsets: Mapping[str, float]
    azimuths: Mapping[str, float]
    source_depth: float | None
    datum_velocity: float | None

    @property
    def height(self) -> float:
        return self.reference_height or 0.0

    def offset_of(self, name: str) -> float | None:
        return self.offsets.get(name, self.offset)

    def azimuth_of(self, name: str) -> float | None:
        return self.azimuths.get(name, self.azimuth)

    def say(self, length: float) -> str:
        return f"{round(length / self.units.metre, 1) * self.units.metre:.6g} {self.units.name}"


def with_levels(well: Well, site: Site, depths_are: DepthsAre) -> tuple[Well, Array, list[Finding]]:
    """The well with its depths below the datum, and each level's (north, east) from the well head."""
    stated, findings = well.depths, []
    depths = stated if depths_are == "below datum" else stated - site.height
    tied = depths_are != "below datum" or site.reference_height is not None
    well = replace(well, stated=stated, path=site.path, reference_height=site.reference_height, tied=tied)
    if site.path is None:
        measured = depths + site.height if site.height else None
        if site.height and depths_are != "below datum":
            findings.append(Finding("info", f"Depths are reduced by {site.say(site.height)}, to the datum"))
        return replace(well, depths=depths, measured=measured), np.zeros((len(stated), 2)), findings
    measured = stated if depths_are == "measured" else site.path.measured_at(depths + site.height)
    if np.isnan(measured).any():
        cause = f"by data.deviation the hole never reaches {site.say(depths[np.isnan(measured)][0])} down"
        raise SeisdeckError(cause, 'If the depths are along the hole, set data.depths_are = "measured".')
    positions, tangents = site.path.at(measured)
    if depths_are == "measured":
        depths = np.round(positions[:, 2] - site.height, 6)
        message = (
            f"Depths are taken as measured along the hole: {site.say(measured[-1])} is "
            f"{site.say(depths[-1])} below the datum"
        )
    else:
        zero = "the datum" if depths_are == "below datum" else "the zero of measured depth"
        message = f"Depths are taken as vertical already, below {zero}: the deepest is "
        message += f"{site.say(measured[-1])} along the hole"
    message += f", and {site.say(float(np.hypot(*positions[-1, :2])))} from the well head"
    findings.append(Finding("info", message, "If that is wrong, set data.depths_are."))
    if site.reference_height is None:
        advice = "Set data.reference_height if it is above the datum, as a rig floor is."
        findings.append(Finding("info", "The zero of measured depth is taken as the datum", advice))
    if (beyond := measured.max() - site.path.measured[-1]) > 0:
        message = f"The deviation survey ends {site.say(beyond)} above the deepest level"
        advice = "The hole is taken to run straight on. Check the survey's unit, or add its last stations."
        findings.append(
            Finding("warning" if beyond > _UNSURVEYED * site.units.metre else "info", message, advice)
        )
    return replace(well, depths=depths, measured=measured, tangents=tangents), positions[:, :2], findings


def with_sources(well: Well, site: Site, names: Sequence[str], levels: Array) -> tuple[Well, list[Finding]]:
    """The well with the sources that the settings give. `levels` are (north, east) from the well head."""
    for key, given in (("source_offsets", site.offsets), ("source_azimuths", site.azimuths)):
        for name in given:
            if name not in names:
                cause = f"{key} names '{name}', but the sources are {listed(names)}"
                raise SeisdeckError(cause, f"{suggest(name, names)} Use those names.".strip())
    if min(site.offsets.values(), default=0) < 0:
        raise SeisdeckError("source_offsets cannot be negative", "Give directions in source_azimuths.")
    offsets = np.array([site.offset_of(name) or 0.0 for name in names])
    well = replace(
        well,
        offset=float(offsets[0]),
        source_depth=site.source_depth or 0.0,
        datum_velocity=site.datum_velocity,
    )
    findings, reach = [], np.hypot(*levels.T)
    if unset := [name for name in names if site.offset_of(name) is None]:
        message = "The source offset is taken as 0" + f" for {listed(unset)}" * (len(unset) < len(names))
        advice = "Set data.source_offset if the source was not at the well."
        findings.append(Finding("warning" if site.offsets else "info", message, advice))
    if not reach.any() and np.ptp(offsets) == 0:
        return well, findings
    azimuths = np.array([site.azimuth_of(name) for name in names], float)
    # A source in an unknown direction is put square to the hole's, between the two extremes.
    square = np.degrees(np.arctan2(*levels[reach.argmax(), ::-1])) + 90
    turned = np.radians(np.where(np.isnan(azimuths), square, azimuths))[:, None]
    well = seen_from(well, offsets[:, None] * np.sin(turned), offsets[:, None] * np.cos(turned), levels)
    unknown = offsets[np.isnan(azimuths)].max(initial=0)
    if (unknown * reach > NEGLIGIBLE * (well.depths**2 + reach**2 + unknown**2)).any():
        message = "The well bends, and the source's direction is not given, so the distances are uncertain"
        findings.append(Finding("warning", message, "Set data.source_azimuth, clockwise from north."))
    return well, findings


def seen_from(well: Well, east: Array, north: Array, levels: Array) -> Well:
    """The well with its distances and bearings from sources at these (source, level) map positions."""
    source, receiver = Stations(east, north, east * 0), Stations(levels[:, 1], levels[:, 0], -well.depths)
    bearings = np.degrees(np.arctan2(receiver.x - source.x, receiver.y - source.y))
    return replace(well, horizontal=horizontal_distances(source, receiver), bearings=bearings)


def levels_above_source(well: Well, site: Site) -> list[Finding]:
    moved = site.height or well.source_depth
    if not moved or not (count := int(np.sum(well.depths < well.source_depth))):
        return []
    message = f"{count} of the {len(well.depths)} levels lie above the source"
    return [Finding("warning", message, "Check data.reference_height and data.source_depth.")]
