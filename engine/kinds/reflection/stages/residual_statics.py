"""The `residual-statics` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.reflection.loading.midpoints import as_midpoints, folds
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.brute_stack import comparison_panel
from seisdeck.engine.kinds.reflection.stages.line_power import pooled_field, solve_line
from seisdeck.engine.methods.imaging.stack_power import (
    SIGNIFICANT,
    PowerStatics,
)
from seisdeck.engine.methods.near_surface.datum import smoothed
from seisdeck.engine.stages.statics.model import LineStations, corrected
from seisdeck.engine.stages.statics.views import statics_chart, statics_table
from seisdeck.engine.stages.traces.display import traces_panel

# With a lower fold, a trace has too little to be compared with.
_LEAST_FOLD = 3
# With fewer than this share of the stations measured, the few that pass are likely to be chance.
_MEASURED = 0.3
# Velocities are looked for afresh if fewer than this share of the analyses have picks.
_PICKED = 0.5


class ResidualStatics(Stage):
    """Surface-consistent statics from the reflections, by stack power.

    Each source and receiver is shifted to where its traces best match the stack of the others (Ronen and
    Claerbout 1985). Against cycle skips, it starts on the low frequencies and prefers the smaller of two
    like shifts. A station that noise could explain is not moved. Statics longer than the spread cannot be
    seen this way. Put it after velan and before nmo, and analyse again after it.
    """

    name = "residual-statics"
    rank = 65
    gives = ("statics",)

    start: Annotated[float | None, About("Start of the window; auto is the whole record", "s")] = None
    end: Annotated[float | None, About("End of the window", "s", 0)] = None
    max_shift: Annotated[
        float | None, About("Largest shift of a station; auto is a dominant period", "s", 0)
    ] = None
    iterations: Annotated[int, About("Most sweeps over the stations", least=1, most=100)] = 8

    def run(self, data: Dataset, context: Context) -> Result:
        (line, findings), units = as_midpoints(data.traces(), context.units), context.units
        field = data.get(VelocityField)
        if any(stage.name == "nmo" for stage in context.before):
            field = None
        elif field is None:
            fix = ("velan.enabled=true",)
            raise Lacking("Residual statics need velocities", "Put a velan stage before this one.", fix)
        stations = LineStations.on(line)
        if min(stations.is_source.sum(), np.percentile(folds(line), 75)) < _LEAST_FOLD:
            raise Lacking(
                "The fold is too low for residual statics", "None are applied. Turn this stage off."
            )
        if field and np.mean([len(field.picks(at).times) > 0 for at in range(len(field.cdps))]) < _PICKED:
            pooled = line.remember("pooled velocities", lambda: pooled_field(line, units))
            if count := len(pooled.picks(0).times):
                message = f"Most analyses have no picks, so {count} from the line's mean semblance are used"
                field, findings = (
                    pooled,
                    [*findings, Finding("info", message, "Large statics can hide them.")],
                )
        found = solve_line(line, stations, field, self._window(line), self.max_shift, self.iterations)
        measured = found.significance > SIGNIFICANT
        if measured.mean() < _MEASURED:
            measured[:] = False
        residual = _without_drift(stations, found.delays, measured)
        moved = corrected(line, stations, residual)
        totals = stations.delays(moved.headers)
        table = statics_table(stations, totals, units, stations.counts() * measured, residual)
        panels = [
            fixed("statics", statics_chart("Residual statics", stations, residual, units)),
            fixed("total", statics_chart("Total statics", stations, totals, units), printed=False),
            traces_panel(moved, units, "After residual statics"),
            comparison_panel(line, moved, field, context, is_flat=field is None),
            fixed("table", table),
        ]
        findings = [*findings, *_findings(stations, found, measured, residual)]
        return Result(data.with_line(moved), panels, findings, {"statics": table})

    def _window(self, line: Line) -> slice:
        times = line.start + line.dt * np.arange(line.length)
        inside = np.flatnonzero((times >= (self.start or 0)) & (times <= (self.end or np.inf)))
        cause = f"the window holds too little of the record, which ends at {line.end:g} s"
        require(len(inside) >= 32, cause, "Give start and end in seconds.")
        require(
            (self.max_shift or 0) < len(inside) * line.dt / 4,
            f"a max_shift of {self.max_shift} s is much of the window",
            "Give it in seconds, not milliseconds.",
        )
        return slice(int(inside[0]), int(inside[-1]) + 1)


def _without_drift(stations: LineStations, delays: Array, measured: Array) -> Array:
    """The measured delays, less what is longer than the spread, which may as well be structure."""
    residual = np.zeros(len(delays))
    for own in (measured & stations.is_source, measured & ~stations.is_source):
        if own.any():
            x = stations.x[own]
            residual[own] = (delays[own] - smoothed(x, delays[own], x, stations.reach)) * (delays[own] != 0)
    return residual


def _findings(stations: LineStations, found: PowerStatics, measured: Array, residual: Array) -> list[Finding]:
    if not measured.any():
        message = "The reflections are too weak to measure residual statics, so none are applied"
        advice = "Check the velocities, remove noise first, or set start and end around a clear reflection."
        return [Finding("warning", message, advice)]
    if not residual.any():
        return [
            Finding("info", "No residual static holds on both halves of a station's traces: none is applied")
        ]
    size, rise = 1000 * np.sqrt(np.mean(residual[measured] ** 2)), found.after / found.before - 1
    message = f"Residual statics of {size:.1f} ms RMS raise the stack's power by {rise:.0%}"
    left = int(np.sum(~measured))
    advice = f"{left} of {len(measured)} stations are too weak to measure, and are not moved." * bool(left)
    return [
        Finding("info", message, advice),
        *(
            Finding(
                "warning",
                f"The static of the {stations.name(station)} may be a cycle off",
                "Check its polarity and its position; if statics are large, raise max_shift.",
                Place(label=stations.name(station), panel="statics", index=station),
                "stations have a static that may be a cycle off",
            )
            for station in where(found.doubtful & measured)
        ),
    ]
