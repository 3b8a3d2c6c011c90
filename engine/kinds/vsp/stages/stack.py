"""The VSP `stack` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import in_sections, repeats_in, well_of, with_same_levels
from seisdeck.engine.methods.borehole.repeats import unlike_repeats
from seisdeck.engine.methods.imaging.stacking import Method, stack_traces
from seisdeck.engine.stages.traces.display import spectrum_panel, traces_panel


class Stack(Stage):
    """Stack the repeats of each source, level and component.

    Any reflection stack method serves, but only the mean is sure to keep the ratios between
    components, on which angles depend. Of three or more repeats, one that is far from their median
    is left out as a bad sweep. Opposed blows are stacked apart, and subtracted later.
    """

    name = "stack"
    rank = 24

    method: Annotated[Method, About("How to combine the repeats")] = "mean"
    iterations: Annotated[int, About("For iterative and single-trace", least=1, most=100)] = 4
    reject: Annotated[
        float, About("Leave out a repeat this many times as far off as is usual; 0 for none", least=0)
    ] = 5.0

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()

        def stack(number: int) -> Gather:
            gather = line[number]
            sets = repeats_in(gather.headers)
            samples = np.array([self._stacked(gather.take(rows), context) for rows in sets])
            return replace(gather.take(np.array([rows[0] for rows in sets])), samples=samples, live=None)

        stacked = in_sections(Line.of(list(each(stack, len(line), "stacking")), line.labels), well_of(data))
        return Result(
            with_same_levels(data, stacked),
            [
                traces_panel(stacked, context.units, "Stacked", printed=True, keyed=False),
                spectrum_panel({"": stacked}),
            ],
        )

    def _stacked(self, repeats: Gather, context: Context) -> Array:
        live = repeats.live_mask.copy()
        for row in where(unlike_repeats(repeats.samples, self.reject)) if self.reject else ():
            live[row] = False
            context.remark(checks.bad_repeat(repeats.place(row)))
        return stack_traces(repeats.samples, self.method, self.iterations, live=live)
