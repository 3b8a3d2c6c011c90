"""Remarks on a geometry: what was taken, and what about it may be wrong."""

import numpy as np

from seisdeck.engine.core.arrays import Array, median
from seisdeck.engine.core.findings import Finding, Level, Place
from seisdeck.engine.core.geometry.offsets import exact_factor, rounding_step, steady_ratio
from seisdeck.engine.core.geometry.stations import Geometry, Stations, span, usual_step
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import Units

# Geophones this far off the line, as a share of the longest offset, no longer sample one section.
_CROOKED = 0.05
# Whole-number positions misplace a geophone by up to half a unit. Under this many units apart, that
# is a tenth of the spacing.
_COARSE = 5
# Crews number stations from 101 or 1001, to leave room for shots off the end.
_FIRST_STATIONS = (101, 1001, 10001)
_VIEW = Place(panel="geometry")


def shape_findings(geometry: Geometry, files: Array, units: Units) -> list[Finding]:
    """On the projection, a crooked line, and shots to its side. `files` names each trace's file."""
    frame, findings = geometry.frame, []
    if not geometry.has_positions or not np.nan_to_num(geometry.offset).any():
        return []
    if span(geometry.receiver.y) == 0 and not (geometry.source.y != frame.origin[1]).any():
        return []
    stray, longest = np.nanmax(np.abs(frame.across(geometry.receiver))), np.nanmax(np.abs(geometry.offset))
    if frame.projects:
        message = (
            f"Map coordinates are projected onto one line, which starts at its outermost geophone, "
            f"({frame.origin[0]:.8g}, {frame.origin[1]:.8g}), on a bearing of {frame.bearing:.0f}°"
        )
        findings.append(Finding("info", message, place=_VIEW))
    if stray > _CROOKED * longest:
        message = f"The line is crooked: geophones lie up to {stray:.3g} {units.name} off a straight line"
        advice = "True distances are used, but a section mixes ground from both sides. Check the map view."
        findings.append(Finding("warning", message, advice, Place(panel="map")))
    aside = np.abs(frame.across(geometry.source))
    off = aside > stray + usual_step(geometry.receiver) / 4
    if off.any():
        message = (
            f"Shots of {listed(list(dict.fromkeys(files[off])))} lie up to "
            f"{aside[off].max():.3g} {units.name} off the line"
        )
        level: Level = "warning" if aside[off].max() > 2 * _CROOKED * longest else "info"
        findings.append(Finding(level, message, "Their true distances are used.", Place(panel="map")))
    return findings


def rounding_findings(geometry: Geometry, units: Units) -> list[Finding]:
    """Close geophones whose distances were rounded step unevenly: 1, 2, 1, 2 for 1.5."""
    offsets = geometry.offset[:1000]
    step = rounding_step(offsets, units)
    if not step:
        stations = geometry.receiver
        step = min(rounding_step(stations.x, units), rounding_step(stations.y, units))
    gaps = np.abs(np.diff(offsets))
    gaps = gaps[gaps <= median(gaps) + 1.01 * step]
    if not step or len(gaps) < _COARSE or not 0 < gaps.mean() < _COARSE * step:
        return []
    if np.mean(np.abs(gaps - median(gaps)) > 0.2 * step) < 0.2:
        return []
    message = (
        f"The headers' positions seem rounded: geophones {gaps.mean():.2g} {units.name} apart step unevenly"
    )
    return [Finding("warning", message, "Give data.geometry or data.receiver_spacing.", _VIEW)]


def counts_stations(receivers: Stations) -> bool:
    """Whether positions are consecutive whole numbers."""
    x = np.unique(receivers.x[np.isfinite(receivers.x)])
    whole = len(x) > 3 and span(receivers.y) == 0 and bool((x == np.rint(x)).all())
    return whole and np.median(np.diff(x)) == 1


def numbering_findings(receivers: Stations, name: str, vague: bool) -> list[Finding]:
    """For a table. A `vague` heading could as well stand over station numbers as over lengths."""
    if not counts_stations(receivers) or not (vague or np.nanmin(receivers.x) in _FIRST_STATIONS):
        return []
    message = f"{name}: the geophones are exactly 1 apart, so these may be station numbers"
    advice = "They are taken as lengths. If they are not, give lengths under source_x and receiver_x."
    return [Finding("warning", message, advice, _VIEW)]


def comparison_findings(given: Geometry, stated: Array, name: str, units: Units) -> list[Finding]:
    """The user's geometry, called `name`, against the distances that the headers have `stated`."""
    distances, stated = np.abs(given.offset), np.abs(stated)
    both = np.isfinite(distances + stated)
    if not (stated[both] > 0).any():
        return []
    ratio = steady_ratio(stated[both], distances[both], rounding_step(stated[both], units))
    if ratio is None:
        return []
    # Headers that count stations are the usual reason for giving a geometry.
    expected = np.isclose(
        ratio * usual_step(given.receiver), [1, units.metre, units.scale_from("ft")], 0.03
    ).any()
    doubtful = not expected and (exact_factor(ratio) or counts_stations(given.receiver))
    message = (
        f"The headers' distances are {exact_factor(ratio) or ratio:.4g} times those of {name}, which is used"
    )
    advice = "Check its unit, and that it holds lengths and not station numbers." if doubtful else ""
    return [Finding("warning" if doubtful else "info", message, advice, _VIEW)]
