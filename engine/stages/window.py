"""The `window` stage."""

import math
from dataclasses import replace
from typing import Annotated

from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.stages.traces.display import processed


class Window(Stage):
    """Keep only the samples between two times, both included."""

    name = "window"
    rank = 12

    start: Annotated[float | None, About("First time kept; auto is the record's start", "s")] = None
    end: Annotated[float | None, About("Last time kept; auto is the record's end", "s")] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        first, last = 0, line.length
        if self.start is not None:
            first = max(first, math.ceil((self.start - line.start) / line.dt - 1e-6))
        if self.end is not None:
            last = min(last, math.floor((self.end - line.start) / line.dt + 1e-6) + 1)
        fix = f"Give a start and a later end, in seconds, between {line.start:g} and {line.end:g}."
        require(last - first >= 2, "the window holds no stretch of the record", fix)
        start = line.start + first * line.dt

        def cut(gather: Gather) -> Gather:
            live = None if gather.live is None else gather.live[:, first:last].copy()
            return replace(gather, samples=gather.samples[:, first:last].copy(), start=start, live=live)

        windowed = line.map(cut, start=start, length=last - first)
        return processed(data, windowed, context, f"Window {start:g} to {windowed.end:g} s")
