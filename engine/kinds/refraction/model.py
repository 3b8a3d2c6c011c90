"""Picks and branches, as they pass from stage to stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Place
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.pick_files import PickList

AUTOMATIC, MANUAL, IMPORTED = "auto", "manual", "file"
_HEADERS = ("file", "channel", "source_x", "receiver_x", "source_z", "receiver_z")


@dataclass(frozen=True)
class Side:
    """The traces on one side of a shot: `rows` of the picks, nearest first. Forward is toward +x."""

    shot: int
    direction: int
    source_x: float
    rows: Array
    distances: Array

    @property
    def name(self) -> str:
        return "forward" if self.direction > 0 else "reverse"


@dataclass(frozen=True)
class Picks:
    """One element for each trace, picked or not, in the line's order. Times are seconds; NaN is none.

    `shots` are the rows of each shot, `labels` their names, `periods` their dominant periods,
    and `swings` the signs of their first motion.
    """

    file: Array
    channel: Array
    source_x: Array
    receiver_x: Array
    source_z: Array
    receiver_z: Array
    times: Array
    errors: Array
    origins: Array
    shots: Sequence[Array]
    labels: Sequence[str]
    periods: Sequence[float]
    swings: Sequence[int] = ()

    @classmethod
    def none_on(cls, line: Line) -> "Picks":
        unknown = np.full(line.trace_count, np.nan)
        file, channel, source_x, receiver_x, source_z, receiver_z = (
            line.headers.get(name, unknown) for name in _HEADERS
        )
        origins, periods = np.full(line.trace_count, AUTOMATIC, object), [np.nan] * len(line)
        return cls(
            file,
            channel,
            source_x,
            receiver_x,
            source_z,
            receiver_z,
            unknown,
            unknown,
            origins,
            line.groups,
            line.labels,
            periods,
        )

    @classmethod
    def from_lists(cls, lists: dict[str, PickList]) -> "Picks":
        """Picks alone, by the name of their file. Where it names no records, each shot counts as one."""
        parts = []
        for name, one in lists.items():
            files = (
                np.array([f"{name} at {x:g}" for x in one.source_x], object)
                if one.files is None
                else one.files
            )
            channels = (
                np.unique(one.receiver_x, return_inverse=True)[1] + 1
                if one.channels is None
                else one.channels
            )
            parts.append(
                (
                    files,
                    channels,
                    one.source_x,
                    one.receiver_x,
                    one.source_z,
                    one.receiver_z,
                    one.times,
                    one.errors,
                )
            )
        file, channel, source_x, receiver_x, source_z, receiver_z, times, errors = map(
            np.concatenate, zip(*parts, strict=True)
        )
        shots = [
            rows[np.argsort(receiver_x[rows], kind="stable")]
            for rows in group_rows(source_x, file.astype(str))
        ]
        origins, labels = np.full(len(file), IMPORTED, object), [file[rows[0]] for rows in shots]
        return cls(
            file,
            channel,
            source_x,
            receiver_x,
            source_z,
            receiver_z,
            times,
            errors,
            origins,
            shots,
            labels,
            [np.nan] * len(shots),
        )

    @cached_property
    def distances(self) -> Array:
        """From shot to geophone in a straight line, with their elevations if known."""
        return np.hypot(self.receiver_x - self.source_x, np.nan_to_num(self.receiver_z - self.source_z))

    @cached_property
    def sides(self) -> list[Side]:
        sides = []
        for shot, rows in enumerate(self.shots):
            for direction in (-1, 1):
                own = rows[direction * (self.receiver_x[rows] - self.source_x[rows]) > 0]
                own = own[np.argsort(self.distances[own], kind="stable")]
                if len(own):
                    sides.append(
                        Side(shot, direction, float(self.source_x[own[0]]), own, self.distances[own])
                    )
        return sides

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


@dataclass(frozen=True)
class Arrival:
    """t = intercept + slowness·distance, with standard errors, on traces `first` to `last` - 1 of a side."""

    first: int
    last: int
    slowness: float
    intercept: float
    slowness_error: float
    intercept_error: float
    method: str = "picks"
    coherence: float = np.nan
    period: float = np.nan

    def times(self, distances: Array | float) -> Array:
        return np.asarray(self.intercept + self.slowness * distances)


@dataclass(frozen=True)
class Branch:
    """An arrival that has been put down to a layer: the direct wave is layer 1."""

    side: Side
    layer: int
    arrival: Arrival

    @property
    def rows(self) -> Array:
        return self.side.rows[self.arrival.first : self.arrival.last]

    @property
    def distances(self) -> Array:
        return self.side.distances[self.arrival.first : self.arrival.last]


@dataclass(frozen=True)
class Branches:
    """Every branch of a line, with the picks whose rows they refer to. The user may have `divided` them."""

    picks: Picks
    branches: Sequence[Branch]
    divided: bool = False
