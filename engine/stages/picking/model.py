"""The first breaks of a line, as they pass from stage to stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Place
from seisdeck.engine.core.stage import TimedOnTraces
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.pick_files import PickList
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes

AUTOMATIC, MANUAL, IMPORTED = "auto", "manual", "file"
_HEADERS = ("file", "channel", "source_x", "receiver_x", "source_z", "receiver_z")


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
        unknown = np.full(line.trace_count, np.nan)
        columns: dict[str, Any] = {name: line.headers.get(name, unknown) for name in _HEADERS}
        return cls(
            **columns,
            times=unknown,
            errors=unknown,
            origins=np.full(line.trace_count, AUTOMATIC, object),
            shots=line.groups,
            labels=line.labels,
            periods=[np.nan] * len(line),
        )

    @classmethod
    def from_lists(cls, lists: dict[str, PickList]) -> "Picks":
        """Picks alone, by the name of their file. Where it names no records, each shot counts as one."""
        parts = [_columns(name, listed) for name, listed in lists.items()]
        columns: dict[str, Any] = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
        shots = [
            rows[np.argsort(columns["receiver_x"][rows], kind="stable")]
            for rows in group_rows(columns["source_x"], columns["file"].astype(str))
        ]
        return cls(
            **columns,
            origins=np.full(len(columns["file"]), IMPORTED, object),
            shots=shots,
            labels=[columns["file"][rows[0]] for rows in shots],
            periods=[np.nan] * len(shots),
        )

    def place(self, row: int) -> Place:
        return Place(str(self.file[row]), int(self.channel[row]))

    def as_list(self) -> PickList:
        rows = np.flatnonzero(np.isfinite(self.times))
        columns = (
            self.source_x,
            self.receiver_x,
            self.times,
            self.errors,
            self.source_z,
            self.receiver_z,
            self.file,
            self.channel,
        )
        return PickList(*(column[rows] for column in columns))


def _columns(name: str, listed: PickList) -> dict[str, Any]:
    columns = {key: getattr(listed, key) for key in (*_HEADERS[2:], "times", "errors")}
    if listed.files is not None and listed.channels is not None:
        return {**columns, "file": listed.files, "channel": listed.channels}
    files = np.array([f"{name} at {x:g}" for x in listed.source_x], object)
    return {**columns, "file": files, "channel": np.unique(listed.receiver_x, return_inverse=True)[1] + 1}
