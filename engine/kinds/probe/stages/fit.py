"""The `fit` stage."""

from collections.abc import Callable
from typing import Annotated, Any

from seisdeck.engine.core.panels import Action, Change, Cursor, Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.core.views import View
from seisdeck.engine.kinds.probe import checks
from seisdeck.engine.kinds.probe.model import Options, Probes
from seisdeck.engine.kinds.probe.stages.solution import solve
from seisdeck.engine.kinds.probe.views import charts, tables
from seisdeck.engine.kinds.probe.views.answer import probe_answer


class Fit(Stage):
    """Fit t² against x² for each reflection: velocities, depths and their errors.

    The 1972 VELSPRED columns (Bureau of Mineral Resources Record 1972/83) come with corrected ones
    beside them: Dix velocities and depths, and errors with the covariance and Student's t. The line
    overestimates velocity past offsets of 1.5 times the depth. Press x on a pick to exclude it.
    """

    name = "fit"
    rank = 60
    reads = ("exclude",)
    gives = ("velocities",)

    deviations: Annotated[
        float | None, About("Standard deviations in each error; auto is the deck's, or 2", above=0, most=8)
    ] = None
    max_offset: Annotated[float | None, About("Leave out picks past this offset", "length", 0)] = None
    quartic: Annotated[bool, About("Add an x⁴ term, and take the velocity at zero offset")] = False
    dip: Annotated[float, About("Dip to correct a one-sided spread for", "deg", least=-80, most=80)] = 0.0
    exclude_outliers: Annotated[bool, About("Leave out flagged picks without asking")] = False
    plot_limit: Annotated[
        float | None, About("Interval velocities past this are drawn at the edge", "length/s", 0)
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        picks = data.get(Probes)
        if picks is None:
            raise Lacking(
                "There are no reflection times to fit",
                "Add a pick stage, or load a table of picks.",
                ("pick.enabled=true",),
            )
        units, excluded = context.units, {edit.key for edit in context.edits}
        rest = picks.spread == "expanded", self.max_offset, self.quartic, self.dip, self.exclude_outliers
        solutions = [
            solve(probe, Options(self.deviations or probe.deviations or 2.0, *rest), excluded)
            for probe in picks.probes
        ]
        exclusions = [[edit for one in solution.fitted for edit in one.exclusions] for solution in solutions]
        findings = [finding for solution in solutions for finding in solution.findings]
        findings += checks.impossible_velocities(solutions, units)
        findings += checks.unused_exclusions(context.edits, solutions)

        def exclude(cursor: Cursor) -> Change:
            if not exclusions[cursor.page]:
                return Change("This probe has no picks")
            edit = exclusions[cursor.page][cursor.index]
            return Change(f"Pick {edit.item} excluded", toggle=[edit])

        def panel(name: str, build: Callable[..., View], *more: Any, keyed: bool = False) -> Panel:
            return Panel(
                name,
                lambda page: build(solutions[page], units, *more),
                [probe.name for probe in picks.probes],
                "none" if name == "residuals" else "all",
                [Action("x", "exclude", exclude)] if keyed else [],
            )

        panels = [
            panel("velocities", tables.classic_table),
            panel("corrected", tables.corrected_table),
            panel("t2-x2", charts.squares, keyed=True),
            panel("residuals", charts.residuals, keyed=True),
            panel("average", charts.average_velocity),
            panel("depth", charts.depth),
            panel("interval", charts.interval_velocity, self.plot_limit),
        ]
        made = {"velocities": tables.velocity_table(solutions, units)}
        return Result(data, panels, findings, made, answer=lambda: probe_answer(solutions, units))
