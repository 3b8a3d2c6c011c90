"""The `mute` stage."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.methods.picking.onsets import rough_onsets
from seisdeck.engine.methods.signal.fk import ramp
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.traces.display import processed
from seisdeck.engine.stages.traces.sampling import distances_of, first_arrivals, unscaled

# Periods of the first arrivals: from their onset to the end of the mute, and the ramp after that.
_BEHIND, _RAMP = 1.5, 0.5


class Mute(Stage):
    """Mute everything above a line of time against offset.

    Muted samples are left out of stacks and semblance. Without `times`, the line runs two cycles
    behind the first arrivals of the fullest gather. With `follow = "line"` it bends with first breaks
    picked on shots all along the line. Past the listed offsets it keeps its last time.
    """

    name = "mute"
    rank = 35

    offsets: Annotated[
        tuple[float, ...], About("Distances from the shot, increasing", "length", least=0)
    ] = ()
    times: Annotated[tuple[float, ...], About("The mute's time at each of those", "s")] = ()
    taper: Annotated[float, About("Length of the ramp after the mute", "s", least=0)] = 0.0
    follow: Annotated[Literal["gather", "line"], About("Without times: whose first arrivals to follow")] = (
        "gather"
    )

    def run(self, data: Dataset, context: Context) -> Result:
        line, findings = data.traces(), []
        offsets, times = self.offsets or (0.0,) * (len(self.times) == 1), self.times
        require(
            len(offsets) == len(times), "offsets and times differ in number", "Give one time for each offset."
        )
        require((np.diff(offsets) > 0).all(), "the offsets are out of order", "List them from near to far.")
        require(
            min(times, default=line.start) < line.end,
            "the mute covers the whole record",
            "Give times in seconds.",
        )
        taper = self.taper
        if not times and self.follow == "line":
            if (arrivals := first_arrivals(unscaled(data))) is None:
                raise Lacking("There are no first breaks to mute behind", "Set offsets and times.")
            offsets, times = tuple(arrivals.distances), tuple(arrivals.times + _BEHIND * arrivals.period)
            taper = taper or _RAMP * arrivals.period
            message = (
                f"The mute follows the first breaks, from {times[0]:.3g} s at the shot to "
                f"{times[-1]:.3g} s at {offsets[-1]:.4g} {context.units.name}"
            )
            findings.append(Finding("info", message, "Set offsets and times to override it."))
        elif not times:
            offsets, times = _behind_first_arrivals(line)
            message = (
                f"From the first arrivals, the mute runs from {times[0]:.3g} s at the shot to "
                f"{times[1]:.3g} s at {offsets[1]:g} {context.units.name}"
            )
            findings.append(Finding("info", message, "Set offsets and times to override it."))

        def apply(gather: Gather) -> Gather:
            ages = gather.times - np.interp(distances_of(gather), offsets, times)[:, None]
            if taper:
                gather = replace(gather, samples=gather.samples * ramp(ages, 0, taper).astype(np.float32))
            return gather.muted(ages >= -1e-9)

        return processed(data, line.map(apply), context, "Muted", findings)


def _behind_first_arrivals(line: Line) -> tuple[tuple[float, ...], tuple[float, ...]]:
    gather = line[int(np.argmax([len(rows) for rows in line.groups]))]
    distances = distances_of(gather)
    require(
        np.ptp(distances) > 0, "the traces have no offsets to mute by", "Give geometry, or a single time."
    )
    cycle = 1 / dominant_frequency(gather.samples, 1.0)
    onsets = gather.start + gather.dt * (rough_onsets(gather.samples, cycle, gather.sample_at(0)) + 2 * cycle)
    halves = np.array_split(np.argsort(distances), 2)
    (near, far), (early, late) = (
        [np.median(values[half]) for half in halves] for values in (distances, onsets)
    )
    slope, longest = (late - early) / ((far - near) or 1), float(np.nanmax(np.abs(line.headers["offset"])))
    return (0.0, longest), (float(early - slope * near), float(early + slope * (longest - near)))
