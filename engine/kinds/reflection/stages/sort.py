"""The `sort` stage."""

from typing import Annotated

from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.kinds.reflection import checks
from seisdeck.engine.kinds.reflection.loading.midpoints import as_midpoints, cdp_numbers, folds
from seisdeck.engine.kinds.reflection.views.charts import fold_chart
from seisdeck.engine.stages.traces.display import traces_panel


class Sort(Stage):
    """Sort the traces into CMP gathers, and chart the fold.

    It uses the CDP headers if there are any, and otherwise bins the midpoints. Only the header
    index is sorted, so a line of any length sorts at once. Without this stage, velan and stack sort
    in the same way for themselves.
    """

    name = "sort"
    rank = 40

    bin: Annotated[
        float | None,
        About("Bin the midpoints this wide; auto is the headers, or half the geophone spacing", "length", 0),
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, findings = as_midpoints(data.traces(), context.units, self.bin)
        chart = fold_chart(cdp_numbers(line), folds(line))
        panels = [traces_panel(line, context.units, "Gather"), fixed("fold", chart)]
        return Result(data.with_line(line), panels, [*findings, *checks.uneven_fold(folds(line))])
