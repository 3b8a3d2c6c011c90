"""Records as shots: placed, corrected for trigger error, and with repeats stacked."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import divide, group_rows
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.traces import Gather, Line, consecutive_groups, take_rows
from seisdeck.engine.stages.traces.shifting import delay_gather


def as_shots(line: Line) -> Line:
    """One gather for each shot, with its geophones in order and its offsets positive toward +x."""
    geometry = Geometry.of(line.headers)
    source, receiver = geometry.source_x, geometry.receiver_x
    groups, labels = [], []
    for record, label in zip(line.groups, line.labels, strict=True):
        shots = group_rows(source[record], by_first_seen=True)
        for rows in (record[among] for among in shots):
            groups.append(rows[np.argsort(receiver[rows], kind="stable")])
            labels.append(label if len(shots) == 1 else f"{label} at {source[rows[0]]:g}")
    triggers = line.headers.get("trigger", np.zeros(line.trace_count))
    line = line.regroup(
        groups, labels, trigger=triggers, offset=np.copysign(geometry.offset, receiver - source)
    )
    return (
        line.map(lambda gather: delay_gather(gather, gather.headers["trigger"])) if triggers.any() else line
    )


def with_repeats_stacked(line: Line) -> tuple[Line, list[Finding]]:
    """The line with records of the same shot and spread averaged."""
    geometry = Geometry.of(line.headers)
    stations = np.column_stack([geometry.source_x, geometry.receiver_x, geometry.offset]) + 0.0
    alike: dict[bytes, list[int]] = {}
    for number, rows in enumerate(line.groups):
        alike.setdefault(stations[rows].tobytes(), []).append(number)
    sets = list(alike.values())
    if len(sets) == len(line):
        return line, []

    def stack(number: int) -> Gather:
        gathers = [line[member] for member in sets[number]]
        fold = np.sum([gather.live_mask for gather in gathers], axis=0)
        mean = divide(np.sum([gather.samples for gather in gathers], axis=0), fold)
        return replace(gathers[0], samples=mean.astype(np.float32), live=fold > 0)

    kept = [line.groups[members[0]] for members in sets]
    findings = [
        Finding(
            "info",
            f"{listed([line.labels[member] for member in members])} share one shot position, and are stacked",
            "To see or kill their traces one by one, set data.stack_repeats = false.",
            Place(line.headers["file"][rows[0]]),
            fix=("data.stack_repeats=false",),
        )
        for members, rows in zip(sets, kept, strict=True)
        if len(members) > 1
    ]
    stacked = replace(
        line,
        headers=take_rows(line.headers, np.concatenate(kept)),
        groups=consecutive_groups([len(rows) for rows in kept]),
        labels=[line.labels[members[0]] for members in sets],
        make=stack,
        read_any=None,
    )
    return stacked, findings
