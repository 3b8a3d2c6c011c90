"""Finding the traces whose own geometry is garbled, so that one of them cannot turn the whole line."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.geometry.stations import Geometry, Stations, span, usual_step

# No station of a line lies this many times its length from the rest.
_WILD = 20.0
# A geophone this many spacings from both its neighbours, while they are side by side, is misplaced.
_JUMP = 4.0
# A fault on more of the traces than this is a habit of the file, not an accident.
RARE = 0.1
_SAMPLED = 5000


def far_away(geometry: Geometry) -> Array:
    """Traces with a receiver or an offset nowhere near the others'."""
    size = _size(geometry)
    wild = np.zeros(len(geometry.offset), bool)
    for values in (geometry.receiver.x, geometry.receiver.y, geometry.offset) if size else ():
        wild |= _beyond(values, _WILD * size)
    return wild if wild.mean() <= 2 * RARE else np.zeros(len(wild), bool)


def out_of_step(geometry: Geometry) -> Array:
    """Traces of shot records with a source of their own, or a receiver that jumps away and back."""
    strays = np.zeros(len(geometry.offset), bool)
    if len(strays) < 1 / RARE or not geometry.has_positions:
        return strays
    moved = _steps(geometry.source, 1) > 0
    strays = np.append(moved, True) & np.append(True, moved)
    if strays.mean() > RARE:
        return np.zeros(len(strays), bool)
    steps, skips = _steps(geometry.receiver, 1), _steps(geometry.receiver, 2)
    limit = _JUMP * np.maximum(skips, usual_step(geometry.receiver))
    jumps = (np.minimum(steps[:-1], steps[1:]) > limit) & ~moved[:-1] & ~moved[1:]
    # A spread of two or three stations that repeats, as in a three-component record, jumps throughout.
    strays[1:-1] |= jumps & (jumps.mean() <= RARE)
    return strays


def impossible_elevations(geometry: Geometry) -> tuple[Array, Array]:
    """The sources and the receivers that lie farther above or below the rest than the line is long."""
    z, size = geometry.receiver.z, _size(geometry)
    if not size or not np.isfinite(z).any() or max(span(z), span(geometry.source.z)) <= size:
        return np.zeros(len(z), bool), np.zeros(len(z), bool)
    low, middle, high = _bulk(z)
    limit = size + 2 * (high - low)
    return np.abs(geometry.source.z - middle) > limit, np.abs(z - middle) > limit


def _size(geometry: Geometry) -> float:
    """The length of the line, unmoved by a few wild values."""
    ranges = [_bulk(values) for values in (geometry.receiver.x, geometry.receiver.y, geometry.offset)]
    return max(*(high - low for low, _, high in ranges), abs(ranges[-1][1]))


def _bulk(values: Array) -> tuple[float, float, float]:
    """The bounds of the middle three fifths of the known values, with their median between."""
    some = values[:: 1 + len(values) // _SAMPLED | 1]
    some = some[np.isfinite(some)]
    low, middle, high = np.quantile(some, [0.2, 0.5, 0.8], method="nearest") if len(some) else np.zeros(3)
    return float(low), float(middle), float(high)


def _beyond(values: Array, limit: float) -> Array | bool:
    return span(values) > limit and np.abs(values - _bulk(values)[1]) > limit


def _steps(stations: Stations, apart: int) -> Array:
    return np.hypot(stations.x[apart:] - stations.x[:-apart], stations.y[apart:] - stations.y[:-apart])
