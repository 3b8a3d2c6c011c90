"""Tables that give each trace its shot and geophone position."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Geometry, Stations
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.position_columns import CHANNEL, FILE, HEADINGS, read_stations
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.formats.table_writer import unguard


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


def read_geometry(line: Line, path: Path, units: Units) -> tuple[Geometry, Array, list[Finding]]:
    """Each trace's stations, and its trigger correction in seconds. Both are NaN if the table omits it."""
    sheet = read_table(path, HEADINGS)
    files = [unguard(name) for name in sheet.texts(sheet.require(*FILE))]
    channels, trigger = sheet.whole_numbers(sheet.require(*CHANNEL)), sheet.find("trigger")
    located = read_stations(sheet, units)
    triggers = np.zeros(len(sheet)) if trigger is None else np.nan_to_num(sheet.seconds(trigger))
    points = np.column_stack([located.source.x, located.source.y, located.receiver.x, located.receiver.y])
    seen: dict[tuple[str, int], int] = {}
    for row, key in enumerate(zip(files, channels.tolist(), strict=True)):
        first = seen.setdefault(key, row)
        if (points[first] != points[row]).any():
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
    source, receiver = (
        Stations(np.where(rows < 0, np.nan, one.x[rows]), one.y[rows], one.z[rows])
        for one in (located.source, located.receiver)
    )
    return Geometry.between(source, receiver), np.where(rows < 0, np.nan, triggers[rows]), findings
