"""The chart of a line's fold."""

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Chart, Series


def fold_chart(cdps: Array, fold: Array) -> Chart:
    labels = [f"CDP {cdp}  fold {count}" for cdp, count in zip(cdps.tolist(), fold.tolist(), strict=True)]
    series = Series("", cdps, fold, "line" if len(cdps) > 1 else "points", ".", labels=labels)
    return Chart("Fold", "CDP", "traces", [series], y_limits=(0, None))
