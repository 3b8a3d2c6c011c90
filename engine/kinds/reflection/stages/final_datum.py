"""Moving a stack, and its velocities, from the floating datum to the final one."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import Dataset
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.kinds.reflection.loading.midpoints import cdp_numbers
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.stages.statics.model import HEADERS
from seisdeck.engine.stages.traces.shifting import delay_gather


def mean_delays(gathers: Line) -> dict[str, Array]:
    """The statics headers of each gather's stacked trace, if it has had any."""
    own = {name: gathers.headers[name] for name in HEADERS if name in gathers.headers}
    return gathers.remember(
        "mean delays",
        lambda: {name: np.array([one[rows].mean() for rows in gathers.groups]) for name, one in own.items()},
    )


def at_final_datum(stacked: Line, gathers: Line) -> Line:
    """The stack of these CMP `gathers`, less the smooth delay that was left in them."""
    delays = mean_delays(gathers)
    if not delays:
        return stacked

    def move(section: Gather) -> Gather:
        headers = section.headers
        moved = delay_gather(section, -headers["floating_delay"])
        return replace(moved, headers={**headers, "floating_delay": np.zeros(len(section))})

    moved = stacked.with_headers(**delays).map(move)
    return replace(moved, headers={**moved.headers, "floating_delay": np.zeros(stacked.trace_count)})


def with_final_velocities(data: Dataset, gathers: Line) -> Dataset:
    """The data with its velocity picks at the times that their events have on the stack."""
    field, delays = data.get(VelocityField), mean_delays(gathers).get("floating_delay")
    if field is None or delays is None:
        return data
    cdps = cdp_numbers(gathers)
    shifts = np.interp(field.cdps, np.sort(cdps), delays[np.argsort(cdps)])

    def picks(number: int) -> VelocityPicks:
        own = field.picks(number)
        return own._replace(times=own.times - shifts[number])

    return data.with_facts(replace(field, picks=picks))
