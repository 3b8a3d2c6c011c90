"""Recorded pilot sweeps, and which one each trace goes with."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.stage import require
from seisdeck.engine.core.traces import Headers, Line

_SWEEP_CODE = 6  # SEG-Y's trace identification code


@dataclass(frozen=True)
class Pilots:
    """Pilots that a kind set aside on loading. Each other trace's `pilot` header is a row of this line."""

    line: Line


def find_pilots(headers: Headers, channel: int | None) -> Array:
    """Which traces are pilots: those of a `channel`, or else those coded as sweeps."""
    if channel:
        return headers["channel"] == channel
    return headers.get("trace_code", np.zeros(len(headers["channel"]))) == _SWEEP_CODE


def channels_in_record(headers: Headers) -> Array:
    """Channels counted from 1 in each record. The `channel` header counts through a file of many records."""
    channels = headers["channel"].copy()
    records = headers.get("record", np.zeros(len(channels)))
    for rows in group_rows(headers["file"].astype(str)):
        own = [rows[part] for part in group_rows(records[rows])]
        for record in own if 1 < len(own) < len(rows) else ():
            channels[record] -= channels[record].min() - 1
    return channels


def pilot_line(line: Line, is_pilot: Array) -> Line | None:
    return line.regroup([np.flatnonzero(is_pilot)], ["pilots"]) if is_pilot.any() else None


def without_pilots(line: Line, is_pilot: Array) -> Line:
    """The other traces, in the gathers that they were in, each with its `pilot` header."""
    require(not is_pilot.all(), "every trace is a pilot", "Check pilot_channel and the trace codes.")
    numbers = np.zeros(line.trace_count, int)
    numbers[~is_pilot] = pilot_numbers(line.headers, np.flatnonzero(~is_pilot), np.flatnonzero(is_pilot))
    groups = [rows[~is_pilot[rows]] for rows in line.groups]
    labels = [label for label, rows in zip(line.labels, groups, strict=True) if len(rows)]
    return line.regroup([rows for rows in groups if len(rows)], labels, pilot=numbers)


def pilot_numbers(headers: Headers, rows: Array, pilots: Array) -> Array:
    """Which of the `pilots` each of `rows` goes with: its own record's, or else the nearest in the line."""
    if len(pilots) == 0:
        return np.zeros(len(rows), int)
    keys = list(
        zip(headers["file"], headers.get("record", np.zeros(len(headers["file"]))).tolist(), strict=True)
    )
    by_record: dict[tuple[str, int], list[int]] = {}
    for number, row in enumerate(pilots):
        by_record.setdefault(keys[row], []).append(number)
    # A pilot stands at the head of its record if the line starts with one, and otherwise at its end.
    beside = np.searchsorted(pilots, rows) - (pilots[0] < rows[0])
    own = [by_record.get(keys[row], []) for row in rows]
    return np.array(
        [
            found[0] if len(found) == 1 else min(max(near, 0), len(pilots) - 1)
            for found, near in zip(own, beside, strict=True)
        ]
    )
