"""Sections with one trace for each level."""

from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section, Timing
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
    if well.has_depths:
        changes = {"distances": well.distances(wave.source if wave else 0), **changes}
    names = [f"level {level + 1}" for level in range(len(samples))]
    axis = ("depth", units.name) if well.has_depths else ("level", "")
    return Section(
        title, samples, records.line.start, records.dt, well.positions, *axis, names=names, **changes
    )


def wave_timing(records: Records, wave: Wave, of_energy: bool) -> Timing:
    """A wave's picks for the loupe. In place of energy, it shows each level's strongest component."""
    waveforms = None
    if of_energy:
        strongest = []
        for components, start in zip(
            records.samples[wave.source], wave.window_start(wave.period), strict=True
        ):
            window = (
                slice(*records.cut(start, wave.period)) if np.isfinite(start + wave.period) else slice(None)
            )
            strongest.append(components[np.hypot.reduce(components[:, window], axis=1).argmax()])
        waveforms = np.array(strongest)
    return Timing(wave.errors, np.asarray(wave.manual), wave.period, wave.feature == "onset", waveforms)
