"""The first page of a probe's report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.probe.model import Solution
from seisdeck.engine.kinds.probe.views import charts, tables


def probe_answer(solutions: Sequence[Solution], units: Units) -> Answer:
    """VELSPRED's table and the corrected one, for all the probes that have a velocity."""
    solved = [one for one in solutions if any(fitted.fit for fitted in one.fitted)]
    if not solved:
        return Answer()
    misses = [one.residuals[one.used] for solution in solved for one in solution.fitted if one.fit]
    worst = max(np.sqrt(np.mean(one**2)) for one in misses)
    every = np.concatenate(misses)
    fit = (
        f"RMS misfit {1000 * np.sqrt(np.mean(every**2)):.1f} ms, on {len(every)} picks of {len(misses)} "
        f"reflection{'s' * (len(misses) > 1)}; {1000 * worst:.1f} ms for the worst."
    )
    both = [
        _joined([make(one, units) for one in solved], solved, units, what)
        for make, what in (
            (tables.classic_table, "1972 method"),
            (tables.corrected_table, "corrected values"),
        )
    ]
    possible = any(
        units.is_possible(row["velocity"]) for one in solved for row in one.rows if "velocity" in row
    )
    doubt = "" if possible else "No ground has these velocities"
    return Answer(both, charts.average_velocity(solved[0], units), [fit], doubt=doubt)


def _joined(each: Sequence[Table], solutions: Sequence[Solution], units: Units, what: str) -> Table:
    if len(each) == 1:
        return each[0]
    deviations = " or ".join(dict.fromkeys(f"{one.options.deviations:g}" for one in solutions))
    return replace(
        tables.velocity_table(solutions, units).only(["probe", *(one.name for one in each[0].columns)]),
        title=f"{len(each)} probes: {what}, errors of {deviations} standard deviations",
        notes=each[0].notes,
    )
