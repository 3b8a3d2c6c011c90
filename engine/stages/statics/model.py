"""The stations of a line, and the delays that have been taken off its traces.

Delays are seconds, positive for a late arrival. They travel in three trace headers, so they survive sorting:
`source_delay` and `receiver_delay` are the totals down to the datum. `floating_delay` is the smooth part of
their sum, which stays in the traces until they are stacked.
"""

from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.stage import Lacking
from seisdeck.engine.core.traces import Gather, Headers, Line
from seisdeck.engine.stages.traces.shifting import delay_gather

ROLES = ("source", "receiver")
HEADERS = ("source_delay", "receiver_delay", "floating_delay")
# Positions closer than this share of the geophone spacing are one station.
_SAME_STATION = 0.2
# Record numbers that leave fewer traces than this to a shot do not number shots.
_FEWEST_IN_A_RECORD = 4


@dataclass(frozen=True)
class LineStations:
    """Sources and then receivers, each in order along the line.

    `of_traces` is (2, trace): the numbers of each trace's source and receiver. `first` is a trace of each
    station. A shot that is repeated is a source of its own, since its trigger may differ.
    """

    x: Array
    is_source: Array
    of_traces: Array
    first: Array
    spacing: float
    reach: float
    """The longest offset."""

    @classmethod
    def on(cls, line: Line) -> "LineStations":
        return line.remember("stations", lambda: cls._found(line.headers))

    @classmethod
    def _found(cls, headers: Headers) -> "LineStations":
        geometry = Geometry.of(headers)
        advice = "Give the geometry, or turn this stage off."
        if not geometry.has_positions or np.isnan(geometry.midpoint_x).all():
            raise Lacking("Statics need the positions of sources and receivers, and there are none", advice)
        # A trace whose header is garbled goes with the trace before it.
        known = np.isfinite(geometry.midpoint_x)
        last = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
        source_x, receiver_x = geometry.source_x[last], geometry.receiver_x[last]
        gaps = np.diff(np.unique(receiver_x[source_x == np.quantile(source_x, 0.5, method="nearest")]))
        if len(gaps) == 0:
            raise Lacking("Statics need several traces from each shot, and there is only one", advice)
        spacing = float(np.median(gaps))
        places, geophones = (_clustered(x, _SAME_STATION * spacing) for x in (source_x, receiver_x))
        files = np.unique(headers["file"].astype(str), return_inverse=True)[1]
        shots = group_rows(places, files, np.nan_to_num(headers.get("record", places)))
        if np.median([len(rows) for rows in shots]) < _FEWEST_IN_A_RECORD:
            shots = group_rows(places)
        members = [*shots, *group_rows(geophones)]
        is_source, of_traces = np.arange(len(members)) < len(shots), np.zeros((2, len(known)), np.int32)
        for number, rows in enumerate(members):
            of_traces[int(not is_source[number]), rows] = number
        first = np.array([rows[0] for rows in members])
        x = np.where(is_source, source_x[first], receiver_x[first])
        return cls(x, is_source, of_traces, first, spacing, float(np.nanmax(np.abs(geometry.offset))))

    def values(self, of_sources: Array, of_receivers: Array) -> Array:
        """One value for each station, from two trace headers."""
        return np.where(self.is_source, of_sources[self.first], of_receivers[self.first])

    def delays(self, headers: Headers) -> Array:
        """The total delay of each station, from the headers of a `corrected` line."""
        return self.values(headers[HEADERS[0]], headers[HEADERS[1]])

    def counts(self, traces: Array | None = None) -> Array:
        """How many traces each station has, or how many of those flagged."""
        own = self.of_traces if traces is None else self.of_traces[:, traces]
        return np.bincount(own.ravel(), minlength=len(self.x))

    def name(self, station: int) -> str:
        return f"{ROLES[not self.is_source[station]]} at {self.x[station]:g}"


def corrected(line: Line, stations: LineStations, delays: Array, floating: Array | float = 0.0) -> Line:
    """The line less a further delay for each station, but for each trace's `floating` part."""
    added = (*delays[stations.of_traces], np.broadcast_to(floating, line.trace_count))
    totals = {name: line.headers.get(name, 0.0) + more for name, more in zip(HEADERS, added, strict=True)}

    def move(gather: Gather) -> Gather:
        headers = dict(gather.headers)
        return delay_gather(replace(gather, headers=headers), headers.pop("static"))

    moved = line.with_headers(**totals, static=added[2] - added[0] - added[1]).map(move)
    return replace(moved, headers={**line.headers, **totals}).retimed()


def _clustered(x: Array, apart: float) -> Array:
    """A number for each position, shared by those within `apart` of one another."""
    values, inverse = np.unique(x, return_inverse=True)
    numbers = np.r_[0, np.cumsum(np.diff(values) > apart)]
    # Where the spread never stands twice in one place, neighbours chain up; then bins are the stations.
    if np.bincount(numbers, np.r_[0, np.diff(values) * (np.diff(numbers) == 0)]).max() > 4 * apart:
        numbers = np.rint((values - values[0]) / (2.5 * apart)).astype(int)
    return np.asarray(numbers[inverse])
