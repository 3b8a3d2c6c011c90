"""Lines of first arrivals with closed forms."""

import numpy as np

from seisdeck.engine.methods.near_surface.labelling import label
from seisdeck.engine.methods.near_surface.segments import split_times
from seisdeck.engine.methods.near_surface.travel_times import TravelTimes


def flat_times(distances, velocities, thicknesses):
    """First arrivals over flat layers: x/Vn + Σ 2·z·√(1/V² − 1/Vn²)."""
    slownesses, thicknesses = 1 / np.array(velocities, float), np.array(thicknesses, float)
    return np.min(
        [
            distances * own + 2 * thicknesses[:layer] @ np.sqrt(slownesses[:layer] ** 2 - own**2)
            for layer, own in enumerate(slownesses)
        ],
        axis=0,
    )


def dipping_times(source, receiver, top, below, depth, dip):
    """Two layers. `depth` is vertical at x = 0, and `dip` in degrees deepens toward +x."""
    dip, critical = np.radians(dip), np.arcsin(top / below)
    normal, distance = (depth + source * np.tan(dip)) * np.cos(dip), np.abs(receiver - source)
    head = distance * np.sin(critical + np.sign(receiver - source) * dip) + 2 * normal * np.cos(critical)
    return np.minimum(distance, head) / top


def line_of(shots, geophones, times, height=lambda x: np.full(len(x), np.nan)):
    """Every shot into every geophone. `times` takes their positions."""
    source, receiver = np.repeat(np.array(shots, float), len(geophones)), np.tile(geophones, len(shots))
    return TravelTimes(
        source_x=source,
        receiver_x=receiver,
        source_z=height(source),
        receiver_z=height(receiver),
        times=times(source, receiver),
        errors=np.full(len(source), np.nan),
        shots=np.split(np.arange(len(source)), len(shots)),
        periods=[np.nan] * len(shots),
    )


def sides_of(line, floor=1e-5, most=6):
    return [
        (side, split_times(side.distances, line.times[side.rows], floor, most).arrivals)
        for side in line.sides
    ]


def branches_of(line, count, floor=1e-5):
    return label(sides_of(line, floor, count), count)
