"""The `velocity` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import (
    Arrivals,
    Curves,
    Orientation,
    Wave,
    arrivals_of,
    is_shear,
    well_of,
)
from seisdeck.engine.kinds.vsp.model.logs import Logs
from seisdeck.engine.kinds.vsp.stages.densities import Densities
from seisdeck.engine.kinds.vsp.stages.model_checks import model_findings, unexplained
from seisdeck.engine.kinds.vsp.stages.well_model import fit_waves, time_curve
from seisdeck.engine.kinds.vsp.stages.well_site import well_sites
from seisdeck.engine.kinds.vsp.stages.well_tie import with_well_tie
from seisdeck.engine.kinds.vsp.views import velocity_charts as charts
from seisdeck.engine.kinds.vsp.views import velocity_tables as tables
from seisdeck.engine.kinds.vsp.views.answer import well_answer
from seisdeck.engine.kinds.vsp.views.layers import blocked_table, elastic_table, fit_table
from seisdeck.engine.kinds.vsp.views.model_charts import model_panels
from seisdeck.engine.methods.borehole.velocities import (
    Method,
    span_for_precision,
)

# Intervals are lengthened until their velocities are good to this share, enough to tell rock types apart.
_WANTED_PRECISION = 0.05
_WATER = 1500.0  # metres per second


class Velocity(Stage):
    """Average and interval velocities, Vp/Vs, Vs30, moduli and a blocked model.

    `slant` takes straight rays, as Daley's VEL did; `vertical` is the check-shot convention; `ray`
    strips flat layers by Snell's law, and is the one to use where the offset rivals the depth. An
    interval whose time or depth does not increase is flagged, and has no velocity. The layers,
    Vs30 and the vertical times always follow bent rays, whatever the method.
    """

    name = "velocity"
    rank = 70
    gives = (
        "average",
        "interval",
        "ratios",
        "interval_ratios",
        "anisotropy",
        "vs30",
        "blocked",
        "layers",
        "model_fit",
        "drift",
    )

    span: Annotated[
        int | None, About("Levels in an interval; auto is 1, or more where picks need it", least=1)
    ] = None
    method: Annotated[
        Method | None, About("How rays are taken to travel; auto is slant, or ray in a deviated well")
    ] = None
    p_error: Annotated[float | None, About("Of a P time; auto is from the data", "s", 0)] = None
    s_error: Annotated[float | None, About("Of an S time; auto is from the data", "s", 0)] = None
    boundaries: Annotated[tuple[float, ...], About("Of the blocked model; none finds them", "length", 0)] = ()
    density: Annotated[
        float | None, About("For the moduli and tube-wave velocity; auto is the log's", "kg/m³", least=100)
    ] = None
    fluid_velocity: Annotated[float | None, About("In the hole; auto is water's", "length/s", 0)] = None
    length: Annotated[float | None, About("Least length of an interval, in place of span", "length", 0)] = (
        None
    )

    def run(self, data: Dataset, context: Context) -> Result:
        well, units = well_of(data), context.units
        if not well.has_depths:
            raise Lacking(
                "There are no velocities, since the levels have no depths",
                "Set data.depths or data.depth_byte.",
            )
        arrivals = arrivals_of(data)
        waves = {name: self._with_errors(name, wave) for name, wave in arrivals.waves.items()}
        fits = fit_waves(well, waves, self.boundaries)
        if not fits:
            raise Lacking("No pick is below the source and after the shot", "Check the depths and the times.")
        method = self.method or ("ray" if np.ptp(well.offsets()) > 0 else "slant")
        curves = {name: time_curve(well, name, fit, method) for name, fit in fits.items()}
        span, findings = self._span(arrivals, curves)
        spacing, first = tables.Spacing(span, self.length), curves.get(arrivals.compressional or "")
        shear = {name: curve for name, curve in curves.items() if is_shear(name)}
        sites, vs30, site_findings = well_sites(curves, fits, units)
        best = max(shear, key=lambda name: fits[name].used.sum(), default="")
        densities = Densities(self.density, units, data.get(Logs))
        made = {
            "average": tables.average_table(curves, method, well, units),
            "interval": tables.interval_table(curves, spacing, method, well, units),
            "ratios": tables.ratio_table(first, shear, units),
            "interval_ratios": tables.interval_ratio_table(
                first, shear, spacing, densities.known, self.fluid_velocity or _WATER * units.metre, units
            ),
            "anisotropy": tables.anisotropy_table(shear, units),
            "vs30": vs30,
            "blocked": blocked_table(fits, well, units),
            "layers": elastic_table(
                fits.get(arrivals.compressional or ""), fits.get(best), densities.of, well, units
            ),
            "model_fit": fit_table(fits),
        }
        orientation = data.get(Orientation)
        doubts = checks.unstated_offset(well, orientation.incidence if orientation else 0.0) + unexplained(
            fits
        )
        findings += doubts + checks.impossible_times(
            well, arrivals, curves, span, units, {name: fit.overtaken for name, fit in fits.items()}
        )
        findings += model_findings(fits, well, method, units) + site_findings + densities.findings
        result = Result(
            data,
            charts.velocity_panels(made, model_panels(fits, well, units), units),
            findings,
            made,
            answer=lambda: well_answer(made, sites, units, doubts[0].message if doubts else ""),
        )
        return with_well_tie(result, curves, made["interval"], units)

    def _with_errors(self, name: str, wave: Wave) -> Wave:
        given = self.s_error if is_shear(name) else self.p_error
        return replace(wave, errors=np.full(len(wave.times), given)) if given else wave

    def _span(self, arrivals: Arrivals, curves: Curves) -> tuple[int, list[Finding]]:
        name, curve = next(iter(curves.items()))
        if self.span or self.length or np.isnan(arrivals.waves[name].period):
            return self.span or 1, []
        span = span_for_precision(curve.times, curve.errors, _WANTED_PRECISION)
        return span, [
            Finding(
                "info", f"For the pick errors, intervals span {span} levels", "Set span to override that."
            )
        ] * (span > 1)
