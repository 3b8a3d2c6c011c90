"""The velocity field as a filled section."""

import numpy as np

from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Fill, Overlay, Section
from seisdeck.engine.kinds.reflection.model import VelocityField

# More cells than a terminal or a page can show would only take time.
_MOST_COLUMNS, _ROWS = 240, 160


def velocity_section(field: VelocityField, start: float, end: float, units: Units) -> Section:
    """The velocities that NMO will use, from the first analysis to the last, between two times in seconds."""
    picks = list(each(field.picks, len(field.cdps), "velocity analysis"))
    first, last = field.cdps[0], field.cdps[-1]
    step = -(-(last - first + 1) // _MOST_COLUMNS)
    cdps, times = np.arange(first, last + step, step), np.linspace(max(start, 0), end, _ROWS)
    columns = [field.at(cdp, times) for cdp in cdps.tolist()]
    places = np.repeat((np.array(field.cdps) - first) / step, [len(one.times) for one in picks])
    return Section(
        "Stacking velocity",
        np.array([np.full(_ROWS, np.nan) if column is None else column for column in columns]),
        float(times[0]),
        float(times[1] - times[0]),
        cdps,
        "CDP",
        panel=True,
        overlays=[Overlay("pick", places, np.concatenate([one.times for one in picks]))],
        fill=Fill("velocity", units.speed),
    )
