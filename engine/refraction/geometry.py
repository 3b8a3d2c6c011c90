"""Where each shot and geophone lies along the line: from a table, from a spacing, or from the headers."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.pick_files import CHANNEL, FILE, RECEIVER_X, SOURCE_X, optional_lengths
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.formats.table_writer import unguard

Positions = dict[str, Array]
"""`source_x`, `receiver_x`, `source_z`, `receiver_z` and perhaps `trigger` for each trace. NaN is unknown."""

_ASK = (
    "Give the geometry: data.geometry, a CSV of file, channel, source_x and receiver_x; "
    "or data.receiver_spacing, first_receiver and source_positions."
)


def match_traces(line: Line, files: Sequence[str], channels: Array) -> Array:
    """For each trace, the row of a table that names it, or -1. Folders, case and extension may differ."""
    rows = np.full(line.trace_count, -1)
    for simplify in (
        str,
        lambda name: PurePosixPath(name).name.lower(),
        lambda name: PurePosixPath(name).stem.lower(),
    ):
        names = {name: simplify(name.replace("\\", "/")) for name in {*files, *line.headers["file"]}}
        if len({names[name] for name in line.headers["file"]}) == len(set(line.headers["file"])):
            table = {
                (names[name], channel): row
                for row, (name, channel) in enumerate(zip(files, channels.tolist(), strict=True))
            }
            found = [
                table.get((names[name], channel), -1)
                for name, channel in zip(line.headers["file"], line.headers["channel"].tolist(), strict=True)
            ]
            rows = np.where(rows < 0, found, rows)
    return rows


def from_table(line: Line, path: Path, units: Units) -> tuple[Positions, list[Finding]]:
    sheet = read_table(path, (*FILE, *CHANNEL, *SOURCE_X, *RECEIVER_X))
    files = [unguard(name) for name in sheet.texts(sheet.require(*FILE))]
    channels, trigger = sheet.whole_numbers(sheet.require(*CHANNEL)), sheet.find("trigger")
    columns = {
        "source_x": sheet.lengths(sheet.require(*SOURCE_X), units),
        "receiver_x": sheet.lengths(sheet.require(*RECEIVER_X), units),
        "source_z": optional_lengths(sheet, units, "source_z", "source_elevation"),
        "receiver_z": optional_lengths(sheet, units, "receiver_z", "receiver_elevation", "elevation"),
        "trigger": np.zeros(len(sheet)) if trigger is None else np.nan_to_num(sheet.seconds(trigger)),
    }
    seen: dict[tuple[str, int], int] = {}
    for row, key in enumerate(zip(files, channels.tolist(), strict=True)):
        first = seen.setdefault(key, row)
        if any(columns[name][first] != columns[name][row] for name in ("source_x", "receiver_x")):
            cause = f"{key[0]} channel {key[1]} has another position on line {sheet.records[first].line}"
            raise sheet.fault(row, sheet.require(*CHANNEL), cause, "Remove one of the two.")
    rows = match_traces(line, files, channels)
    if (rows < 0).all():
        cause = (
            f"it names none of the survey's traces (it has {files[0]}, the survey {line.headers['file'][0]})"
        )
        raise SeisdeckError(cause, "Put the records' file names in its file column.", file=path)
    findings = list(sheet.findings)
    if absent := sorted(set(line.headers["file"]) - set(line.headers["file"][rows >= 0])):
        findings.append(
            Finding("warning", f"{path.name} does not place {listed(absent)}", "Those records are left out.")
        )
    elif (rows < 0).any():
        findings.append(
            Finding("info", f"{(rows < 0).sum()} traces are not in {path.name}, and are left out")
        )
    return {name: np.where(rows < 0, np.nan, values[rows]) for name, values in columns.items()}, findings


def from_spacing(line: Line, first: float, spacing: float, roll: float) -> Array:
    """Geophone positions: each record's traces in order, the spread moving by `roll` between records."""
    positions = np.zeros(line.trace_count)
    for number, rows in enumerate(line.groups):
        positions[rows] = first + number * roll + spacing * np.arange(len(rows))
    return positions


def per_record(line: Line, values: Sequence[float], key: str) -> Array:
    """A value for each trace from one for each record."""
    if len(values) != len(line):
        cause = f"{key} has {len(values)} values for {len(line)} records"
        raise SeisdeckError(cause, f"Give one for each, in this order: {listed(list(line.labels), 8)}.")
    return np.repeat(np.array(values, float), [len(rows) for rows in line.groups])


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
        along = np.linalg.svd(centred, full_matrices=False)[2][0]
        along *= np.sign(along[np.abs(along).argmax()])
        origin = np.min(x * along[0] + y * along[1])
        x, source_x = (
            np.round(east * along[0] + north * along[1] - origin, 6)
            for east, north in ((x, y), (source_x, source_y))
        )
        stray = np.abs(centred @ [-along[1], along[0]]).max()
        message = f"Map coordinates are projected onto one line, from its first geophone; they lie up to {stray:.3g} {units.name} off it"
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
