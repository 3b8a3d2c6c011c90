"""Each trace's depth and level. A guess says what it went by."""

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.traces import Headers

# A three-component tool gives this many traces at one level.
_COMPONENTS = 3


def guess_depths(headers: Headers) -> tuple[Array, str]:
    """Depths, positive down, and where they came from. NaN if no header has any."""
    elevation, surface = np.nan_to_num(headers["receiver_z"]), np.nan_to_num(headers["source_z"])
    surface = surface if surface.any() else np.nan_to_num(headers.get("receiver_datum", surface))
    is_seg2 = "receiver_station" in headers
    if np.ptp(elevation) > 0 or (elevation.any() and len(elevation) <= _COMPONENTS):
        where = "the third value of RECEIVER_LOCATION" if is_seg2 else "the receiver elevation (byte 41)"
        if (surface.any() and surface.min() >= elevation.max()) or elevation.min() < 0 < elevation.max():
            return np.median(surface) - elevation, f"{where}, below a surface at {np.median(surface):g}"
        return np.abs(elevation), where
    values = np.nan_to_num(headers["receiver_x" if is_seg2 else "offset"])
    # One record to a level often repeats the channels' default positions, which are no depths.
    defaults = is_seg2 and len(np.unique(values)) <= _COMPONENTS and len(np.unique(values[:_COMPONENTS])) > 1
    if np.ptp(values) > 0 and not defaults:
        return np.abs(values), "RECEIVER_LOCATION" if is_seg2 else "the offset (byte 37)"
    return np.full(len(values), np.nan), ""


def number_levels(depths: Array, sources: Array, components: Array, stated: Array) -> tuple[Array, Array]:
    """Each trace's level from 1, shallowest first, and each level's depth.

    Traces in a row at one depth are repeats. A depth that is come back to is another level, since the
    tool will have turned; so is one that `stated` level numbers tell apart.
    """
    visits, known = np.zeros(len(depths), int), bool(np.isfinite(depths).all())
    numbered = known and np.median([len(np.unique(stated[rows])) for rows in group_rows(depths)]) == 1
    for rows in group_rows(sources, components):
        if not known:
            visits[rows] = np.arange(len(rows))
            continue
        seen: dict[float, int] = {}
        for before, row in zip([-1, *rows], rows, strict=False):
            again = (
                before >= 0
                and depths[before] == depths[row]
                and (not numbered or stated[before] == stated[row])
            )
            visits[row] = seen[depths[row]] = seen.get(depths[row], -1) + (not again)
    groups = group_rows(np.nan_to_num(depths), visits)
    levels = np.zeros(len(depths), int)
    for number, rows in enumerate(groups, 1):
        levels[rows] = number
    return levels, np.array([depths[rows[0]] for rows in groups])
