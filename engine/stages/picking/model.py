"""The first breaks of a line, as they pass from stage to stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Place
from seisdeck.engine.core.geometry.stations import Geometry, Stations
from seisdeck.engine.core.stage import TimedOnTraces
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.pick_files import PickList
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes

AUTOMATIC, MANUAL, IMPORTED = "auto", "manual", "file"


@dataclass(frozen=True, kw_only=True)
class Picks(TravelTimes, TimedOnTraces):
    """Travel times in the line's order, with the trace that each belongs to and its origin.

    `labels` name the shots, and `swings` are the signs of their first motion.
    """

    file: Array
    channel: Array
    origins: Array
    labels: Sequence[str]
    swings: Sequence[int] = ()

    @classmethod
    def none_on(cls, line: Line) -> "Picks":
        return cls(
            **_placed(Geometry.of(line.headers)),
            file=line.headers["file"],
            channel=line.headers["channel"],
            times=np.full(line.trace_count, np.nan),
            errors=np.full(line.trace_count, np.nan),
            origins=np.full(line.trace_count, AUTOMATIC, object),
            shots=line.groups,
            labels=line.labels,
            periods=[np.nan] * len(line),
        )

    @classmethod
    def from_lists(cls, lists: dict[str, PickList], geometry: Geometry) -> "Picks":
        """Picks alone, by the name of their file, and the geometry of them all.

        Where a file names no records, each shot counts as one.
        """
        parts = [_columns(name, listed) for name, listed in lists.items()]
        columns: dict[str, Any] = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
        labels, receivers = columns.pop("label"), geometry.receiver_x
        shots = [
            rows[np.argsort(receivers[rows], kind="stable")]
            for rows in group_rows(geometry.source_x, columns["file"].astype(str))
        ]
        return cls(
            **columns,
            **_placed(geometry),
            origins=np.full(len(labels), IMPORTED, object),
            shots=shots,
            labels=[labels[rows[0]] for rows in shots],
            periods=[np.nan] * len(shots),
        )

    def place(self, row: int) -> Place:
        return Place(str(self.file[row]), int(self.channel[row]))

    def as_list(self) -> PickList:
        """The picked rows, on the line. A shot off it is put as far to one side as keeps its distance."""
        aside = np.sqrt(np.maximum(self.horizontal**2 - (self.receiver_x - self.source_x) ** 2, 0))
        geometry = Geometry.between(
            Stations(self.source_x, np.round(aside, 3), self.source_z),
            Stations.on_line(self.receiver_x, self.receiver_z),
        )
        rows = np.flatnonzero(np.isfinite(self.times))
        return PickList(
            geometry.take(rows), self.times[rows], self.errors[rows], self.file[rows], self.channel[rows]
        )


def _placed(geometry: Geometry) -> dict[str, Any]:
    return {
        "source_x": geometry.source_x,
        "receiver_x": geometry.receiver_x,
        "source_z": geometry.source.z,
        "receiver_z": geometry.receiver.z,
        "offsets": geometry.offset,
    }


def _columns(name: str, listed: PickList) -> dict[str, Any]:
    columns = {"times": listed.times, "errors": listed.errors}
    if listed.numbers is None:
        return {**columns, "file": listed.files, "channel": listed.channels, "label": listed.files}
    positions = listed.geometry.source_x, listed.geometry.receiver_x
    # On a line that runs north, x alone does not tell the stations apart.
    shots, geophones = (
        numbers if len(np.unique(numbers)) >= len(np.unique(along)) else along
        for numbers, along in zip(listed.numbers, positions, strict=True)
    )
    files, labels = (np.array([f"{name} at {x:g}" for x in one], object) for one in (shots, positions[0]))
    if len(set(files)) < len(set(labels)):
        files = labels
    return {
        **columns,
        "file": files,
        "channel": np.unique(geophones, return_inverse=True)[1] + 1,
        "label": labels,
    }
