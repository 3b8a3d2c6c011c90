"""A well's levels and sources as its records' headers place them, checked against the settings."""

from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.headers import in_degrees
from seisdeck.engine.core.geometry.offsets import AGREEMENT
from seisdeck.engine.core.geometry.stations import Geometry, span
from seisdeck.engine.core.traces import Headers
from seisdeck.engine.formats.segy_headers import ELEVATION_SCALAR, scaled
from seisdeck.engine.kinds.vsp.loading.components import Word
from seisdeck.engine.kinds.vsp.loading.levels import guess_depths
from seisdeck.engine.kinds.vsp.loading.site import (
    DepthsAre,
    Site,
    levels_above_source,
    seen_from,
    with_levels,
    with_sources,
)
from seisdeck.engine.kinds.vsp.model import Well

# No source stands this many times the well's depth away: such a distance has one end blank.
_FARTHEST = 20.0
# Metres. Headers are often rounded to whole ones.
_ROUNDING = 1.0
_SOURCE_DEPTH = 49  # the header byte
_IGNORE = "Set data.header_positions = false if the headers are wrong."


@dataclass(frozen=True)
class _Stated:
    """The headers' positions. `levels` are (north, east); `east` and `north` are (source, level)."""

    depths: Array
    levels: Array
    east: Array
    north: Array
    source_depths: Array

    @property
    def bends(self) -> bool:
        return bool(np.ptp(self.levels, axis=0).any())

    @property
    def offsets(self) -> Array:
        return np.hypot(self.east - self.levels[:, 1], self.north - self.levels[:, 0])


def position_headers(headers: Headers, word: Word) -> Headers | None:
    """The headers with `source_depth`, if they are SEG-Y's or SU's. SEG-2 has no map in a well."""
    depths, scalars = word(_SOURCE_DEPTH), word(ELEVATION_SCALAR)
    if depths is None or scalars is None:
        return None
    return {**headers, "source_depth": scaled(depths, scalars) * headers["header_unit"]}


def well_of_records(
    well: Well, site: Site, headers: Headers | None, levels: Array, sources: Array
) -> tuple[Well, list[Finding]]:
    """`headers`, if they may be used, `levels` (from 1) and `sources` have an element for each trace.

    A header `source_depth` is below the source's surface.
    """
    if not well.has_depths:
        return with_sources(well, site, well.sources, np.zeros((len(well.depths), 2)))
    stated, findings = _read(headers, well, site, levels - 1, sources) if headers else (None, [])
    kind = site.depths_are or ("below datum" if stated and _true_depths(stated, well, site) else "measured")
    well, places, said = with_levels(well, site, kind)
    well, placing = with_sources(well, site, well.sources, places)
    if stated is not None:
        well, buried = _with_source_depth(well, site, stated)
        findings += buried
        if stated.bends and site.path is None:
            well, bent = _along_the_headers(well, site, stated, kind)
            findings += bent
        if stated.offsets.any() and stated.offsets.max() < _FARTHEST * np.abs(well.depths).max():
            well, placing = _with_stated_sources(well, site, stated, placing)
        elif stated.offsets.any():
            message = "The headers put the source impossibly far from the tool, so its place is not used"
            findings.append(
                Finding("warning" if stated.bends else "info", message, "Set data.source_offset.")
            )
            if stated.bends and site.path is None:
                well, placing = with_sources(
                    well,
                    replace(site, source_depth=well.source_depth),
                    well.sources,
                    stated.levels - stated.levels[0],
                )
    return well, [*said, *findings, *placing, *levels_above_source(well, site)]


def _read(
    headers: Headers, well: Well, site: Site, levels: Array, sources: Array
) -> tuple[_Stated | None, list[Finding]]:
    geometry = Geometry.of(headers)
    source, receiver = geometry.source, geometry.receiver
    first = np.unique(levels, return_index=True)[1]
    rows = np.repeat(np.unique(sources, return_index=True)[1][:, None], len(first), axis=1)
    rows[sources, levels] = np.arange(len(levels))
    places = np.nan_to_num(np.column_stack([receiver.y, receiver.x]))[first]
    east, north = np.nan_to_num(source.x)[rows], source.y[rows]
    depths = guess_depths(headers)[0][first] if span(receiver.z) else well.depths
    # Some recorders keep the depth in a coordinate.
    holds_depths = any(np.allclose(np.abs(column), well.depths) for column in places.T)
    findings = []
    if holds_depths or in_degrees(headers, geometry, site.units) or np.any(headers.get("angular", False)):
        places, east, north = 0 * places, 0 * east, 0 * north
    elif np.ptp(places, axis=0).max() > _FARTHEST * np.abs(well.depths).max():
        message = "The headers' coordinates of the tool are blank or wild at some levels, and are not used"
        findings.append(Finding("warning", message, "Give data.deviation and data.source_offset."))
        places, east, north = 0 * places, 0 * east, 0 * north
    surface = np.nan_to_num(source.z)
    below = np.nan_to_num(headers["source_depth"]) + np.median(surface) - surface
    return _Stated(depths, places, east, north, below[rows]), findings


def _true_depths(stated: _Stated, well: Well, site: Site) -> bool:
    """Whether the levels' depths are the headers' true elevations, and not lengths of cable."""
    if not (stated.bends and np.allclose(stated.depths, well.depths)):
        return False
    moves = np.hypot(*(stated.levels - stated.levels[0]).T)
    if site.path is None:
        return True
    misses = []
    for measured in (site.path.measured_at(well.depths + site.height), well.depths):
        places = site.path.at(measured)[0][:, :2]
        misses.append(np.abs(np.hypot(*(places - places[0]).T) - moves).max())
    return bool(misses[0] <= misses[1] + _ROUNDING * site.units.metre)


def _along_the_headers(
    well: Well, site: Site, stated: _Stated, kind: DepthsAre
) -> tuple[Well, list[Finding]]:
    """The bend of a well that has no deviation survey."""
    steps = np.hypot(*np.diff(stated.levels, axis=0).T)
    given, findings = well.stated_depths, []
    if kind != "measured":
        depths = well.depths
        # Above the first level the hole is unknown, and is taken as upright.
        measured = depths[0] + site.height + np.append(0, np.cumsum(np.hypot(steps, np.diff(depths))))
        message = "Depths are taken as vertical; measured depths assume an upright hole above level 1"
    elif np.allclose(stated.depths, given):
        drops = np.sqrt(np.maximum(np.diff(given) ** 2 - steps**2, 0))
        depths, measured = well.depths[0] + np.append(0, np.cumsum(drops)), given
        message = "Vertical depths are summed from level to level"
    else:
        depths, measured = stated.depths, given
        message = "Vertical depths are from the receiver elevation (byte 41)"
    reach = site.say(float(np.hypot(*np.ptp(stated.levels, axis=0))))
    moved = f"By the headers' coordinates the tool moves {reach} sideways"
    findings.append(Finding("info", f"{moved}. {message}", _IGNORE))
    chords = np.gradient(np.column_stack([stated.levels, depths]), axis=0)
    tangents = divide(chords, np.linalg.norm(chords, axis=1, keepdims=True) * np.ones(3))
    tangents[~(np.abs(tangents).sum(axis=1) > 0)] = 0, 0, 1
    return replace(well, depths=depths, measured=measured, tangents=tangents), findings


def _with_source_depth(well: Well, site: Site, stated: _Stated) -> tuple[Well, list[Finding]]:
    depth, slack = float(np.median(stated.source_depths[0])), _ROUNDING * site.units.metre
    findings = []
    if np.ptp(stated.source_depths) > 2 * slack:
        message = f"The headers' sources differ in height by {site.say(np.ptp(stated.source_depths))}"
        findings.append(Finding("warning", message, "One depth is used for all: make a survey of each."))
    if depth and site.source_depth is None:
        message = f"By the headers the source is {site.say(depth)} below the datum"
        findings.append(Finding("info", message, "Set data.source_depth if that is wrong."))
        return replace(well, source_depth=depth), findings
    if depth and abs(depth - well.source_depth) > slack:
        message = f"The headers put the source {site.say(depth)} down, but data.source_depth is used"
        findings.append(Finding("warning", message, "Remove the setting if the headers are right."))
    return well, findings


def _with_stated_sources(
    well: Well, site: Site, stated: _Stated, placing: list[Finding]
) -> tuple[Well, list[Finding]]:
    """Settings that place a source in full win. The headers fill in what they leave open."""
    given = np.array([site.offset_of(name) is not None for name in well.sources])
    aimed = np.array([site.azimuth_of(name) is not None or not site.offset_of(name) for name in well.sources])
    set_offsets = np.array([well.offsets(source) for source in range(len(given))])
    if site.path is not None and not stated.bends:
        # The tool's coordinates are the well head's, and the deviation says where it went from there.
        places = stated.levels + site.path.at(well.measured_depths)[0][:, :2]
    else:
        places = stated.levels
    found = seen_from(well, stated.east, stated.north, places)
    assert found.horizontal is not None and found.bearings is not None
    whole = given & (aimed if site.path is not None else not stated.bends)
    offsets = np.where(whole[:, None], set_offsets, found.horizontal)
    # Where the settings cannot follow the bend, they can be compared only at the top.
    compared = given[:, None] & (whole[:, None] | (np.arange(len(well.depths)) == 0))
    misses = np.abs(set_offsets - found.horizontal) * compared
    findings = []
    if (misses > _ROUNDING * site.units.metre + AGREEMENT * found.horizontal).any():
        message = (
            f"The settings and the headers differ by up to {site.say(misses.max())} in the source's offset"
        )
        if whole[misses.max(axis=1).argmax()]:
            advice = "The settings are used. Check them, or remove them if the headers are right."
        else:
            advice = f"The headers are used, since they follow the hole. {_IGNORE}"
        findings.append(Finding("warning", message, advice))
    elif whole.all():
        findings.append(Finding("info", "The headers' coordinates agree with the settings"))
    if whole.all():
        return well, [*placing, *findings]
    near, far = site.say(offsets.min()), site.say(offsets.max())
    apart = near if near == far else f"{near} to {far}"
    message = f"By the headers' coordinates the source is {apart} from the tool, on the map"
    bearings = np.where(
        whole[:, None], found.bearings if well.bearings is None else well.bearings, found.bearings
    )
    well = replace(well, offset=well.offset or float(offsets[0, 0]), horizontal=offsets, bearings=bearings)
    return well, [Finding("info", message, _IGNORE), *findings]
