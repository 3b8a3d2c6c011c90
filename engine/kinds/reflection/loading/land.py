"""Telling raw land shots from other reflection data, and the stages that they need. The rules are our own."""

from collections.abc import Collection
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.geometry.stations import Geometry, span
from seisdeck.engine.core.stage import Dataset
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.segy_headers import word
from seisdeck.engine.methods.signal.sweeps import sweep_likeness, sweep_samples
from seisdeck.engine.stages.traces.pilots import Pilots
from seisdeck.engine.stages.traces.sampling import (
    distances_of,
    first_arrivals,
    ground_roll_of,
    some_shots,
)

_FEWEST_CHANNELS = 6
# Metres per second. Nothing slower than the first travels in water, and the direct wave is under the second.
_UNDER_WATER, _OVER_WATER = 1300.0, 1650.0
# Metres per second: first arrivals that cross the spread faster than any rock have been flattened.
_FLATTENED = 9000.0
# Periods by which first breaks scatter from trace to trace over weathering, and never along a streamer.
_STATICS = 0.05
# Decibels over the body waves. Swell noise is as low in pitch as ground roll, but not so loud.
_LOUD_ROLL = 6.0
_WATER_DEPTHS = (61, 65)  # SEG-Y trace header bytes
# The `sweep_likeness` of a pilot, and of ground that a vibrator shakes.
_PILOT, _SHAKEN = 0.95, 0.7


def land_stages(data: Dataset, units: Units, named: Collection[str]) -> list[dict[str, Any]] | None:
    """The stages for raw land shots, or None for other data. The user has settings for the `named` stages."""
    line = data.traces()
    if not _are_shots(line) or not some_shots(line):
        return None
    correlate = correlation_stage(data) or ([{"use": "correlate"}] if "correlate" in named else [])
    if not correlate and not _on_land(line, units):
        return None
    return [
        *correlate,
        {"use": "edit", "automatic": True},
        {"use": "refraction-statics"},
        {"use": "gain", "method": "median"},
        {"use": "ground-roll"},
        {"use": "bandpass", "enabled": False},
        {"use": "decon", "enabled": False},
        {"use": "mute", "follow": "line"},
        {"use": "sort"},
        {"use": "velan", "supergather": 0},
        {"use": "residual-statics"},
        {"use": "velan", "supergather": 0},
        {"use": "nmo"},
        {"use": "stack", "method": "coherence"},
    ]


def _are_shots(line: Line) -> bool:
    """Whether most gathers have one source and a range of offsets."""
    sources, distances = Geometry.of(line.headers).source_x, distances_of(line)
    step = 1 + len(line) // 100
    shots = [
        len(rows) >= _FEWEST_CHANNELS
        and span(distances[rows]) > 0
        and span(sources[rows]) <= 0.1 * span(distances[rows])
        # Without positions, only the CDP numbers tell a CMP gather from a shot.
        and (bool(np.nan_to_num(sources).any()) or not _one_cdp(line.headers["cdp"][rows]))
        for rows in line.groups[::step]
    ]
    return bool(np.mean(shots) > 0.5)


def _one_cdp(cdps: Array) -> bool:
    return bool(cdps[0] != 0 and np.ptp(cdps) == 0)


def _on_land(line: Line, units: Units) -> bool:
    shots = some_shots(line)
    stored = shots[0].headers.get("segy")
    wet = stored is not None and all((word(stored, byte) > 0).all() for byte in _WATER_DEPTHS)
    if wet and not shots[0].headers["from_su"].any():
        return False
    offsets = [np.nan_to_num(shot.headers["offset"]) for shot in shots]
    # A streamer trails its source, at the same offsets from shot to shot.
    towed = all(one.min() * one.max() >= 0 for one in offsets) and (
        np.ptp([np.abs(one).max() for one in offsets]) < 0.1 * np.ptp(offsets[0])
    )
    if (arrivals := first_arrivals(line)) is None:
        return not towed
    if np.ptp(arrivals.times) * _FLATTENED * units.metre < arrivals.distances[-1]:
        return False
    if not towed or arrivals.scatter > _STATICS * arrivals.period:
        return True
    near = np.quantile(np.abs(offsets[0]), 0.15)
    if arrivals.at(near) + arrivals.period < near / (_OVER_WATER * units.metre):
        return True
    if np.ptp(arrivals.times) * _UNDER_WATER * units.metre > arrivals.distances[-1]:
        return True
    roll = ground_roll_of(line, arrivals)
    return roll is not None and roll.loudness > _LOUD_ROLL and roll.fastest < _UNDER_WATER * units.metre


def correlation_stage(data: Dataset) -> list[dict[str, Any]]:
    """The `correlate` stage, if the records are raw sweeps."""
    line = data.traces()
    shot = line[len(line) // 2]
    if (pilots := data.get(Pilots)) and pilots.line.read_any:
        # Correlated records often carry their pilot too, as a short wavelet or cut to the listening time.
        pilot = np.nan_to_num(pilots.line.read_any(np.arange(1)).samples[:1])
        if sweep_likeness(pilot)[0] > _SHAKEN and sweep_samples(pilot[0]) < 0.98 * line.length:
            return [{"use": "correlate"}]
        return []
    nearest = np.argsort(distances_of(shot))[:_FEWEST_CHANNELS]
    ends = [0, 1, 2, len(shot) - 3, len(shot) - 2, len(shot) - 1] if len(shot) > 2 else [0]
    likeness = sweep_likeness(shot.samples[ends])
    steady = np.abs(shot.samples[ends]).max(axis=1) < 2.5 * shot.samples[ends].std(axis=1, dtype=float)
    if (pilot_like := (likeness > _PILOT) & steady).sum() == 1:
        return [{"use": "correlate", "pilot_channel": ends[int(pilot_like.argmax())] + 1}]
    return [{"use": "correlate"}] if np.median(sweep_likeness(shot.samples[nearest])) > _SHAKEN else []
