"""The `beam` stage."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Action, Change, Cursor, Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import View
from seisdeck.engine.kinds.refraction.checks import branch_findings
from seisdeck.engine.kinds.refraction.model import Branches
from seisdeck.engine.kinds.refraction.stages.branch_finding import Hints, find_branches
from seisdeck.engine.kinds.refraction.views import beams as beam_views
from seisdeck.engine.kinds.refraction.views.charts import branch_lines, time_distance
from seisdeck.engine.kinds.refraction.views.tables import branches_table
from seisdeck.engine.methods.near_surface.segments import MOST_BRANCHES
from seisdeck.engine.methods.near_surface.travel_times import Branch
from seisdeck.engine.stages.picking.first_breaks import automatic_picks
from seisdeck.engine.stages.picking.model import Picks
from seisdeck.engine.stages.picking.triggers import check_triggers

# The blind search covers loose soil to a refractor shot steeply up-dip, in metres per second.
_SLOWEST, _FASTEST_BACKWARD = 150.0, -10_000.0


class Beam(Stage):
    """Find each branch's apparent velocity and intercept by averaging steered traces.

    The signal averaging of Ogah and Onimisi (2008). Where traces can be picked, the picks say which
    belong to which refractor and the beam measures it. Where none can, every line through the record
    is tried, and the earliest ones that noise cannot explain are kept. A branch with your own picks,
    or too short or too overlapped for a beam, is a line through its picks; the table says which.
    """

    name = "beam"
    rank = 70
    reads = ("branch",)
    gives = ("branches",)

    velocity_min: Annotated[float | None, About("Slowest apparent velocity to try", "length/s", 0)] = None
    velocity_max: Annotated[float | None, About("Fastest apparent velocity to try", "length/s", 0)] = None
    crossovers: Annotated[
        tuple[float, ...], About("Distances at which a new branch starts, on every shot", "length", 0)
    ] = ()
    distance_min: Annotated[float, About("Leave out nearer traces", "length", least=0)] = 0.0
    distance_max: Annotated[float | None, About("Leave out farther traces", "length", 0)] = None
    count: Annotated[int | None, About("Number of layers", least=1, most=MOST_BRANCHES)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.line, context.units
        picks = data.get(Picks) or automatic_picks(data.traces())[0]
        branches, findings = kept(find_branches, picks, line, self._hints(context), units)
        found = Branches(picks, branches, bool(self.crossovers or context.edits))
        if not branches:
            findings = [
                Finding(
                    "warning",
                    "There is no coherent arrival on any shot",
                    "Check the geometry and the records.",
                )
            ]
        if not line:
            findings.append(
                Finding("info", "The survey has no traces, so branches are lines through the picks")
            )
        if data.get(Picks) is None:
            findings += check_triggers(picks, units).findings()
        table = branches_table(found, units)
        times = time_distance(picks, units, "Branches and picks", branch_lines(picks, branches))
        panels = [
            fixed("times", times),
            fixed("table", table),
        ]
        if line:
            panels = [_record_panel(line, found, units), *panels, *_branch_panels(line, found, units)]
        return Result(
            data.with_facts(found),
            panels,
            findings + branch_findings(picks, branches, units),
            {"branches": table},
            answer=lambda: Answer([table], times, standing="partial"),
        )

    def _hints(self, context: Context) -> Hints:
        least, most = (
            1 / self.velocity_max if self.velocity_max else -np.inf,
            1 / self.velocity_min if self.velocity_min else np.inf,
        )
        require(least < most, "velocity_min is not below velocity_max", "Swap them.")
        metre = context.units.metre
        search = (
            max(least, 1 / (_FASTEST_BACKWARD * metre)),
            most if self.velocity_min else max(2 * least, 1 / (_SLOWEST * metre)),
        )
        starts = {(edit.file, edit.channel) for edit in context.edits}
        return Hints(
            (least, most),
            search,
            (self.distance_min, self.distance_max or np.inf),
            sorted(self.crossovers),
            starts,
            self.count,
        )


def _record_panel(line: Line, found: Branches, units: Units) -> Panel:
    def mark(cursor: Cursor) -> Change:
        place = line[cursor.page].place(cursor.index)
        return Change(
            f"{place} starts a branch; a marked side has only the branches marked",
            toggle=[Edit("branch", place.file, place.channel)],
        )

    actions = [Action("space", "split here: start a branch at this trace", mark)]
    return Panel(
        "traces", lambda shot: beam_views.record(line, shot, found, units), line.labels, actions=actions
    )


def _branch_panels(line: Line, found: Branches, units: Units) -> list[Panel]:
    names = [f"{found.picks.labels[one.side.shot]} {one.side.name} {one.layer}" for one in found.branches]

    def panel(name: str, build: Callable[[Line, Branch, str, Units], View]) -> Panel:
        # Where no trace can be picked, these views are the only evidence for the model.
        return Panel(
            name,
            lambda page: build(line, found.branches[page], names[page], units),
            names,
            "all" if any(one.arrival.method == "search" for one in found.branches) else "none",
        )

    builders: dict[str, Callable[[Line, Branch, str, Units], View]] = {
        "energy": beam_views.energy_curve,
        "steered": beam_views.steered_section,
        "beam": beam_views.beam_trace,
    }
    return [panel(name, build) for name, build in builders.items() if names]
