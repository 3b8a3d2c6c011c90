"""The `velocity` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import where
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.units import FASTEST_ROCK, Units
from seisdeck.engine.kinds.vsp.model import Arrivals, Wave, Well, arrivals_of, is_shear, well_of
from seisdeck.engine.kinds.vsp.stages.orientation import Orientation
from seisdeck.engine.kinds.vsp.views import velocity_charts as charts
from seisdeck.engine.kinds.vsp.views import velocity_tables as tables
from seisdeck.engine.methods.borehole.velocities import (
    LEAST_SOLID_RATIO,
    Method,
    interval_velocities,
    paths_and_times,
)

_WANTED_PRECISION = 0.05
_STEEP = 45.0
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
        return Result(
            data,
            _panels(made, well, units),
            findings + self._doubts(well, arrivals, curves, span, steepest, units),
            made,
        )

    def _curve(self, well: Well, wave: Wave, name: str) -> tables.Curve:
        given = self.s_error if is_shear(name) else self.p_error
        times = np.where(wave.times > 0, wave.times, np.nan)
        paths, along = paths_and_times(well.depths, times, well.offset, self.method)
        vertical = (
            paths_and_times(well.depths, times, well.offset, "vertical")[1]
            if self.method == "slant"
            else along
        )
        return tables.Curve(
            well.depths, paths, along, vertical, np.full(len(times), given) if given else wave.errors
        )

    def _span(self, arrivals: Arrivals, curves: tables.Curves) -> tuple[int, list[Finding]]:
        name, curve = next(iter(curves.items()))
        picked = np.flatnonzero(np.isfinite(curve.times))
        if self.span or np.isnan(arrivals.waves[name].period) or len(picked) < 4:
            return self.span or 1, []
        step = np.ptp(curve.times[picked]) / np.ptp(picked) or np.inf
        span = int(
            np.clip(
                np.ceil(np.sqrt(2) * np.median(curve.errors[picked]) / (_WANTED_PRECISION * step)),
                1,
                max(1, len(picked) // 4),
            )
        )
        return span, [
            Finding(
                "info", f"For the pick errors, intervals span {span} levels", "Set span to override that."
            )
        ] * (span > 1)

    def _doubts(
        self, well: Well, arrivals: Arrivals, curves: tables.Curves, span: int, steepest: float, units: Units
    ) -> list[Finding]:
        def at(level: int | np.integer, what: str, plural: str, advice: str, wave: str = "") -> Finding:
            label = f"{wave} at {well.depths[level]:.6g} {units.name}".strip()
            return Finding(
                "warning",
                f"{what} {label if not wave else 'for ' + label}",
                advice,
                Place(depth=float(well.depths[level]), label=label.removeprefix("at ")),
                plural,
            )

        findings = [
            at(level, "The depth is repeated", "depths are repeated", "There is no interval between the two.")
            for level in where(np.diff(well.depths) == 0)
        ]
        fastest = FASTEST_ROCK * units.metre
        for name, curve in curves.items():
            upper, lower, velocities = interval_velocities(curve.paths, curve.times, 1)
            backward = lower[np.isnan(velocities) & (well.depths[lower] > well.depths[upper])]
            advice = "That interval has no velocity. Check this pick and the one above, or use a longer span."
            findings += [
                at(
                    level,
                    "Time runs backwards or stands still",
                    "times run backwards or stand still",
                    advice,
                    name,
                )
                for level in backward
            ]
            lost = where(np.isfinite(arrivals.waves[name].times) & np.isnan(curve.times))
            findings += [
                at(
                    level,
                    "No ray explains the pick",
                    "picks are explained by no ray",
                    "It is left out.",
                    name,
                )
                for level in lost
            ]
            _, lower, velocities = interval_velocities(curve.paths, curve.times, span)
            advice = (
                "Those values are wrong. Check data.source_offset, the picks and the "
                "units, or use a longer span."
            )
            findings += [
                at(
                    level,
                    "The velocity is faster than any rock",
                    "velocities are faster than any rock",
                    advice,
                    name,
                )
                for level in np.union1d(
                    lower[velocities > fastest], where(curve.paths > fastest * curve.times)
                ).astype(int)
            ]
        if first := curves.get(arrivals.compressional or ""):
            findings += [
                at(
                    level,
                    "Vp/Vs is lower than any solid's",
                    "ratios Vp/Vs are lower than any solid's",
                    "One of the two picks is wrong.",
                    name,
                )
                for name in filter(is_shear, curves)
                for level in where(curves[name].times < LEAST_SOLID_RATIO * first.times)
            ]
        if steepest > _STEEP and not well.offset:
            message = (
                f"The P wave arrives up to {steepest:.0f} degrees from the vertical, so "
                "the source was not at the well"
            )
            findings.insert(
                0, Finding("warning", message, "These velocities are wrong until data.source_offset is set.")
            )
        if self.method != "ray" and well.offset > 0.5 * np.median(well.depths):
            findings.append(
                Finding(
                    "warning",
                    "The offset rivals the depth, so straight rays give wrong interval velocities",
                    'Set method = "ray".',
                )
            )
        return findings


def _panels(made: dict[str, Table], well: Well, units: Units) -> list[Panel]:
    speed = f"velocity ({units.speed})"
    panels = [
        fixed(
            "interval plot",
            charts.against_depth(
                made["interval"], "velocity", speed, units, charts.staircases(made["blocked"])
            ),
        ),
        fixed("average plot", charts.against_depth(made["average"], "velocity", speed, units)),
    ]
    for name, column, label in (("ratios", "vp_vs", "Vp/Vs"), ("anisotropy", "difference", "lead (ms)")):
        panels += (
            [fixed(f"{name} plot", charts.against_depth(made[name], column, label, units))]
            if made[name].rows
            else []
        )
    if well.offset and made["blocked"].rows:
        panels.append(fixed("rays", charts.ray_diagram(made["blocked"], well.offset, units)))
    listed = [
        fixed(name.replace("_", " "), table)
        for name, table in made.items()
        if table.rows or name in ("average", "interval")
    ]
    return [panels[0], *listed[1::-1], *panels[1:], *listed[2:]]
