"""The arrivals of hammer blows, and of any two shear sources that are opposed."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from seisdeck.engine.core.arrays import Array, robust_deviation
from seisdeck.engine.kinds.vsp.model import Records, Wave, Well, is_shear
from seisdeck.engine.methods.borehole.blows import ALIKE, opposed_levels
from seisdeck.engine.methods.picking.clearing import clear_and_pick
from seisdeck.engine.methods.picking.hammer import time_onsets
from seisdeck.engine.methods.picking.strong_arrival import (
    comes_first,
    dominant_period,
    follows_another,
    strongest_arrival,
)

# The scatter of the picks about their trend is measured from no fewer levels than this.
_LEAST_LEVELS = 8


def opposed_sources(records: Records, well: Well) -> tuple[int, int] | None:
    """Two shear sources whose motion is opposite at most levels, whatever they are called."""
    shear = [number for number, name in enumerate(well.sources) if is_shear(name)]

    def find() -> tuple[int, int] | None:
        for pair in combinations(shear, 2):
            likeness = opposed_levels(records.samples[list(pair)], dominant_period(records.samples[pair[0]]))
            if likeness.any() and np.median(likeness[likeness != 0]) < -(1 + ALIKE) / 2:
                return pair
        return None

    return None if "S" in well.sources else records.line.remember(("opposed", *well.sources), find)


def both_sides(records: Records, well: Well) -> Array | None:
    """The opposed blows that make the wave S, (side, level, component, sample), if there are any."""
    if records.sides is not None:
        return records.sides
    pair = opposed_sources(records, well)
    return None if pair is None else records.samples[list(pair)]


def hammer_shear(samples: Array, records: Records, well: Well, source: int) -> Wave:
    """The shear wave of (level, component, sample) in which it is the strongest."""
    across = samples * np.array([not samples[:, 1:].any(), 1, 1], np.float32)[:, None]
    guide, period = strongest_arrival(across, well.positions, -records.line.start / records.dt)
    return _timed(samples, guide, period, records, source)


def hammer_first(samples: Array, records: Records, well: Well, source: int) -> Wave:
    """The first arrival of (level, component, sample), which a tube wave or a shear wave may outdo."""
    guide, period = strongest_arrival(samples, well.positions, -records.line.start / records.dt)
    if not comes_first(samples, guide, period):
        samples, first, _ = clear_and_pick(samples, well.positions, records.dt, records.line.start, "onset")
        guide, period = first.times, first.period
    if (known := np.isfinite(guide)).any():
        # The levels either side say where to look at one that gave no sign.
        guide = np.where(known, guide, np.interp(well.positions, well.positions[known], guide[known]))
    wave = _timed(samples, guide, period, records, source)
    late = follows_another(samples, records.in_samples(wave.times), wave.period / records.dt)
    return replace(wave, times=np.where(late & (wave.feature == "onset"), np.nan, wave.times))


def _timed(samples: Array, guide: Array, period: float, records: Records, source: int) -> Wave:
    """An arrival near `guide`, timed, with the trigger's part in its errors. The period is in samples."""
    found, dt = time_onsets(samples, guide, period), records.dt
    wave = Wave(
        records.line.start + dt * found.times,
        dt * found.errors,
        source,
        dt * found.period,
        "centre" if found.symmetric else "onset",
        shared_error=dt * found.shared_error,
        motion=found.axes,
        motion_errors=found.axis_errors,
    )
    return with_trigger_errors(wave, records, scatter=True)


def with_trigger_errors(wave: Wave, records: Records, scatter: bool = False) -> Wave:
    """The wave with what loading found of the trigger. Failing that, the picks' own `scatter` shows it."""
    headers, rows = records.line.headers, records.rows[wave.source].max(axis=1)
    known = np.flatnonzero(np.isfinite(wave.times))
    if "trigger_error" in headers:
        zero = np.max(headers["zero_error"][rows[rows >= 0]]) if "zero_error" in headers else 0.0
        errors = np.hypot(wave.errors, headers["trigger_error"][rows] * (rows >= 0))
        return replace(wave, errors=errors, shared_error=float(np.hypot(wave.shared_error, zero)))
    if not scatter or len(known) < _LEAST_LEVELS:
        return wave
    # A second difference has six times the variance of a pick, and is nil within a layer.
    rough = robust_deviation(np.diff(wave.times[known], 2)) ** 2 / 6 - np.median(wave.errors[known]) ** 2
    return replace(wave, errors=np.sqrt(wave.errors**2 + max(rough, 0)))
