"""The `ground-roll` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Geometry, usual_step
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection.loading.midpoints import require_offsets
from seisdeck.engine.methods.signal.filters import check_band
from seisdeck.engine.methods.signal.ground_roll import GroundRoll, remove_ground_roll
from seisdeck.engine.stages.traces.display import processed
from seisdeck.engine.stages.traces.sampling import distances_of, first_arrivals, ground_roll_of, unscaled

_BY_HAND = "Set slowest, fastest and corner from a shot record"


class RemoveGroundRoll(Stage):
    """Remove ground roll with a low cut that acts only inside its cone.

    The cone lies between two speeds from the shot. Outside it, reflections keep their low frequencies.
    Speeds and corner are measured on a few shots along the line. Each trace is filtered alone, so unlike
    fk this works where the roll is aliased, and smears nothing from trace to trace.
    """

    name = "ground-roll"
    rank = 27

    slowest: Annotated[float | None, About("Speed of the cone's late edge", "length/s", 0)] = None
    fastest: Annotated[float | None, About("Speed of its early edge", "length/s", 0)] = None
    corner: Annotated[float | None, About("Low cut inside the cone", "Hz", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.traces(), context.units
        require_offsets(line)
        slowest, fastest, corner, findings = self.slowest, self.fastest, self.corner, []
        if not (slowest and fastest and corner):
            if (arrivals := first_arrivals(unscaled(data))) is None:
                raise Lacking("There are no first arrivals to find the ground roll behind", f"{_BY_HAND}.")
            if (roll := ground_roll_of(unscaled(data), arrivals)) is None:
                message = "No ground roll stands out below the body waves' band, so nothing is filtered"
                asked = slowest or fastest or corner
                finding = Finding(
                    "warning" if asked else "info", message, f"{_BY_HAND}, or try fk, if you see some."
                )
                return processed(data, line, context, "Unfiltered", [finding])
            slowest = slowest or min(_rounded(roll.slowest), (fastest or np.inf) / 2)
            fastest = fastest or max(_rounded(roll.fastest), 2 * (self.slowest or 0))
            corner = corner or _rounded(roll.highest)
            message = (
                f"Ground roll peaks at {roll.peak:.0f} Hz, and is cut below {corner:g} Hz "
                f"from {slowest:g} to {units.say_speed(fastest)}"
            )
            findings.append(Finding("info", message, _on_fk(line, roll, units)))
        require(slowest < fastest, "slowest is not below fastest", "Swap them.")
        check_band(line.dt, corner, None)

        def apply(gather: Gather) -> Gather:
            return gather.with_samples(
                remove_ground_roll(
                    gather.samples, gather.times, distances_of(gather), slowest, fastest, corner
                )
            )

        return processed(data, line.map(apply), context, "Without ground roll", findings)


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def _on_fk(line: Line, roll: GroundRoll, units: Units) -> str:
    """Whether an f-k filter could have done the job."""
    gaps = np.diff(np.unique(np.nan_to_num(line.headers["offset"][max(line.groups, key=len)])))
    spacing = float(np.median(gaps)) if len(gaps) else usual_step(Geometry.of(line.headers).receiver)
    limit = np.sqrt(roll.slowest * roll.fastest) / (2 * spacing) if spacing else 0.0
    if limit < roll.highest:
        return f"An f-k filter would alias above {limit:.2g} Hz at {spacing:.3g} {units.name} spacing."
    return f"It is not aliased, so fk with velocity = {_rounded(1.5 * roll.fastest):g} would also serve."
