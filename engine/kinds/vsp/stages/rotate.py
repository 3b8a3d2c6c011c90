"""The `rotate` stage."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.core.text import ranges
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import (
    TOOL_AXES,
    Arrivals,
    Orientation,
    Records,
    Well,
    Window,
    is_shear,
    three_components,
    well_of,
)
from seisdeck.engine.kinds.vsp.stages.arrivals import picked_or_automatic
from seisdeck.engine.kinds.vsp.stages.orientation import (
    guides,
    measured_angles,
    with_interpolation,
    with_shear_corrections,
)
from seisdeck.engine.kinds.vsp.stages.spin import with_shear_spin
from seisdeck.engine.kinds.vsp.stages.upright import stood_upright
from seisdeck.engine.kinds.vsp.stages.wiring import against_the_source, reversed_components
from seisdeck.engine.kinds.vsp.views.angles import (
    Angles,
    incidence_chart,
    rotation_table,
    shear_rotation_table,
)
from seisdeck.engine.kinds.vsp.views.hodograms import hodogram_panel
from seisdeck.engine.kinds.vsp.views.level_windows import LevelWindows, unused_windows
from seisdeck.engine.methods.borehole.polarisation import rotation_matrix
from seisdeck.engine.stages.traces.display import traces_panel

_AXES = {"wavefront": ("R", "SV", "SH"), "borehole": ("V", "H1", "H2")}
# Degrees. Daley (1987) puts the error of a measured rotation at 5 to 10; twice that mixes SV with SH.
_VAGUE = 20.0


class Rotate(Stage):
    """Find the tool's orientation from the P arrival, and rotate every source by it.

    φ is the P wave's angle from the vertical, θ its azimuth from X toward Y, and F = 1 − λ₂/λ₁ says
    how straight the motion is. The window runs from an onset pick, both ends included, and is
    centred on a zero-phase pick. A level without angles is zeroed, unless it is interpolated. In the
    hodograms, left and right slide the window and + and - resize it; , . < and > do so at one level.
    A source at another offset is rotated by the P wave from there. A hammer's shear wave
    gives θ where the P wave is too steep to.
    """

    name = "rotate"
    rank = 65
    reads = ("window",)
    gives = ("rotation", "shear_rotation")

    window: Annotated[float | None, About("Length of the P window; auto is 1.5 periods", "s", 0)] = None
    shift: Annotated[float, About("Slides the P window", "s")] = 0.0
    frame: Annotated[Literal["wavefront", "borehole"], About("R, SV, SH; or V, H1, H2")] = "wavefront"
    delta: Annotated[bool, About("Correct φ for the shear sources, whose rays bend differently")] = True
    shear_window: Annotated[float | None, About("Length of the shear window; auto is 2 periods", "s", 0)] = (
        None
    )
    shear_shift: Annotated[float, About("Slides the shear window", "s")] = 0.0
    poor: Annotated[float, About("Flag levels whose F is below this", least=0, most=1)] = 0.7
    windows: Annotated[
        dict[str, tuple[float, float]] | None, About("P windows of single levels: {11 = [start, end]}", "s")
    ] = None
    interpolate: Annotated[bool, About("Give dead and poor levels angles from their neighbours")] = False
    shear_toward: Annotated[
        Literal["auto", "unknown", "+H2", "-H2"],
        About("The shear source's first push, to check X and Y by; auto assumes +H2"),
    ] = "auto"
    gimballed: Annotated[
        bool | None, About("Whether Z stays vertical in a slanting hole; auto is by the P wave")
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        well, units, recorded = well_of(data), context.units, three_components(data)
        require(
            data.get(Orientation) is None,
            "the traces are rotated already",
            "Remove one of the rotate stages.",
        )
        arrivals = picked_or_automatic(data, recorded, context)
        first = arrivals.waves[arrivals.compressional or "P"]
        if np.isnan(first.times).all() and arrivals.waves.get("S", first).motion is None:
            raise Lacking("There are no P picks to orient the tool by", "Pick some by hand.")
        window = Window.of(first, self.window, self.shift, 1.5, recorded.dt, "")
        records, tilted = stood_upright(recorded, well, window, self.gimballed)
        shear = {
            name: Window.of(
                arrivals.waves[name], self.shear_window, self.shear_shift, 2, records.dt, "shear_"
            )
            for name in arrivals.shear
            if np.isfinite(arrivals.waves[name].times).any()
        }
        guide = guides(well, arrivals)
        found = {
            name: with_shear_corrections(
                self._angles(name, arrivals, records, well, context),
                records,
                [one for one in shear.values() if guide[one.wave.source] == name],
            )
            for name in dict.fromkeys([guide[first.source], *guide])
        }
        matrices = np.array(
            [self._matrices(found[by], is_shear(name)) for name, by in zip(well.sources, guide, strict=True)]
        )
        rotated_well = replace(well, axes=_AXES[self.frame])
        line = records.as_line(
            lambda source, component: np.einsum(
                "lc,lcs->ls", matrices[source, :, component].astype(np.float32), records.samples[source]
            ),
            rotated_well,
        )
        angles = list(found.values())
        table, shear_table = (
            rotation_table(angles, well, units),
            shear_rotation_table(angles, self.delta, well, units),
        )
        findings = [finding for one in angles for finding in _flagged(one, well, context)]
        findings += tilted + unused_windows(context.edits, list(found), well)
        if data.get(Arrivals) is None:
            findings += reversed_components(recorded, well, arrivals, context)
        side = self.shear_toward
        verdicts = [] if side == "unknown" else against_the_source(records, well, arrivals, side, context)
        findings += verdicts
        panels = [
            hodogram_panel(
                f"{name} hodogram" if number else "hodogram",
                records,
                well,
                one.windows,
                None,
                TOOL_AXES,
                units,
                one.measured,
            )
            for number, (name, one) in enumerate(found.items())
        ]
        panels += [
            hodogram_panel(
                f"{name} rotated",
                records,
                well,
                LevelWindows.of(name, one),
                matrices[one.wave.source],
                rotated_well.axes,
                units,
            )
            for name, one in shear.items()
        ]
        panels += [
            traces_panel(line, units, "Rotated", printed=True, keyed=False),
            fixed("angles", table),
            fixed("phi and F", incidence_chart(table, well, units)),
            *[fixed("shear angles", shear_table)] * bool(shear_table.rows),
        ]
        phis, thetas = angles[0].values.T
        orientation = Orientation(
            thetas, matrices, float(np.percentile(np.nan_to_num(phis), 75)), bool(verdicts)
        )
        return Result(
            data.with_line(line).with_facts(rotated_well, orientation, arrivals),
            panels,
            findings,
            {"rotation": table} | ({"shear_rotation": shear_table} if shear_table.rows else {}),
        )

    def _angles(
        self, name: str, arrivals: Arrivals, records: Records, well: Well, context: Context
    ) -> Angles:
        window = Window.of(arrivals.waves[name], self.window, self.shift, 1.5, records.dt, "")
        require(window.length >= 2 * records.dt, "the window holds under three samples", "Lengthen it.")
        given = self.windows if self.windows and name == arrivals.compressional else {}
        angles = measured_angles(
            records, LevelWindows.of(name, window).set_by(given, context.edits, well, records), self.poor
        )
        if name == (arrivals.compressional or "P"):
            angles = with_shear_spin(angles, arrivals.waves.get("S"))
        return with_interpolation(angles, well.positions) if self.interpolate else angles

    def _matrices(self, angles: Angles, shear: bool) -> Array:
        phis, thetas = angles.values.T
        tilts = (phis + np.nan_to_num(angles.deltas[:, 0]) * (self.delta and shear)) * (
            self.frame == "wavefront"
        )
        return np.array(
            [
                rotation_matrix(tilt, theta) if np.isfinite(tilt) else np.zeros((3, 3))
                for tilt, theta in zip(tilts, thetas, strict=True)
            ]
        )


def _flagged(angles: Angles, well: Well, context: Context) -> list[Finding]:
    """A finding for each flagged level. Interpolation is offered only where the tool turns steadily."""
    flags = ["" if filled else flag for flag, filled in zip(angles.flags, angles.interpolated, strict=True)]
    findings = checks.flagged_levels(flags, well, context.units)
    filled = with_interpolation(angles, well.positions)
    error = float(np.max(filled.errors[filled.interpolated, 1], initial=0))
    if angles.interpolated.any():
        levels = ranges(np.flatnonzero(angles.interpolated) + 1)
        advice = (
            f"Elsewhere that predicts theta to {error:.0f} degrees."
            if error < _VAGUE
            else "The tool does not turn steadily from level to level, so theta there is only a guess."
        )
        findings.append(
            Finding("warning", f"The angles at level {levels} are interpolated, not measured", advice)
        )
    elif filled.interpolated.any() and error < _VAGUE:
        mended = [
            well.place(level, context.units, "hodogram")
            for level in np.flatnonzero(filled.interpolated).tolist()
        ]
        findings = [
            replace(one, fix=("rotate.interpolate=true",)) if one.place in mended else one for one in findings
        ]
    return findings
