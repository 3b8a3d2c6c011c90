"""The geometry that trace headers give, and the reasons not to believe it."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Frame, Geometry, Stations, span, unknown
from seisdeck.engine.core.traces import Headers, Line
from seisdeck.engine.core.units import Units

ASK = (
    "Give the geometry: data.geometry, a CSV of file, channel, source_x and receiver_x; "
    "or data.receiver_spacing, first_receiver and source_positions."
)
# In metres, were they lengths. As degrees it is 20 km, which is more than a spread's length.
_DEGREES = 0.2
# In metres. Offsets rounded to whole metres put one shot within this range.
_OFFSET_ROUNDING = 1.01


def as_stated(headers: Headers) -> Geometry:
    """The headers as they stand, with the line that their geophones lie on."""
    geometry = Geometry.of(headers)
    return replace(without_blank_elevations(geometry), frame=Frame.through(geometry.receiver))


def without_blank_elevations(geometry: Geometry) -> Geometry:
    """Headers have no way to say "unknown", so elevations that are all zero mean that."""
    ends = geometry.source, geometry.receiver
    return geometry.with_elevations(
        *(one.z if (np.abs(one.z) > 0).any() else unknown(len(one.z)) for one in ends)
    )


def in_degrees(headers: Headers, geometry: Geometry, units: Units) -> bool:
    tiny = 0 < geometry.receiver.extent < _DEGREES * units.metre and geometry.receiver.y.any()
    return bool(tiny or (geometry.has_positions and np.any(headers.get("angular", False))))


def without_degrees(headers: Headers, geometry: Geometry, units: Units) -> tuple[Geometry, list[Finding]]:
    """For a kind that can work from offsets: GPS degrees are dropped, and any offsets made from them."""
    if not in_degrees(headers, geometry, units):
        return geometry, []
    count = len(geometry.offset)
    source, receiver = (
        Stations.on_line(unknown(count), one.z) for one in (geometry.source, geometry.receiver)
    )
    lengths = span(geometry.offset) >= _DEGREES * units.metre
    message = "The headers' positions are GPS degrees, not distances, so they are not used"
    finding = Finding("info" if lengths else "warning", message, "" if lengths else ASK)
    return Geometry(source, receiver, geometry.offset if lengths else np.zeros(count)), [finding]


def with_shots_from_offsets(line: Line, geometry: Geometry, units: Units) -> tuple[Geometry, list[Finding]]:
    """Where shot positions are unset, geophones less their offsets give them, if each record agrees."""
    source, receiver = geometry.source, geometry.receiver
    if np.nan_to_num(source.x).any() or source.y.any() or not (receiver.extent and span(geometry.offset)):
        return geometry, []
    shots, slack = geometry.receiver_x - geometry.offset, _OFFSET_ROUNDING * units.metre
    for rows in line.groups:
        if not np.ptp(shots[rows]) <= min(slack, span(geometry.offset[rows]) / 2):
            return geometry, []
        shots[rows] = np.median(shots[rows])
    placed = geometry.frame.stations_at(shots, source.z)
    if max(np.abs(placed.x).max(), np.abs(placed.y).max()) <= slack / 2:
        return geometry, []
    message = "The headers give no shot positions, so they are taken from the geophones' and the offsets"
    return replace(geometry, source=placed), [Finding("info", message)]


def with_positions(
    line: Line, geometry: Geometry, units: Units, shots_given: bool
) -> tuple[Geometry, list[Finding]]:
    """For a kind that needs to know where its stations are. Raises if the headers do not say."""
    file, findings = line.headers["file"][0], []
    if in_degrees(line.headers, geometry, units):
        raise SeisdeckError("the headers' positions are GPS degrees, not distances", ASK, file=file)
    offsets_alone = geometry.receiver.extent == 0 and span(geometry.offset) > 0
    if offsets_alone and (len(line) == 1 or span(geometry.source.x) > 0):
        shots = Stations.on_line(np.nan_to_num(geometry.source.x), geometry.source.z)
        geometry = Geometry.between(shots, Stations.on_line(shots.x + geometry.offset, geometry.receiver.z))
        message = "The headers give only offsets, so the shot is put at 0"
        if shots.x.any():
            message = "The headers give no geophone positions, so they are taken from the offsets"
        findings.append(Finding("info", message))
    if geometry.receiver.extent == 0 or np.isnan(geometry.receiver.x).mean() > 0.5:
        raise SeisdeckError("the headers' geophone positions are missing or all zero", ASK, file=file)
    lacking = [rows[0] for rows in line.groups if np.isnan(geometry.source.x[rows]).all()]
    if len(lacking) == len(line) and not shots_given:
        raise SeisdeckError("the headers give no shot position", ASK, file=file)
    return geometry, findings


def station_number_findings(line: Line, geometry: Geometry, units: Units) -> list[Finding]:
    """Positions exactly 1 apart may count stations. They do if the station numbers count up with them."""
    rows = line.groups[0]
    x, file = geometry.receiver.x[rows], line.headers["file"][rows[0]]
    steps = np.abs(np.diff(x))
    if len(rows) < 2 or span(geometry.receiver.y[rows]) > 0:
        return []
    if not any(np.allclose(steps, step) for step in (1.0, units.metre, 0.01 * units.metre)):
        return []
    trust = " If they are distances, set data.trust_headers = true."
    fix = ("data.trust_headers=true",)
    stations = line.headers.get("receiver_station", unknown(line.trace_count))[rows]
    if np.allclose(np.abs(np.diff(stations)), 1):
        raise SeisdeckError(
            "the headers' positions count up with the station numbers", ASK + trust, file=file, settings=fix
        )
    message = "The geophones are exactly 1 apart, so the headers may hold station numbers"
    return [Finding("warning", message, ASK + trust, Place(file), fix=fix)]
