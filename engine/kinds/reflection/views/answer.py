"""The first page of a reflection line's report."""

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.views.tables import velocity_table


def velocity_answer(field: VelocityField, units: Units) -> Answer:
    table = velocity_table(field, units)
    times, velocities, errors, semblance = (
        np.array([row[name] for row in table.rows], float)
        for name in ("t0", "velocity", "error", "semblance")
    )
    if not len(times):
        return Answer()
    measured = semblance[np.isfinite(semblance)]
    fit = "The velocities were given, not measured, so they have no errors and no fit."
    if len(measured):
        fit = (
            f"The {len(measured)} automatic picks have a median semblance of {np.median(measured):.2f}, and "
            f"the weakest {measured.min():.2f}; 1 is a perfect hyperbola. Their standard errors are "
            f"{np.nanmedian(errors / velocities):.1%} of the velocity at the median, and "
            f"{np.nanmax(errors / velocities):.1%} at most."
        )
    picked = [number for number in range(len(field.cdps)) if len(field.picks(number).times)]
    middle = picked[len(picked) // 2]
    line = field.picks(middle)
    # The bars of a whole line would hide its picks.
    bars = np.nan_to_num(errors) if len(picked) == 1 and len(measured) else None
    series = [
        Series(f"CDP {field.cdps[middle]}", line.velocities, line.times, "line", "."),
        Series(
            "picks of every CDP" if len(picked) > 1 else "picks", velocities, times, colour=1, x_error=bars
        ),
    ]
    chart = Chart("Stacking velocity", f"velocity ({units.speed})", "two-way time (s)", series, y_down=True)
    return Answer([table], chart if len(times) > 1 else None, [fit])
