"""A record as quality control sees it: its traces' places and measures, without their samples."""

import hashlib
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.methods.quality.measures import Measures, measure
from seisdeck.engine.stages.traces.station_edits import channels_in_records, station_positions

# Records whose measures are kept: a long day's work, at some kilobytes each.
_KEPT = 10_000
_measured: dict[Hashable, tuple[Measures, bytes]] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Record:
    """`channels` name the traces in their file, and `slots` count them within the record, from 1.

    `positions` are the stations' along the line or down the well. They, the `offsets` and `source_x` are
    NaN without geometry. `digest` is the same for records with the same samples.
    """

    file: str
    label: str
    number: int | None
    source_x: float
    channels: Array
    slots: Array
    positions: Array
    offsets: Array
    dt: float
    duration: float
    measures: Measures
    digest: bytes

    def with_signs(self, signs: Array) -> "Record":
        """The record as it would have measured with each trace multiplied by 1 or -1."""
        agreement = self.measures.agreement * signs[self.measures.pairs].prod(axis=1)
        return replace(self, measures=replace(self.measures, agreement=agreement))


def measured(read: Callable[[], Gather], key: Hashable = None) -> tuple[Measures, bytes]:
    """A gather's measures and digest, kept under `key`, or else under its samples."""
    if key is not None and (kept := _measured.get(key)):
        return kept
    gather = read()
    digest = hashlib.sha1(np.ascontiguousarray(gather.samples).data, usedforsecurity=False).digest()
    key = (digest, gather.samples.shape, gather.dt, gather.start) if key is None else key
    kept = _measured.get(key) or (measure(gather.samples, gather.dt, gather.start), digest)
    with _lock:
        _measured[key] = kept
        if len(_measured) > _KEPT:
            del _measured[next(iter(_measured))]
    return kept


def records_of(line: Line, placed: bool = True) -> list[Record]:
    """Measure a line gather by gather. Its samples are not kept."""
    found = list(each(lambda number: measured(lambda: line[number]), len(line), "checking records"))
    return described(line, found, placed)


def described(line: Line, found: list[tuple[Measures, bytes]], placed: bool = True) -> list[Record]:
    """The records of a line whose gathers are measured. Without `placed`, its positions are not believed."""
    geometry, blank = Geometry.of(line.headers), np.full(line.trace_count, np.nan)
    positions, offsets = (station_positions(line)[1], geometry.offset) if placed else (blank, blank)
    sources, slots = geometry.source_x if placed else blank, channels_in_records(line)
    numbers = np.nan_to_num(line.headers.get("record", blank))
    return [
        Record(
            str(line.headers["file"][rows[0]]),
            label,
            int(numbers[rows[0]]) or None if np.ptp(numbers[rows]) == 0 else None,
            float(sources[rows[0]]) if np.ptp(sources[rows]) == 0 else np.nan,
            line.headers["channel"][rows],
            slots[rows],
            positions[rows],
            offsets[rows],
            line.dt,
            line.dt * line.length,
            *one,
        )
        for rows, label, one in zip(line.groups, line.labels, found, strict=True)
    ]
