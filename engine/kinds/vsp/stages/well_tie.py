"""The part of the `velocity` stage that ties the well: the logs' views, the drift and the exports."""

from dataclasses import replace

from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.stage import Result
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Curves, arrivals_of, well_of
from seisdeck.engine.kinds.vsp.model.logs import Logs
from seisdeck.engine.kinds.vsp.stages.calibration import calibrate
from seisdeck.engine.kinds.vsp.views.exports import sonic_exports, time_depth_exports
from seisdeck.engine.kinds.vsp.views.sonic import drift_chart, drift_table, sonic_chart


def with_well_tie(result: Result, curves: Curves, intervals: Table, units: Units) -> Result:
    logs, first = result.data.get(Logs), arrivals_of(result.data).compressional or ""
    wave = first if first in curves else next(iter(curves))
    made, findings = calibrate(logs, curves.get(first), units) if logs else (None, [])
    table, panels = drift_table(made, logs, units), []
    exports = time_depth_exports(curves[wave], wave, well_of(result.data), logs.well if logs else "", units)
    if logs and (chart := sonic_chart(logs, intervals, units)):
        panels.append(fixed("sonic", chart))
    if logs and made:
        panels += [fixed("drift", drift_chart(made, units)), fixed("drift table", table)]
        exports = sonic_exports(made, logs, units) | exports
    return replace(
        result,
        panels=[*result.panels, *panels],
        findings=[*result.findings, *findings],
        tables={**result.tables, "drift": table},
        exports=exports,
    )
