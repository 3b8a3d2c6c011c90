"""From head-wave delays to the vertical times that reflections need. Seconds, and any one length unit.

Under a layer of velocity V1 and thickness h, a head wave of velocity V2 is delayed by h·√(1/V1² − 1/V2²).
Replacing that layer by V2 changes a vertical time by h·(1/V1 − 1/V2) (Yilmaz, Seismic Data Analysis, 2001).
"""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, group_rows

# Arrivals within this share of the nearest ones' slowness from the shot are taken to be the same wave.
_SAME_WAVE = 0.88
# A refractor is at least this much faster than the direct wave, or the ground is just a gradient.
_CONTRAST = 1.3
# Distances are pooled in steps of this ratio, so that scattered ones still give medians.
_POOLING = 1.15
# Delays that change from station to station come from loose soil, whose share is about this or more.
_SOIL_SHARE = 0.7
# Weathering is most often 0.2 to 0.4 times as fast as the ground below, for a share of 0.82 to 0.65.
_USUAL_SHARE = 0.75


def direct_velocity(distances: Array, times: Array) -> float | None:
    """The velocity of a slow top layer, if first breaks at two or more distances show its direct wave."""
    distances, times = distances[distances > 0], times[distances > 0]
    if len(times) == 0:
        return None
    pools = group_rows(np.floor(np.log(distances / distances.min()) / np.log(_POOLING)))
    pools = [rows for rows in pools if len(rows) >= 0.1 * len(times) / len(pools)]
    x, t = (np.array([np.median(values[rows]) for rows in pools]) for values in (distances, times))
    # Picks lie a little off the onset, so the slope between the nearest is a fairer guide than t/x.
    if len(x) < 5 or t[1] <= t[0] or not (t[1] - t[0]) / (x[1] - x[0]) / (t[1] / x[1]) > _SAME_WAVE**2:
        return None
    slowness = t[1] / x[1]
    count = int(np.argmin(np.r_[True, True, t[2:] / x[2:] > _SAME_WAVE * slowness, False]))
    if len(x) - count < 3:
        return None
    slowness = float(np.median(np.diff(t[:count]) / np.diff(x[:count])))
    beyond = np.polyfit(x[count : count + 6], t[count : count + 6], 1)[0]
    return 1 / slowness if slowness > _CONTRAST * beyond > 0 else None


def vertical_share(top: float, refractor: float) -> float:
    """The static of a layer over its head-wave delay: √((V2 − V1)/(V2 + V1))."""
    return float(np.sqrt((refractor - top) / (refractor + top)))


def assumed_share(delays: Array) -> float:
    """The `vertical_share` when the top layer's velocity is unknown, from the geophones' head-wave delays.

    Delays that all stand well clear of zero show a slow layer. Otherwise there is none to replace.
    """
    return _USUAL_SHARE if np.quantile(delays, 0.05) > delays.std() else 1.0


def weathering_statics(x: Array, delays: Array, share: float, width: float) -> Array:
    """The vertical times of geophones' `delays`. Changes over less than `width` are put down to soil."""
    broad = smoothed(x, delays, x, width)
    return share * broad + max(share, _SOIL_SHARE) * (delays - broad)


def timed_relief(elevations: Array, delays: Array, replacement: float) -> float:
    """The seconds per length of elevation that the `delays` hold already, up to 1/`replacement`.

    Where hills stand on a flat refractor, head waves climb them, and a second correction would count them
    twice. Where the refractor follows the surface, head waves know nothing of them.
    """
    heights = elevations - elevations.mean()
    return float(np.clip(divide(np.asarray(heights @ delays), heights @ heights), 0, 1 / replacement))


def smoothed(x: Array, values: Array, wanted: Array, width: float) -> Array:
    """`values` at positions `x`, averaged under a Gaussian of deviation `width` and read at `wanted`."""
    step = max(width / 4, float(np.ptp(x)) / 100_000)
    cells = np.rint((x - x.min()) / step).astype(int)
    window = np.exp(-0.5 * (np.arange(-16, 17) * step / width) ** 2)
    sums, counts = (np.convolve(np.bincount(cells, one), window)[16:-16] for one in (values, None))
    covered = np.flatnonzero(counts > 0)
    return np.asarray(np.interp(wanted, x.min() + step * covered, sums[covered] / counts[covered]))
