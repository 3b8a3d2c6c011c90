"""Allowing for a hole that is not vertical. The rules are our own, and take the layers as flat.

Vectors in the ground are (north, east, down), and those in the tool are (Z, X, Y). Z runs down the hole,
and X turns toward Y clockwise as seen from above. Angles are degrees.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide

# Levels on each side over which the velocity at the tool is fitted.
_NEIGHBOURS = 2


def likely_incidence(drops: Array, offsets: Array, times: Array) -> Array:
    """The P ray's angle from the vertical at each level, `drops` below the source and `offsets` from it.

    The moveout is taken as hyperbolic, so the ray parameter is x·t/D². Snell's law then gives the angle
    from the velocity at the tool. Where there is none, the ray is straight.
    """
    distances = np.hypot(drops, offsets)
    vertical, sines = times * divide(drops, distances), divide(offsets, distances)
    picked = np.flatnonzero(np.isfinite(vertical))
    for at, level in enumerate(picked):
        first, last = picked[max(0, at - _NEIGHBOURS)], picked[min(len(picked) - 1, at + _NEIGHBOURS)]
        if drops[last] > drops[first] and vertical[last] > vertical[first]:
            velocity = (drops[last] - drops[first]) / (vertical[last] - vertical[first])
            sines[level] *= velocity * times[level] / distances[level]
    return np.degrees(np.arcsin(np.clip(sines, 0, 1)))


def ray_direction(incidence: float, bearing: float) -> Array:
    tilt, turn = np.radians([incidence, bearing])
    return np.array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])


def possible_incidences(axis: Array, tangent: Array, bearing: float, likely: float) -> Array:
    """The two rays on this bearing that cross the hole as the tool's P `axis` does, the likelier first."""
    along, down = tangent @ ray_direction(90, bearing), tangent[2]
    cosine = np.copysign(axis[0], tangent @ ray_direction(likely, bearing))
    spread = np.arccos(np.clip(cosine / max(np.hypot(along, down), 1e-9), -1, 1))
    both = np.degrees(np.arctan2(along, down) + np.array([-spread, spread]))
    return both[np.argsort(np.abs(both - likely))]


def uprighting(axis: Array, tangent: Array, ray: Array) -> Array:
    """The least rotation that stands the tool upright, given the P wave's `axis` in it and its true `ray`."""
    axis = axis * np.copysign(1, axis[0] * (tangent @ ray))
    across, side = ray - (ray @ tangent) * tangent, np.cross(tangent, ray)
    turn = np.arctan2(axis[2], axis[1]) + np.arctan2(-side[2], -across[2])
    # The high side of the hole lies at `turn` from X, and Z must swing away from it by the inclination.
    cosine, sine = tangent[2], np.hypot(*tangent[:2])
    high, z = np.array([0, np.cos(turn), np.sin(turn)]), np.eye(3)[0]
    plane = np.outer(z, z) + np.outer(high, high)
    return np.eye(3) + (cosine - 1) * plane + sine * (np.outer(high, z) - np.outer(z, high))


def reflection_times(
    two_way: Array, depths: Array, times: Array, source_depth: float, depth: float, arrival: float
) -> Array:
    """When a level at `depth` records the flat reflectors at these vertical `two_way` times from the datum.

    `depths` and one-way vertical `times` rise from the datum, and the last velocity holds below them. The
    moveout is t² = τ² + k/V², for the vertical time τ and rms velocity V of the path, with the k that gives
    the level's first `arrival`. Times are seconds.
    """
    last = max(0, len(depths) - 1 - max(2, len(depths) // 6))
    longer = max(float(two_way.max()), times[-1])
    depths = np.append(depths, depths[-1] + longer * (depths[-1] - depths[last]) / (times[-1] - times[last]))
    times = np.append(times, times[-1] + longer)
    squares = np.append(0, np.cumsum(np.diff(depths) ** 2 / np.diff(times)))  # ∫v² dt
    start, level = np.interp([source_depth, depth], depths, times)
    start += min(source_depth, 0) * times[1] / depths[1]
    turn = np.append(level, np.maximum(two_way / 2, level))
    vertical = 2 * turn - start - level
    summed = 2 * np.interp(turn, times, squares) - np.interp([start, level], times, squares).sum()
    slowness = divide(vertical, summed, 0)  # 1/V²
    moveout = (arrival**2 - vertical[0] ** 2) * divide(slowness, np.full(len(turn), slowness[0]), 0)
    return np.sqrt(np.maximum(vertical**2 + moveout, 0))[1:] + np.minimum(two_way - 2 * level, 0)
