"""Kills and reversals that name a station in every record, or a whole shot, rather than one trace.

Such an edit has no channel. Its `item` is `station 800` (a position along the line), `depth 120` (in a
well) or `channel 7` (of each record); or, with a file, `record 21`, `shot 480` (a position) or `all`.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit, Edits
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.traces import Gather, Line

_ITEM = re.compile(r"(station|depth|channel|record|shot) +([-+]?\d+\.?\d*(?:e[-+]?\d+)?)|all", re.IGNORECASE)
# Positions closer than this share of the geophone spacing are one station, surveyed twice.
_SAME_STATION = 0.1
_DONE = {"kill": "killed", "reverse": "reversed"}


def is_broad(edit: Edit) -> bool:
    """Whether an edit names a station or a shot."""
    return edit.action in _DONE and edit.channel is None and bool(_ITEM.fullmatch(edit.item))


def station_positions(line: Line) -> tuple[str, Array]:
    """The word for a station, and each trace's position. It is `channel`, with NaN, if there are none."""
    if "level" in line.headers and "depth" in line.headers:
        if any(np.ptp(line.headers["depth"][rows]) > 0 for rows in line.groups):
            return "depth", line.headers["depth"]
    elif (geometry := Geometry.of(line.headers)).has_positions and geometry.receiver.extent > 0:
        return "station", geometry.receiver_x
    return "channel", np.full(line.trace_count, np.nan)


def channels_in_records(line: Line) -> Array:
    """Each trace's channel within its record, from 1, where a file numbers several records straight on."""
    channels, files = np.array(line.headers["channel"]), line.headers["file"]
    seen = set()
    for rows in line.groups:
        own = channels[rows]
        if files[rows[0]] in seen or (files[rows] != files[rows[0]]).any():
            run = len(np.unique(own)) == len(own) and np.ptp(own) < 2 * len(own)
            channels[rows] = own - own.min() + 1 if run else np.arange(1, len(own) + 1)
        seen.add(files[rows[0]])
    return channels


def same_station(positions: Sequence[Array]) -> float:
    """The distance within which two positions are one station, given each record's."""
    gaps = np.concatenate([np.diff(np.unique(one[np.isfinite(one)])) for one in positions[:100]])
    return _SAME_STATION * float(np.median(gaps)) if len(gaps) else 1e-6


def shot_edit(action: str, line: Line, number: int) -> Edit | None:
    """The edit that names one gather, if it is a whole record."""
    rows, headers = line.groups[number], line.headers
    file, shot = str(headers["file"][rows[0]]), Geometry.of(headers).source_x[rows[0]]
    record = headers["record"][rows[0]] if "record" in headers else np.nan
    items = [f"record {record:.10g}", f"shot {shot:.10g}"]
    # A file that holds one of several records may be still growing, so it is named as closely as it can be.
    for item in ["all", *items] if len(set(headers["file"])) > 1 else [*items, "all"]:
        edit = Edit(action, file, None, item)
        if is_broad(edit) and np.array_equal(np.flatnonzero(named_traces(edit, line)), np.sort(rows)):
            return edit
    return None


def named_traces(edit: Edit, line: Line) -> Array:
    """Flags for the traces that a broad edit names."""
    word, _, number = edit.item.lower().partition(" ")
    named = line.headers["file"] == edit.file if edit.file else np.ones(line.trace_count, bool)
    if word == "all":
        return named & bool(edit.file)
    if word == "channel":
        return named & (channels_in_records(line) == float(number))
    if word == "record":
        return named & (line.headers.get("record", np.nan) == float(number))
    kind, positions = station_positions(line)
    near = same_station([positions[rows] for rows in line.groups[:100]])
    if word == "shot":
        return named & (np.abs(Geometry.of(line.headers).source_x - float(number)) <= near)
    return named & (np.abs(positions - float(number)) <= near) & (word == kind)


def edit_factors(line: Line, edits: Edits) -> tuple[Array, list[Finding]]:
    """What the broad edits multiply each trace by: 1, -1 or 0."""
    killed, flipped = np.zeros((2, line.trace_count), bool)
    findings = []
    for edit in filter(is_broad, edits):
        named, done = named_traces(edit, line), _DONE[edit.action]
        name = f"{edit.file} {edit.item}".strip().removesuffix(" all")
        if not named.any():
            message = f"An edit is for {name}, which is not in the survey"
            advice = "It is kept, unused; if the geometry or the units changed, correct it in the edits file."
            plural = "edits are for stations or shots that are not in the survey"
            findings.append(Finding("warning", message, advice, Place(label=name), plural))
            continue
        row = int(named.argmax())
        place = Place(str(line.headers["file"][row]), int(line.headers["channel"][row]), label=name)
        what = "shots" if edit.file else "stations"
        message = f"{name} is {done}" if edit.file else f"{name.capitalize()} is {done} in every record"
        findings.append(Finding("info", message, "", place, f"{what} are {done}"))
        if edit.action == "kill":
            killed |= named
        else:
            flipped ^= named
    return np.where(killed, 0, np.where(flipped, -1, 1)).astype(np.float32), findings


def killed_traces(line: Line, edits: Edits) -> Array:
    """Flags for the traces that were killed one by one."""
    killed = np.zeros(line.trace_count, bool)
    for edit in edits:
        if edit.action == "kill" and edit.channel is not None:
            rows = np.flatnonzero(line.headers["channel"] == edit.channel)
            killed[rows] |= line.headers["file"][rows] == edit.file
    return killed


def multiplied(line: Line, factors: Array) -> Line:
    """The line with each trace multiplied by 1 or -1, or muted for 0."""
    if (factors == 1).all():
        return line

    def scale(gather: Gather) -> Gather:
        own = gather.headers["edit_factor"]
        gather = replace(gather, samples=gather.samples * own[:, None])
        return gather if own.all() else gather.muted((own != 0)[:, None])

    return line.with_headers(edit_factor=factors).map(scale)
