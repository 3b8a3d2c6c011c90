"""A VSP's traces as one array, by source, level and component."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.stage import Dataset, Lacking
from seisdeck.engine.core.traces import Gather, Line, consecutive_groups, take_rows
from seisdeck.engine.kinds.vsp.model.sections import level_headers, section_label
from seisdeck.engine.kinds.vsp.model.well import Well, well_of
from seisdeck.engine.methods.borehole.blows import subtracted
from seisdeck.engine.methods.signal.quality import DEAD_RATIO


@dataclass(frozen=True)
class Records:
    """All the traces at once, (source, level, component, sample). Those not `alive` are zero.

    A source of opposed blows has their difference, and `sides` has the two as they were recorded.
    """

    samples: Array
    alive: Array
    rows: Array
    line: Line
    sides: Array | None = None

    @classmethod
    def of(cls, line: Line, well: Well) -> "Records":
        """Any repeats still in the line are averaged."""
        return line.remember("records", lambda: cls._gathered(line, well))

    @classmethod
    def _gathered(cls, line: Line, well: Well) -> "Records":
        # The blows from the far side are gathered as one more source.
        far = line.headers["source"][line.headers.get("side", np.zeros(line.trace_count)) < 0]
        shape = len(well.sources) + bool(len(far)), len(well.depths), 3
        samples, counts, rows = (
            np.zeros((*shape, line.length), np.float32),
            np.zeros(shape),
            np.full(shape, -1),
        )
        for gather, numbers in zip(line.stream("reading"), line.groups, strict=True):
            sources = np.where(gather.headers.get("side", 0) < 0, -1, gather.headers["source"])
            at = sources, gather.headers["level"] - 1, gather.headers["component"]
            for trace, *index in zip(gather.samples, *at, strict=True):
                samples[tuple(index)] += trace
            np.add.at(counts, at, gather.samples.any(axis=1))
            rows[tuple(index[::-1] for index in at)] = numbers[::-1]
        swings = np.ptp(samples, axis=-1)
        alive = swings > DEAD_RATIO * (np.median(swings[swings > 0]) if swings.any() else 0)
        samples *= divide(alive, counts).astype(np.float32)[..., None]
        if not len(far):
            return cls(samples, alive, rows, line)
        source, sides = far[0], samples[[far[0], -1]]
        samples[source], alive[source] = subtracted(sides), alive[source] | alive[-1]
        rows[source] = np.where(rows[source] < 0, rows[-1], rows[source])
        return cls(samples[:-1], alive[:-1], rows[:-1], line, sides)

    @property
    def dt(self) -> float:
        return self.line.dt

    def in_samples(self, times: Array) -> Array:
        return (times - self.line.start) / self.line.dt

    def cut(self, start: float, length: float) -> tuple[int, int]:
        """First and last + 1 of the samples nearest a window's ends, both ends included."""
        first = round(float(self.in_samples(np.array(start))))
        return max(0, first), max(0, min(self.line.length, first + round(length / self.dt) + 1))

    def as_line(self, section: Callable[[int, int], Array], well: Well) -> Line:
        """A line whose gathers are `section(source, component)`, (level, sample), computed when asked for."""
        present = (self.rows >= 0).any(axis=1)
        pairs = [(int(source), int(component)) for source, component in np.argwhere(present)]
        rows = np.concatenate(
            [
                np.where(
                    self.rows[source, :, component] >= 0,
                    self.rows[source, :, component],
                    self.rows[source].max(),
                )
                for source, component in pairs
            ]
        )
        count, groups = len(well.depths), consecutive_groups([len(well.depths)] * len(pairs))
        sources, components = np.repeat(pairs, count, axis=0).T
        headers = take_rows(self.line.headers, rows) | level_headers(
            well, np.tile(np.arange(1, count + 1), len(pairs)), sources, components
        )
        if "side" in headers:
            headers["side"] = np.zeros(len(rows), int)

        def make(number: int) -> Gather:
            return Gather(
                np.ascontiguousarray(section(*pairs[number]), np.float32),
                self.dt,
                self.line.start,
                take_rows(headers, groups[number]),
            )

        return Line(
            headers,
            groups,
            [section_label(well, *pair) for pair in pairs],
            self.dt,
            self.line.start,
            self.line.length,
            make,
        )


def three_components(data: Dataset) -> Records:
    records = Records.of(data.traces(), well_of(data))
    if not records.alive.all(axis=2).any():
        raise Lacking(
            "This stage needs three components, and no level has them all",
            "Check data.component_by, or remove the stage.",
        )
    return records
