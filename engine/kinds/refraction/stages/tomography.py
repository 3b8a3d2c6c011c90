"""The `tomography` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.core.units import FASTEST_ROCK, SLOWEST_GROUND, Units
from seisdeck.engine.formats.vtk import vtk_bytes
from seisdeck.engine.kinds.refraction.model import FEWEST_SHOTS_FOR_TOMOGRAPHY, Fit, Layering
from seisdeck.engine.kinds.refraction.stages.fit_checks import doubt_among, fit_findings
from seisdeck.engine.kinds.refraction.views import sections, tables
from seisdeck.engine.kinds.refraction.views.fit import fit_panels, fit_sentence, fit_table
from seisdeck.engine.methods.near_surface.pick_noise import Observed, observed
from seisdeck.engine.methods.near_surface.tomogram import Tomogram, find_tomogram
from seisdeck.engine.stages.picking.model import Picks

_FEWEST_PICKS = 12


class Tomography(Stage):
    """Fit the picks with a velocity that varies freely along the line and with depth.

    It needs no settings. The grid comes from the spread, and the fitting stops at the picks' noise.
    It starts from a smooth ground, and also from the layers if that stage comes first, and keeps
    whichever explains the picks with the least change. Ground that no ray sampled is left blank.
    """

    name = "tomography"
    rank = 90
    gives = ("tomogram",)

    sharp: Annotated[bool, About("Keep the layers' sharp boundaries, where the picks support them")] = True
    depth: Annotated[
        float | None, About("Of the grid; auto is a third of the longest offset", "length", 0)
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        units, layering = context.units, data.get(Layering)
        picks = layering.picks if layering else data.get(Picks)
        seen = observed(picks) if picks else None
        if picks is None or seen is None or len(seen.rows) < _FEWEST_PICKS:
            raise Lacking(
                f"Tomography needs at least {_FEWEST_PICKS} picks",
                "Put it after a pick stage that finds them.",
            )
        limits = SLOWEST_GROUND * units.metre, FASTEST_ROCK * units.metre
        apparent = np.median(np.abs(seen.receivers - seen.sources)) / max(float(np.median(seen.times)), 1e-12)
        if not units.is_possible(apparent):
            message = (
                f"There is no tomogram, since no ground carries first arrivals at {units.say_speed(apparent)}"
            )
            raise Lacking(message, "Check the picks, the geometry and the units.")
        fits = [layering.fit] if layering and layering.fit else []
        layers = layering.model if layering and fits else None
        usable = layers if layers and self.sharp and np.isfinite(layers.velocities[0]).all() else None
        found = kept(find_tomogram, picks, seen, usable, limits, self.depth)
        fit, predicted = Fit("tomography", seen, found.times), np.full(len(picks.times), np.nan)
        predicted[seen.rows] = found.times
        summary, fitted = tables.profile_table(found, units), fit_table([*fits, fit])
        panels = [
            Panel("section", lambda _: sections.velocity_section(picks, found, layers, units), printed="all"),
            Panel("coverage", lambda _: sections.coverage_section(picks, found, units), printed="all"),
            *fit_panels(picks, predicted, units),
            fixed("velocities", summary),
            fixed("misfit", fitted),
        ]
        advice = "No ground gives these times: check the picks, the triggers and the geometry."
        findings = fit_findings(fit, picks, advice) + _doubts(found, seen, limits, units)
        made = {"tomogram": tables.tomogram_table(found, picks, units), "model_fit": fitted}

        def answer() -> Answer:
            section = sections.velocity_section(picks, found, None, units)
            return Answer([summary], section, [fit_sentence(fit)], "second", doubt_among(findings))

        return Result(data, panels, findings, made, {".vtk": lambda: _vtk(found, units)}, "tomogram", answer)


def _doubts(found: Tomogram, seen: Observed, limits: tuple[float, float], units: Units) -> list[Finding]:
    findings = [Finding("info", f"The tomogram started from {found.start}", place=Place(panel="section"))]
    shots = np.unique(seen.sources)
    if len(shots) < FEWEST_SHOTS_FOR_TOMOGRAPHY:
        message = "With so few shots, the tomogram cannot tell changes along the line from those with depth"
        findings.append(Finding("warning", message, "Trust the layers more, or shoot within the spread."))
    elif len(np.unique(np.sign(seen.receivers - seen.sources))) < 2:
        message = (
            "Every shot was fired the same way along the line, so the tomogram cannot tell dip from velocity"
        )
        findings.append(Finding("warning", message, "Shoot from the other end too."))
    sampled = found.velocity[found.coverage > 0]
    if sampled.min() < 1.01 * limits[0] or sampled.max() > 0.99 * limits[1]:
        message = (
            f"The tomogram is held at the limits of real ground, {' and '.join(map(units.say_speed, limits))}"
        )
        findings.append(Finding("warning", message, "Check the picks, the geometry and the units."))
    return findings


def _vtk(found: Tomogram, units: Units) -> bytes:
    mesh = found.mesh
    x, z = np.broadcast_arrays(mesh.x[:, None], mesh.surface[:, None] - mesh.depths)
    title = f"seisdeck tomogram, in {units.name} and {units.speed}"
    return vtk_bytes(title, x, z, {"velocity": found.velocity, "coverage": found.coverage})
