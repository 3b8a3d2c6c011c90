"""A bounded sample of a line's shots, and what it says of their first arrivals.

Defaults come from here, so that a long line costs no more to measure than a short one.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, robust_deviation
from seisdeck.engine.core.stage import Dataset
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.methods.picking.first_breaks import pick_first_breaks
from seisdeck.engine.methods.picking.typical import typical_times
from seisdeck.engine.methods.signal.ground_roll import GroundRoll, Shot, find_ground_roll

# Shots, traces of each, and samples in all: enough for a median, in a few tenths of a second.
_SHOTS, _TRACES, _SAMPLES = 7, 120, 1_500_000


@dataclass(frozen=True)
class Unscaled:
    """The traces before any gain, on which first arrivals still stand out."""

    line: Line


@dataclass(frozen=True)
class Arrivals:
    """Typical first-break `times` at increasing `distances`. The other fields are seconds too.

    `scatter` is that of the arrivals from trace to trace, which only statics cause. `misfit` is that of the
    picks about the typical times, so it also holds the shots' statics and any change of refractor.
    """

    distances: Array
    times: Array
    period: float
    scatter: float
    misfit: float

    def at(self, distances: Array) -> Array:
        return np.interp(distances, self.distances, self.times)


def unscaled(data: Dataset) -> Line:
    """The traces before gain, if no stage has moved their arrivals since; or else as they are."""
    line, earlier = data.traces(), data.get(Unscaled)
    return earlier.line if earlier and earlier.line.timing is line.timing else line


def distances_of(traces: Gather | Line) -> Array:
    return np.abs(np.nan_to_num(traces.headers.get("offset", np.zeros(len(traces.headers["channel"])))))


def some_shots(line: Line) -> list[Gather]:
    """A few gathers from along the line, with their live traces only. Large ones are thinned."""

    def sample() -> list[Gather]:
        size = min(_TRACES, line.trace_count // len(line)) * line.length
        count = min(len(line), _SHOTS, max(3, _SAMPLES // size))
        shots = []
        for number in ((np.arange(count) + 0.5) * len(line) / count).astype(int).tolist():
            gather = line[number]
            if len(rows := np.flatnonzero(gather.samples.any(axis=1))):
                shots.append(gather.take(rows[:: -(-len(rows) // _TRACES)]))
        return shots

    return line.remember("some shots", sample)


def first_arrivals(line: Line) -> Arrivals | None:
    """From the shot to the line's longest offset. None if there are no offsets, or too few picks."""
    return line.remember("first arrivals", lambda: _first_arrivals(line))


def ground_roll_of(line: Line, arrivals: Arrivals) -> GroundRoll | None:
    """The ground roll behind the line's `first_arrivals`, or None if none stands out."""

    def find() -> GroundRoll | None:
        shots = [(one.samples, distances_of(one)) for one in some_shots(line)]
        timed = [Shot(samples, distances, arrivals.at(distances)) for samples, distances in shots]
        return find_ground_roll(timed, line.dt, line.start, arrivals.period)

    return line.remember("ground roll", find)


def _first_arrivals(line: Line) -> Arrivals | None:
    shots = [shot for shot in some_shots(line) if np.ptp(distances_of(shot)) > 0]
    if not shots:
        return None
    picks = [
        pick_first_breaks(one.samples, np.nan_to_num(one.headers["offset"]), one.dt, one.start)
        for one in shots
    ]
    distances = np.concatenate([distances_of(shot) for shot in shots])
    times = np.concatenate([one.times for one in picks])
    curve = typical_times(distances, times, distances_of(line).max())
    if curve is None:
        return None
    period, scatter = np.median([(one.period, one.statics) for one in picks], axis=0).tolist()
    misfit = robust_deviation((times - np.interp(distances, *curve))[np.isfinite(times)])
    return Arrivals(*curve, period, scatter, misfit)
