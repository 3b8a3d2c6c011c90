"""The `sort` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.reflection.loading.midpoints import as_midpoints, cdp_numbers, folds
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
        cdps, fold = cdp_numbers(line), folds(line)
        labels = [f"CDP {cdp}  fold {count}" for cdp, count in zip(cdps.tolist(), fold.tolist(), strict=True)]
        chart = Chart(
            "Fold",
            "CDP",
            "traces",
            [Series("", cdps, fold, "line" if len(line) > 1 else "points", ".", labels=labels)],
            y_limits=(0, None),
        )
        if fold.min() < fold.max():
            message = f"The fold is uneven: from {fold.min()} to {fold.max()}, median {np.median(fold):g}"
            findings = [
                *findings,
                Finding("info", message, "Low-fold gathers stack with more noise.", Place(panel="fold")),
            ]
        return Result(
            data.with_line(line),
            [traces_panel(line, context.units, "Gather"), fixed("fold", chart)],
            findings,
        )
