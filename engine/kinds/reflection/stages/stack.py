"""The reflection `stack` stage."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, join, numbered, take_rows
from seisdeck.engine.kinds.reflection import checks
from seisdeck.engine.kinds.reflection.loading.midpoints import as_midpoints, cdp_numbers, folds
from seisdeck.engine.kinds.reflection.loading.section import TRACES_PER_PAGE
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.final_datum import at_final_datum, with_final_velocities
from seisdeck.engine.kinds.reflection.stages.stack_check import failed_stack
from seisdeck.engine.kinds.reflection.stages.stack_headers import positions, with_stored
from seisdeck.engine.kinds.reflection.views.section_panel import SectionViews
from seisdeck.engine.kinds.reflection.views.stack_panels import StackViews
from seisdeck.engine.methods.imaging.stacking import (
    ITERATIVE,
    WINDOWED,
    Method,
    apply_stack,
    bounds_of_gathers,
    equalised,
    iterative_bounds,
)
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.traces.display import some_traces


class Stack(Stage):
    """Stack each CMP gather into one trace.

    The iterative stack (Naess 1979; Yen 1984) clips each sample to the mean of its own sign, again
    and again, so what only some traces hold is suppressed. One iteration is the mean; 3 or 4 suit
    field data, 5 or 6 synthetics. It does not preserve amplitudes. Muted and dead samples do not count.
    Input that is already NMO-corrected needs no nmo stage.
    """

    name = "stack"
    rank = 80

    method: Annotated[Method, About("How to combine the traces")] = "iterative"
    iterations: Annotated[int, About("For iterative and single-trace", least=1, most=100)] = 4
    window: Annotated[
        float | None, About("For windowed-diversity and coherence; auto is 3 dominant periods", "s", 0)
    ] = None
    equalise: Annotated[bool, About("First divide out each trace's signal scale")] = False
    output: Annotated[
        Literal["stack", "gather"], About("Pass on the stack, or each gather clipped to its bounds")
    ] = "stack"

    def run(self, data: Dataset, context: Context) -> Result:
        (line, findings), units = as_midpoints(data.traces(), context.units), context.units
        require(
            self.output == "stack" or self.method in ITERATIVE,
            "only the iterative stack gives a clipped gather",
            "Change method or output.",
        )
        clips = self.method in ITERATIVE and self.iterations > 1
        findings = [*findings, *checks.before_stacking(line, context.before, clips)]
        findings += failed_stack(line, data, context)
        stacked = at_final_datum(self._stacked_line(line), line)
        data = with_final_velocities(data, line) if self.output == "stack" else data
        views = StackViews(line, self.method, self.iterations, partial(self._trace, line), units)
        title = f"Stacked section, {views.said}"
        section = SectionViews(stacked, title, units, data.get(VelocityField))
        panels = views.panels(section.panel(), self._clipped)
        return Result(
            data.with_line(stacked if self.output == "stack" else line.map(self._clipped, per_trace=False)),
            panels,
            findings,
            answer=section.answer,
        )

    def _trace(self, line: Line, gather: Gather, method: Method, iterations: int) -> Array:
        window = 0
        if method in WINDOWED:
            cycle = line.remember(
                "cycle", lambda: 1 / dominant_frequency(some_traces(line[int(folds(line).argmax())]), 1.0)
            )
            window = max(1, round(self.window / line.dt if self.window else 3 * cycle))
        offsets = gather.headers["offset"]
        return apply_stack(gather.samples, method, iterations, gather.live, offsets, window, self.equalise)

    def _traces(self, line: Line, batch: Gather, ends: Array) -> tuple[Array, Array]:
        """The stack of each gather in a batch, and where it is live. The gathers stop at rows `ends`."""
        if self.method == "iterative" and not self.equalise:
            found = bounds_of_gathers(batch.samples, ends, self.iterations, batch.live)
            return found[:, 0] + found[:, 1], found[:, 2] > 0
        live, offsets = batch.live_mask, batch.headers["offset"]
        gathers = [
            Gather(batch.samples[rows], line.dt, line.start, {"offset": offsets[rows]}, live[rows])
            for rows in map(slice, [0, *ends], ends)
        ]
        samples = np.array([self._trace(line, gather, self.method, self.iterations) for gather in gathers])
        return samples, np.array([gather.live_mask.any(axis=0) for gather in gathers])

    def _clipped(self, gather: Gather) -> Gather:
        samples = equalised(gather.samples, gather.live_mask) if self.equalise else gather.samples
        upper, lower = iterative_bounds(samples, self.iterations, gather.live)
        return gather.with_samples(np.clip(samples, lower, upper))

    def _stacked_line(self, line: Line) -> Line:
        """The stacked traces, a hundred to a gather, so that later stages see a section."""
        cdps = cdp_numbers(line)
        headers = numbered(len(line), "stack", cdp=cdps, fold=folds(line), offset=np.zeros(len(line)))
        headers |= positions(line)
        groups = np.split(np.arange(len(line)), range(TRACES_PER_PAGE, len(line), TRACES_PER_PAGE))

        def stack(numbers: Sequence[int]) -> Gather:
            batch, ends = line.batch(numbers), np.cumsum(headers["fold"][numbers])
            samples, live = self._traces(line, batch, ends)
            own = with_stored(take_rows(headers, np.array(numbers)), batch.headers, np.r_[0, ends[:-1]])
            return Gather(samples, line.dt, line.start, own, live)

        def make(page: int) -> Gather:
            batches = line.batches(groups[page].tolist())
            return join(list(each(lambda at: stack(batches[at]), len(batches), "stacking")))

        labels = [f"CDP {cdps[rows[0]]}-{cdps[rows[-1]]}" for rows in groups]
        return Line(headers, groups, labels, line.dt, line.start, line.length, make)
