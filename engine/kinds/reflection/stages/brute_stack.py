"""Quick stacks of a stretch of line, to show what a correction has done."""

from contextlib import suppress

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Stage
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.views import Section
from seisdeck.engine.kinds.reflection.loading.midpoints import as_midpoints, cdp_numbers
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.final_datum import mean_delays
from seisdeck.engine.kinds.reflection.stages.ground_roll import RemoveGroundRoll
from seisdeck.engine.kinds.reflection.stages.velan import Velan
from seisdeck.engine.methods.imaging.stacking import apply_stack
from seisdeck.engine.methods.signal.shifts import delay
from seisdeck.engine.stages.gain import Gain
from seisdeck.engine.stages.mute import Mute
from seisdeck.engine.stages.velocities.gathers import without_moveout

# NMO stretches a static along with the wavelet, so the mute is tighter than for a final stack.
_STRETCH = 1.35
_CDPS_PER_PAGE = 400
# Raw shots have no velocities yet. This many analyses are enough for a look.
_QUICK_ANALYSES = 5


def flattened(gather: Gather, field: VelocityField | None) -> Gather:
    """A CMP gather after NMO. With no `field` it is flat already; with no picks it is all muted."""
    if field is None:
        return gather
    velocities = field.at(int(gather.headers["cdp"][0]), gather.times)
    if velocities is None:
        return gather.muted(np.zeros(1, bool))
    return without_moveout(gather, velocities, _STRETCH)


def comparison_panel(
    before: Line, after: Line, field: VelocityField | None, context: Context, is_flat: bool = False
) -> Panel:
    """Mean stacks before and after, at the same velocities, on pages that follow one another.

    Lines that are not flat and have no `field` are raw shots, which get a quick processing of their own.
    """
    cdps = cdp_numbers(as_midpoints(after, context.units)[0])
    spans = [range(at, min(at + _CDPS_PER_PAGE, len(cdps))) for at in range(0, len(cdps), _CDPS_PER_PAGE)]
    pages = [f"CDP {cdps[one[0]]}-{cdps[one[-1]]} {when}" for one in spans for when in ("before", "after")]

    def build(page: int) -> Section:
        span, line, velocities = spans[page // 2], (before, after)[page % 2], field
        if field is None and not is_flat:
            velocities = _quickly_processed(after, context).get(VelocityField)
            line = _quickly_processed(line, context).traces()
        gathers = as_midpoints(line, context.units)[0]

        def stack(at: int) -> Array:
            gather = flattened(gathers[span[at]], velocities)
            return apply_stack(gather.samples, "mean", 1, gather.live, gather.headers["offset"], 0)

        traces = np.array(list(each(stack, len(span), "stacking")))
        if "floating_delay" in gathers.headers:
            traces = delay(traces, -mean_delays(gathers)["floating_delay"][span] / line.dt)
        return Section(
            f"Brute stack: {pages[page]}", traces, line.start, line.dt, cdps[span], "CDP", scaling="true"
        )

    return Panel("before and after", build, pages)


def _quickly_processed(line: Line, context: Context) -> Dataset:
    def process() -> Dataset:
        data, every = Dataset(line), len(as_midpoints(line, context.units)[0]) // (_QUICK_ANALYSES + 1)
        cleaning: list[Stage] = [Gain(method="median"), RemoveGroundRoll(), Mute(follow="line")]
        for stage in cleaning:
            with suppress(Lacking, SeisdeckError):  # a look is worth having without it
                data = stage.run(data, Context(context.units)).data
        return Velan(every=max(1, every), supergather=0).run(data, Context(context.units)).data

    return line.remember("quickly processed", process)
