"""The `layers` stage."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.refraction.checks import branch_findings
from seisdeck.engine.kinds.refraction.model import Branches, Fit, Layering
from seisdeck.engine.kinds.refraction.stages.branch_finding import Hints, find_branches
from seisdeck.engine.kinds.refraction.stages.fit_checks import doubt_among, fit_findings
from seisdeck.engine.kinds.refraction.stages.model_choice import checked, planes_or_time_terms
from seisdeck.engine.kinds.refraction.views import charts, sections, tables
from seisdeck.engine.kinds.refraction.views.fit import fit_panels, fit_sentence, fit_table
from seisdeck.engine.methods.near_surface.gradient import is_gradient
from seisdeck.engine.methods.near_surface.layer_fitting import traced
from seisdeck.engine.methods.near_surface.layered_model import Model, invert, mean_slowness
from seisdeck.engine.methods.near_surface.pick_noise import observed
from seisdeck.engine.methods.near_surface.segments import MOST_BRANCHES
from seisdeck.engine.methods.near_surface.travel_times import Branch
from seisdeck.engine.stages.picking.model import Picks

_DOUBTFUL_TOP, _SETTLED = 0.05, 1.2
# The spread about an upper limit of a velocity that lies anywhere from half of it to all of it.
_LIMIT_ERROR = 0.29


class Layers(Stage):
    """Turn the branches into layer velocities, dips and depths.

    Plane dipping layers from forward and reverse shots; with one direction only, flat ones. With
    three or more shots, or two over an uneven refractor, time-terms give a depth under every
    geophone, and rays traced through the model then refine it. Errors are one standard deviation,
    from the scatter of the data: they do not cover a hidden layer or an inversion.
    """

    name = "layers"
    rank = 80
    gives = ("layers", "depths", "model_fit")

    v1: Annotated[float | None, About("Top layer's velocity; auto is the direct wave's", "length/s", 0)] = (
        None
    )
    count: Annotated[
        int | None, About("Number of layers; auto is what the picks support", least=1, most=MOST_BRANCHES)
    ] = None
    time_terms: Annotated[bool, About("Use time-terms where the shots allow; else planes")] = True

    def run(self, data: Dataset, context: Context) -> Result:
        units = context.units
        found, findings = self._branches(data, units)
        picks, branches = found.picks, found.branches
        if not branches:
            raise Lacking(
                "There is no model, since there is no coherent arrival", "See the earlier stages' findings."
            )
        count = min(self.count or MOST_BRANCHES, max(branch.layer for branch in branches))
        top = self._top(branches, findings, units)
        model = kept(invert, picks, branches, top, count, False)
        remarks: list[Finding] = []
        if self.time_terms:
            other = kept(invert, picks, branches, top, count, True, not found.divided)
            model, remarks = planes_or_time_terms(model, other, found, units)
        fit = None
        if (seen := observed(picks)) and np.isfinite(model.velocities[0]).all():
            # The user's own division into branches is left to stand.
            measured = not self.v1 and mean_slowness([one for one in branches if one.layer == 1])[0] > 0
            searched = any(one.arrival.method == "search" for one in branches)
            model = kept(traced, model, picks, seen, not (found.divided or searched), measured)
            fit = Fit("layers", seen, model.predicted[seen.rows])
            findings += _judged(fit, model, picks)
        # Rays that fit to the noise settle any quarrel between time-terms and slopes.
        settled = fit and fit.seen.excess(fit.times) < _SETTLED
        findings += [one for one in remarks if one.level == "info" or not settled]
        model, doubts = checked(model, branches, self.count or count, units)
        made = {
            "layers": tables.layers_table(model, fit.rms if fit else np.nan, units),
            "depths": tables.depths_table(model, units),
            "model_fit": fit_table([fit] if fit else []),
        }
        panels = [
            fixed("layers", made["layers"]),
            Panel("section", lambda _: sections.layered_section(picks, model, units), printed="all"),
            *fit_panels(picks, model.predicted, units),
            fixed("interfaces", charts.depth_section(picks, model, units), printed=False),
            fixed("depths", made["depths"]),
            fixed("misfit", made["model_fit"]),
        ]
        if found is not data.get(Branches):
            made["branches"] = tables.branches_table(found, units)
            panels.append(fixed("branches", made["branches"]))

        def answer() -> Answer:
            said = fit_sentence(fit) if fit else "Layers: there are no picks to test the model against."
            section = sections.layered_section(picks, model, units)
            return Answer([made["layers"]], section, [said], doubt=doubt_among(findings))

        data = data.with_facts(found, Layering(picks, model, fit))
        return Result(data, panels, findings + doubts, made, answer=answer)

    def _branches(self, data: Dataset, units: Units) -> tuple[Branches, list[Finding]]:
        """The beam stage's branches, or lines through the picks if there are none or too few or many."""
        found, picks = data.get(Branches), data.get(Picks)
        deepest = max((branch.layer for branch in found.branches), default=0) if found else 0
        if found and (self.count in (None, deepest) or not np.isfinite(found.picks.times).any()):
            return found, []
        picks = found.picks if found else picks
        if picks is None:
            raise Lacking(
                "There are no picks or branches to model",
                "Add a pick or beam stage before this one.",
                ("pick.enabled=true",),
            )
        branches, findings = kept(
            find_branches,
            picks,
            data.line if found and np.isfinite(picks.times).all() else None,
            Hints(count=self.count),
            units,
        )
        if found:
            return Branches(picks, branches), [
                Finding("info", f"The branches are divided again, for {self.count} layers")
            ]
        return Branches(picks, branches), findings + branch_findings(picks, branches, units)

    def _top(self, branches: Sequence[Branch], findings: list[Finding], units: Units) -> tuple[float, float]:
        slowness, error = mean_slowness([branch for branch in branches if branch.layer == 1])
        if self.v1:
            if abs(self.v1 * slowness - 1) > 0.2 + 3 * self.v1 * error:
                message = (
                    f"v1 is {units.say_speed(self.v1)}, but the direct wave travels at "
                    f"{units.say_speed(1 / slowness)}"
                )
                findings.append(Finding("warning", message, "v1 is used."))
            return self.v1, 0.0
        if not slowness > 0:
            return _top_limit(branches, findings, units)
        if error > _DOUBTFUL_TOP * slowness:
            message = (
                f"The direct waves disagree: the top velocity is uncertain by {100 * error / slowness:.0f}%"
            )
            findings.append(
                Finding("warning", message, "Depths are as uncertain. Check the nearest picks, or give v1.")
            )
        return 1 / slowness, error / slowness**2


def _judged(fit: Fit, model: Model, picks: Picks) -> list[Finding]:
    fix = ("tomography.enabled=true",)
    findings = fit_findings(fit, picks, "Check the picks. If they are right, use tomography.", fix)
    if kept(is_gradient, picks, float(np.median(fit.seen.noise)), model.velocities[0]):
        message = "The ground is a smooth gradient of velocity, so layers are the wrong picture"
        advice = "Their boundaries are not real. Use tomography."
        findings.insert(0, Finding("warning", message, advice, Place(panel="fit"), fix=fix))
    return findings


def _top_limit(branches: Sequence[Branch], findings: list[Finding], units: Units) -> tuple[float, float]:
    """The fastest top layer whose direct wave would not have come first at the geophones beside the shots."""
    beside = [
        one.arrival.times(one.distances[0]) / one.distances[0]
        for one in branches
        if one.arrival.first == 0
        and one.arrival.method != "search"  # a search can miss a short direct wave
        and one.arrival.intercept > 0
        and len(one.distances) > 1
        and one.distances[0] < 1.5 * np.median(np.diff(one.distances))
    ]
    if not beside or not np.median(beside) > 0:
        raise Lacking(
            "No direct wave was recorded, so the top layer's velocity is unknown", "Give it as layers.v1."
        )
    velocity = 1 / float(np.median(beside))
    message = (
        "No direct wave was recorded: the top layer is too thin, or every trigger fired early. "
        f"Its velocity is taken as {units.say_speed(velocity)}, the most that the nearest arrivals allow"
    )
    advice = "The top layer may be slower and thinner; give layers.v1. Deeper velocities hardly depend on it."
    findings.append(Finding("warning", message, advice))
    return velocity, _LIMIT_ERROR * velocity
