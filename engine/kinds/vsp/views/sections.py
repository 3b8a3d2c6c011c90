"""Sections with one trace for each level."""

from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section
from seisdeck.engine.kinds.vsp.model import Records, Wave, Well


def level_section(
    title: str,
    samples: Array,
    records: Records,
    well: Well,
    units: Units,
    wave: Wave | None = None,
    **changes: Any,
) -> Section:
    """(level, sample) as a section, opening on a wave's picks if it has any."""
    if wave and np.isfinite(wave.times).any():
        changes = {
            "focus": (
                float(np.nanmin(wave.times)) - 2 * wave.period,
                float(np.nanmax(wave.times)) + 3 * wave.period,
            ),
            **changes,
        }
    names = [f"level {level + 1}" for level in range(len(samples))]
    axis = ("depth", units.name) if well.has_depths else ("level", "")
    return Section(
        title, samples, records.line.start, records.dt, well.positions, *axis, names=names, **changes
    )
