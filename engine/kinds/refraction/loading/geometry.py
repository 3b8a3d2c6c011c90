"""Where each shot and geophone lies along the line: from a table, from a spacing, or from the headers."""

from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry import Positions, line_direction
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.table_reader import read_table

_ASK = (
    "Give the geometry: data.geometry, a CSV of file, channel, source_x and receiver_x; "
    "or data.receiver_spacing, first_receiver and source_positions."
)


def from_headers(
    line: Line, units: Units, trusted: bool, sources_known: bool
) -> tuple[Positions, list[Finding]]:
    """Positions from the headers. Raises if they are absent, or are not distances."""
    headers, findings = line.headers, []
    file = headers["file"][0]
    x, y = headers["receiver_x"], np.nan_to_num(headers["receiver_y"])
    source_x, source_y = headers["source_x"], np.nan_to_num(headers["source_y"])
    extent = np.hypot(np.ptp(np.nan_to_num(x)), np.ptp(y))
    if extent == 0 and len(line) == 1 and np.ptp(np.nan_to_num(headers["offset"])) > 0:
        x, source_x, extent = headers["offset"], np.zeros(len(x)), np.inf
        findings.append(Finding("info", "The headers give only offsets, so the shot is put at 0"))
    if extent == 0 or np.isnan(x).any():
        raise SeisdeckError("the headers' geophone positions are missing or all zero", _ASK, file=file)
    if np.any(headers.get("angular", False)) or (extent < 0.2 * units.metre and y.any()):
        raise SeisdeckError("the headers' positions are GPS degrees, not distances", _ASK, file=file)
    if np.isnan(source_x).any() and not sources_known:
        raise SeisdeckError(
            "the headers give no shot position", _ASK, file=headers["file"][np.isnan(source_x)][0]
        )
    if not trusted:
        findings += _check_for_stations(line, units)
    if np.ptp(y) > 0:
        centred = np.column_stack([x - x.mean(), y - y.mean()])
        along = line_direction(centred)
        origin = np.min(x * along[0] + y * along[1])
        x, source_x = (
            np.round(east * along[0] + north * along[1] - origin, 6)
            for east, north in ((x, y), (source_x, source_y))
        )
        stray = np.abs(centred @ [-along[1], along[0]]).max()
        message = (
            "Map coordinates are projected onto one line, from its first geophone; they lie up "
            f"to {stray:.3g} {units.name} off it"
        )
        findings.append(Finding("warning" if stray > 0.05 * extent else "info", message))
    if len(line) > 1 and np.ptp(source_x) == 0 and source_x[0] == 0 and not (trusted or sources_known):
        advice = "If they were not all shot there, give data.source_positions or data.geometry."
        findings.append(Finding("warning", "The headers put every shot at 0", advice))
    heights = {
        name: np.where(np.nan_to_num(headers[name]).any(), headers[name], np.nan)
        for name in ("source_z", "receiver_z")
    }
    return {"source_x": source_x, "receiver_x": x, **heights}, findings


def _check_for_stations(line: Line, units: Units) -> list[Finding]:
    rows = line.groups[0]
    x, file = line.headers["receiver_x"][rows], line.headers["file"][rows[0]]
    steps = np.abs(np.diff(x))
    if not any(np.allclose(steps, step) for step in (1.0, units.metre, 0.01 * units.metre)):
        return []
    trust = " If they are distances, set data.trust_headers = true."
    stations = line.headers.get("receiver_station", np.full(line.trace_count, np.nan))[rows]
    if np.allclose(np.abs(np.diff(stations)), 1):
        raise SeisdeckError(
            "the headers' positions count up with the station numbers", _ASK + trust, file=file
        )
    message = "The geophones are exactly 1 apart, so the headers may hold station numbers"
    return [Finding("warning", message, _ASK + trust, Place(file))]


def read_topography(path: Path, units: Units) -> tuple[Array, Array]:
    """Positions in order, and their elevations, from a table's first two columns."""
    sheet = read_table(path, ("x", "distance", "position", "z", "elevation"))
    if len(sheet.names) < 2:
        raise SeisdeckError(
            "it has only one column", "Give a position and an elevation on each line.", file=path
        )
    x, z = sheet.find("x", "distance", "position") or 0, sheet.find("z", "elevation")
    positions, heights = sheet.lengths(x, units), sheet.lengths(1 if z is None else z, units)
    return np.sort(positions), heights[np.argsort(positions)]
