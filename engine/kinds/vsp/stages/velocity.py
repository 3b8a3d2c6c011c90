"""The `velocity` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import (
    Arrivals,
    Curve,
    Curves,
    Orientation,
    Wave,
    Well,
    arrivals_of,
    is_shear,
    well_of,
)
from seisdeck.engine.kinds.vsp.views import velocity_charts as charts
from seisdeck.engine.kinds.vsp.views import velocity_tables as tables
from seisdeck.engine.kinds.vsp.views.answer import well_answer
from seisdeck.engine.methods.borehole.velocities import (
    Method,
    paths_and_times,
    span_for_precision,
)

# Intervals are lengthened until their velocities are good to this share, enough to tell rock types apart.
_WANTED_PRECISION = 0.05
_WATER = 1500.0  # metres per second


class Velocity(Stage):
    """Average and interval velocities, Vp/Vs, Vs30, moduli and a blocked model.

    `slant` takes straight rays, as Daley's VEL did; `vertical` is the check-shot convention; `ray`
    strips flat layers by Snell's law, and is the one to use where the offset rivals the depth. An
    interval whose time or depth does not increase is flagged, and has no velocity.
    """

    name = "velocity"
    rank = 70
    gives = ("average", "interval", "ratios", "interval_ratios", "anisotropy", "vs30", "blocked")

    span: Annotated[
        int | None, About("Levels in an interval; auto is 1, or more where picks need it", least=1)
    ] = None
    method: Annotated[Method, About("How rays are taken to travel")] = "slant"
    p_error: Annotated[
        float | None, About("Of a P time; auto is the picks' own, or 2 ms for a table", "s", 0)
    ] = None
    s_error: Annotated[
        float | None, About("Of an S time; auto is the picks' own, or 5 ms for a table", "s", 0)
    ] = None
    boundaries: Annotated[tuple[float, ...], About("Of the blocked model; none finds them", "length", 0)] = ()
    density: Annotated[float | None, About("For the moduli and tube-wave velocity", "kg/m³", least=100)] = (
        None
    )
    fluid_velocity: Annotated[float | None, About("In the hole; auto is water's", "length/s", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        well, units = well_of(data), context.units
        if not well.has_depths:
            raise Lacking(
                "There are no velocities, since the levels have no depths",
                "Set data.depths or data.depth_byte.",
            )
        arrivals = arrivals_of(data)
        curves = {
            name: self._curve(well, wave, name)
            for name, wave in arrivals.waves.items()
            if np.isfinite(wave.times).any()
        }
        span, findings = self._span(arrivals, curves)
        first, shear = (
            curves.get(arrivals.compressional or ""),
            {name: curve for name, curve in curves.items() if is_shear(name)},
        )
        orientation = data.get(Orientation)
        steepest = orientation.incidence if orientation else 0.0
        made = {
            "average": tables.average_table(curves, self.method, units),
            "interval": tables.interval_table(curves, span, self.method, units),
            "ratios": tables.ratio_table(first, shear, units),
            "interval_ratios": tables.interval_ratio_table(
                first, shear, span, self.density, self.fluid_velocity or _WATER * units.metre, units
            ),
            "anisotropy": tables.anisotropy_table(shear, units),
            "vs30": tables.vs30_table(shear, units),
            "blocked": tables.blocked_table(curves, self.boundaries, units),
        }
        misplaced = checks.unstated_offset(well, steepest)
        return Result(
            data,
            charts.velocity_panels(made, well, units),
            findings
            + misplaced
            + checks.impossible_times(well, arrivals, curves, span, units)
            + checks.straight_rays(well, self.method),
            made,
            answer=lambda: well_answer(made, curves, units, misplaced[0].message if misplaced else ""),
        )

    def _curve(self, well: Well, wave: Wave, name: str) -> Curve:
        given = self.s_error if is_shear(name) else self.p_error
        times = np.where(wave.times > 0, wave.times, np.nan)
        paths, along = paths_and_times(well.depths, times, well.offset, self.method)
        vertical = (
            paths_and_times(well.depths, times, well.offset, "vertical")[1]
            if self.method == "slant"
            else along
        )
        return Curve(
            well.depths, paths, along, vertical, np.full(len(times), given) if given else wave.errors
        )

    def _span(self, arrivals: Arrivals, curves: Curves) -> tuple[int, list[Finding]]:
        name, curve = next(iter(curves.items()))
        if self.span or np.isnan(arrivals.waves[name].period):
            return self.span or 1, []
        span = span_for_precision(curve.times, curve.errors, _WANTED_PRECISION)
        return span, [
            Finding(
                "info", f"For the pick errors, intervals span {span} levels", "Set span to override that."
            )
        ] * (span > 1)
