"""A line's records and stations, each judged beside the others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.quality import shots
from seisdeck.engine.methods.quality.stations import DEAD, NOISY, STATES, WEAK, Judgement, judge_stations
from seisdeck.engine.stages.quality.model import Record, records_of
from seisdeck.engine.stages.traces.station_edits import same_station


@dataclass(frozen=True)
class Station:
    """`x` is NaN without geometry, and `channel` None where the spread rolls.

    Of its `records`, `faulty` show the fault that `verdict` names. `first` is the (record, trace) of one.
    """

    x: float
    channel: int | None
    records: int
    faulty: int
    verdict: str
    first: tuple[int, int]


@dataclass(frozen=True)
class Assessment:
    """At least one record. Each judgement is made when it is first asked for."""

    records: Sequence[Record]
    units: Units
    in_well: bool = False

    @cached_property
    def surface(self) -> bool:
        """Whether these are shots into a spread. In a well or a CDP, neighbours show no shot or wiring."""
        return not self.in_well and not any(re.search(r"(^| )CDP \S+$", one.label) for one in self.records)

    @cached_property
    def placed(self) -> bool:
        return all(np.isfinite(one.positions).all() for one in self.records)

    @cached_property
    def columns(self) -> list[Array]:
        """Each trace's station, numbered from 0 along the line, record by record."""
        own = [one.positions if self.placed else one.slots for one in self.records]
        values, inverse = np.unique(np.concatenate(own), return_inverse=True)
        near, numbers, first = same_station(own), np.zeros(len(values), int), values[0]
        for at, value in enumerate(values[1:].tolist(), 1):
            apart = value - first > near
            numbers[at], first = numbers[at - 1] + apart, value if apart else first
        return np.split(numbers[inverse], np.cumsum([len(one) for one in own])[:-1])

    @cached_property
    def judgement(self) -> Judgement:
        alike = self.placed or not self.in_well
        return judge_stations([one.measures for one in self.records], self.columns, self.surface, alike)

    @cached_property
    def stations(self) -> list[Station]:
        judged, stations = self.judgement, []
        positions = np.concatenate([one.positions for one in self.records])
        slots, states = np.concatenate([one.slots for one in self.records]), np.concatenate(judged.traces)
        firsts = np.cumsum([0, *map(len, self.columns)])
        groups = group_rows(np.concatenate(self.columns))
        fixed = all(np.ptp(slots[rows]) == 0 for rows in groups) and len(set(slots)) == len(groups)
        for number, rows in enumerate(groups):
            row = rows[np.argmax(states[rows] == judged.verdicts[number])]
            record = int(np.searchsorted(firsts, row, "right")) - 1
            stations.append(
                Station(
                    float(np.sort(positions[rows])[len(rows) // 2]) if self.placed else np.nan,
                    int(slots[row]) if fixed else None,
                    int(judged.records[number]),
                    int(judged.faulty[number]),
                    STATES[judged.verdicts[number]],
                    (record, int(row - firsts[record])),
                )
            )
        return stations

    @cached_property
    def usable(self) -> list[Array]:
        """The traces that can speak for their shot."""
        return [~np.isin(states, (DEAD, NOISY, WEAK)) for states in self.judgement.traces]

    @cached_property
    def shots(self) -> list[shots.Shot]:
        measures, offsets = [one.measures for one in self.records], [one.offsets for one in self.records]
        return shots.locate_shots(measures, offsets, self.usable, self.units.metre)

    @cached_property
    def triggers(self) -> tuple[Array, Array]:
        """The seconds to add to each record, or NaN, and which of them are errors beyond doubt."""
        if not self.surface:
            return np.full(len(self.records), np.nan), np.zeros(len(self.records), bool)
        return shots.trigger_shifts(self.shots, np.array([one.dt for one in self.records]))

    @cached_property
    def followed(self) -> list[Array]:
        return [
            shots.followed(one.measures, shot, usable) if self.surface else usable
            for one, shot, usable in zip(self.records, self.shots, self.usable, strict=True)
        ]

    @cached_property
    def shortfalls(self) -> Array:
        return shots.shortfalls([one.measures for one in self.records], self.shots, self.usable)

    def station_name(self, station: Station) -> str:
        where = f"{station.x:z.7g} {self.units.name}"
        if not self.placed:
            return f"channel {station.channel}"
        return where if station.channel is None else f"{where} (channel {station.channel})"


def assess(line: Line, units: Units) -> Assessment:
    """Judge a line of shot records, a gather at a time.

    `stations` has the verdicts, `columns[gather][trace]` each trace's place among them, and
    `judgement.traces[gather][trace]` the state of the trace itself.
    """
    return Assessment(records_of(line), units, "level" in line.headers)
