"""A probe's gather with its picks."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.stages.traces.display import gather_section


def picked_section(gather: Gather, label: str, events: Sequence[Array], units: Units) -> Section:
    """`events` hold each reflection's time on every trace, in seconds, NaN where it has none."""
    overlays = [
        Overlay("", np.arange(len(times)), times, str(number % 10)) for number, times in enumerate(events, 1)
    ]
    latest = max((np.nanmax(times) for times in events), default=gather.times[-1])
    title = f"Picks, by reflection: {label}"
    return gather_section(gather, title, units, overlays=overlays, focus=(0.0, 1.1 * latest))
