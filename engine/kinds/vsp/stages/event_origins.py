"""Where the events that the user has marked come from (Daley, 1987)."""

from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.stage import require
from seisdeck.engine.kinds.vsp.model import Arrivals, Wave, Well
from seisdeck.engine.methods.borehole import wavefields
from seisdeck.engine.methods.borehole.velocities import scatterer_distance

# An event is like a wave whose vertical velocity is within this ratio of its own. Daley's were 7 to 10%
# fast, and Vp/Vs is always above the square of this.
_LIKE = 1.18


def reflection_depth(well: Well, down: Wave, up: Wave, two_way: float, used: Array) -> float:
    """The depth at which the direct times of the two kinds of wave add up to `two_way` seconds."""
    times = (down.times + up.times)[used] / 2
    return well.source_depth + wavefields.reflector_depth(
        well.depths[used] - well.source_depth, times, two_way
    )


def time_at(well: Well, wave: Wave, depth: float) -> float:
    known = np.isfinite(wave.times)
    return float(np.interp(depth, well.depths[known], wave.times[known])) if known.any() else np.nan


def scatterer(well: Well, first: Wave, arrivals: Arrivals, depth: float, time: float) -> float:
    """The distance to a scatterer whose P wave leads the shear arrival; NaN if it does not."""
    early, path = (
        time_at(well, first, depth),
        float(np.interp(depth, well.depths, well.distances(first.source))),
    )
    late = time_at(well, arrivals.waves[arrivals.shear[0]], depth) if arrivals.shear else np.nan
    return (
        scatterer_distance(late - time, path / early, path / late)
        if 0 < early < time < late and path > 0
        else np.nan
    )


def apparent_row(name: str, ends: Array, well: Well, first: Wave, arrivals: Arrivals) -> dict[str, Any]:
    """An event between two `ends` of (depth, time), beside the direct waves over the same depths."""
    (top, early), (base, late) = ends = ends[np.argsort(ends[:, 0])]
    require(
        np.isfinite(ends).all() and top != base and early != late,
        f"the ends of event '{name}' share a depth or a time",
        "Give [depth, time, depth, time] at two places on it.",
    )
    velocity, vertical = (base - top) / (late - early), {}
    for letter, names in (("P", [arrivals.compressional]), ("S", arrivals.shear)):
        for wave in [arrivals.waves[one] for one in names[:1] if one]:
            cosines = divide(well.depths - well.source_depth, well.distances(wave.source))
            vertical[letter] = wavefields.apparent_velocity(well.depths, wave.times * cosines, top, base)
    known = np.isfinite(first.times)
    origin = wavefields.meeting_depth(
        well.depths[known] - well.source_depth, first.times[known], top - well.source_depth, early, velocity
    )
    return {
        "event": name,
        "top": top,
        "base": base,
        "direction": "down" if velocity > 0 else "up",
        "velocity": abs(velocity),
        "first_arrival": wavefields.apparent_velocity(well.depths, first.times, top, base),
        "vp": vertical.get("P"),
        "vs": vertical.get("S"),
        "wave": next(
            (key for key, speed in vertical.items() if 1 / _LIKE < speed / abs(velocity) < _LIKE), None
        ),
        "origin": origin + well.source_depth,
    }
