"""The `static` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.stages.traces.display import processed
from seisdeck.engine.stages.traces.shifting import delay_gather


class Static(Stage):
    """Shift traces in time: all alike, by channel, or to an elevation datum.

    The shifts add up, and a positive one makes arrivals later. The datum correction is
    (2·datum − source elevation − receiver elevation)/velocity, from the trace headers.
    """

    name = "static"
    rank = 14

    shift: Annotated[float, About("Shift of every trace", "s")] = 0.0
    channels: Annotated[tuple[int, ...], About("Channels with a shift of their own", least=1)] = ()
    shifts: Annotated[tuple[float, ...], About("The shift of each of those channels", "s")] = ()
    datum: Annotated[float | None, About("Elevation to correct to; auto is no correction", "length")] = None
    velocity: Annotated[float | None, About("Velocity down or up to the datum", "length/s", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        require(
            len(self.channels) == len(self.shifts),
            "channels and shifts differ in number",
            "Give one shift for each.",
        )
        fix = "Give it in seconds, not milliseconds."
        longest = max(map(abs, (self.shift, *self.shifts)))
        require(longest < line.end - line.start, f"a shift of {longest:g} s is longer than the record", fix)
        if self.datum is not None:
            require(self.velocity, "a datum needs a velocity", "Set velocity.")
            geometry = Geometry.of(line.headers)
            heights = [np.nan_to_num(one.z) for one in (geometry.source, geometry.receiver)]
            require(
                all(map(np.any, heights)), "the headers lack source or receiver elevations", "Remove datum."
            )

        def move(gather: Gather) -> Gather:
            seconds = np.full(len(gather), self.shift)
            for channel, shift in zip(self.channels, self.shifts, strict=True):
                seconds[gather.headers["channel"] == channel] += shift
            if self.datum is not None and self.velocity:
                own = Geometry.of(gather.headers)
                heights = np.nan_to_num(own.source.z + own.receiver.z, nan=2 * self.datum)
                seconds += (2 * self.datum - heights) / self.velocity
            return delay_gather(gather, seconds)

        return processed(data, line.map(move).retimed(), context, "Shifted")
