"""The `rotate` stage."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import (
    TOOL_AXES,
    Orientation,
    Window,
    is_shear,
    three_components,
    well_of,
)
from seisdeck.engine.kinds.vsp.stages.arrivals import picked_or_automatic
from seisdeck.engine.kinds.vsp.stages.orientation import (
    polarisations,
    shear_corrections,
    with_steady_first_motion,
)
from seisdeck.engine.kinds.vsp.views.angles import incidence_chart, rotation_table
from seisdeck.engine.kinds.vsp.views.hodograms import hodogram_panel
from seisdeck.engine.methods.borehole.polarisation import Polarisation, rotation_matrix
from seisdeck.engine.stages.traces.display import traces_panel

_AXES = {"wavefront": ("R", "SV", "SH"), "borehole": ("V", "H1", "H2")}
# Independent samples in each period of the P window, for the angles' errors: two a cycle, up to twice the
# dominant frequency.
_SAMPLES_PER_PERIOD = 4


class Rotate(Stage):
    """Find the tool's orientation from the P arrival, and rotate every source by it.

    φ is the P wave's angle from the vertical, θ its azimuth from X toward Y, and F = 1 − λ₂/λ₁ says
    how straight the motion is. The window runs from an onset pick, both ends included, and is
    centred on a zero-phase pick. A level without angles is zeroed. In the hodograms, left and right
    slide the window and + and - resize it.
    """

    name = "rotate"
    rank = 65
    gives = ("rotation",)

    window: Annotated[float | None, About("Length of the P window; auto is 1.5 periods", "s", 0)] = None
    shift: Annotated[float, About("Slides the P window", "s")] = 0.0
    frame: Annotated[Literal["wavefront", "borehole"], About("R, SV, SH; or V, H1, H2")] = "wavefront"
    delta: Annotated[bool, About("Correct φ for the shear sources, whose rays bend differently")] = True
    shear_window: Annotated[float | None, About("Length of the shear window; auto is 2 periods", "s", 0)] = (
        None
    )
    shear_shift: Annotated[float, About("Slides the shear window", "s")] = 0.0
    poor: Annotated[float, About("Flag levels whose F is below this", least=0, most=1)] = 0.7

    def run(self, data: Dataset, context: Context) -> Result:
        well, units, records = well_of(data), context.units, three_components(data)
        require(
            data.get(Orientation) is None,
            "the traces are rotated already",
            "Remove one of the rotate stages.",
        )
        arrivals = picked_or_automatic(data, records, context)
        first = arrivals.waves[arrivals.compressional or "P"]
        if np.isnan(first.times).all():
            raise Lacking("There are no P picks to orient the tool by", "Pick some by hand.")
        window = Window.of(first, self.window, self.shift, 1.5, records.dt, "")
        require(window.length >= 2 * records.dt, "the window holds under three samples", "Lengthen it.")
        found = with_steady_first_motion(
            polarisations(records, first, window.starts, window.length),
            records,
            first,
            window.starts,
            window.length,
        )
        shear = {
            name: Window.of(
                arrivals.waves[name], self.shear_window, self.shear_shift, 2, records.dt, "shear_"
            )
            for name in arrivals.shear
            if np.isfinite(arrivals.waves[name].times).any()
        }
        deltas = shear_corrections(
            records,
            found,
            [(one.wave, one.starts) for one in shear.values()],
            max((one.length for one in shear.values()), default=0),
        )
        matrices = np.array(
            [self._matrices(found, deltas * (self.delta and is_shear(name))) for name in well.sources]
        )
        rotated_well = replace(well, axes=_AXES[self.frame])
        line = records.as_line(
            lambda source, component: np.einsum(
                "lc,lcs->ls", matrices[source, :, component].astype(np.float32), records.samples[source]
            ),
            rotated_well,
        )
        independent = _SAMPLES_PER_PERIOD * window.length / first.period
        errors = [axis.errors(independent) if np.isfinite(axis.phi) else (np.nan, np.nan) for axis in found]
        live = np.asarray(records.alive.any(axis=0))
        flags = [
            checks.orientation_flag(axis, errors[level][1], live[level], self.poor)
            for level, axis in enumerate(found)
        ]
        table, findings = (
            rotation_table(found, errors, deltas, flags, well, units),
            checks.flagged_levels(flags, well, units),
        )
        panels = [hodogram_panel("hodogram", records, well, window, None, TOOL_AXES, units, found)]
        panels += [
            hodogram_panel(
                f"{name} rotated", records, well, one, matrices[one.wave.source], rotated_well.axes, units
            )
            for name, one in shear.items()
        ]
        panels += [
            traces_panel(line, units, "Rotated", printed=True, keyed=False),
            fixed("angles", table),
            fixed("phi and F", incidence_chart(table, well, units)),
        ]
        phis, thetas, _ = np.array(found).T
        orientation = Orientation(thetas, matrices, float(np.percentile(np.nan_to_num(phis), 75)))
        return Result(
            data.with_line(line).with_facts(rotated_well, orientation, arrivals),
            panels,
            findings,
            {"rotation": table},
        )

    def _matrices(self, found: list[Polarisation], deltas: Array) -> Array:
        tilts = (np.array([one.phi for one in found]) + np.nan_to_num(deltas)) * (self.frame == "wavefront")
        return np.array(
            [
                rotation_matrix(tilt, one.theta) if np.isfinite(tilt) else np.zeros((3, 3))
                for tilt, one in zip(tilts, found, strict=True)
            ]
        )
