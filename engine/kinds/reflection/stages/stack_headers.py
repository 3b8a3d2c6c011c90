"""Where stacked traces lie, and what they keep of their gathers' headers."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.traces import Headers, Line
from seisdeck.engine.formats.segy_headers import CDP_X, CDP_Y, stated_midpoints


def positions(line: Line) -> dict[str, Array]:
    """Source, receiver and CDP coordinates, all at each gather's mean midpoint; zero where unknown."""
    axes = [axis for axis in "xy" if f"source_{axis}" in line.headers]
    if not axes:
        return {}
    ends = [[line.headers[f"{end}_{axis}"] for axis in axes] for end in ("source", "receiver")]
    means = np.zeros((len(line), len(axes)))
    # A few gathers at a time, so that a long line takes no more memory.
    for first in range(0, len(line), 1000):
        groups = line.groups[first : first + 1000]
        rows = np.concatenate(groups)
        source, receiver = (np.column_stack([values[rows] for values in end]) for end in ends)
        known = np.isfinite(source + receiver)[:, 0] & np.nan_to_num([source, receiver]).any(axis=(0, 2))
        starts = np.cumsum([0, *map(len, groups[:-1])])
        means[first : first + len(groups)] = _means((source + receiver) / 2, known, starts)
    names = ("source", "receiver", "cdp")
    return {f"{name}_{axis}": means[:, at] for at, axis in enumerate(axes) for name in names}


def with_stored(stacked: Headers, traces: Headers, starts: Array) -> dict[str, Array]:
    """Stacked traces' headers, with the stored header of each gather's first trace and its own CDP X, Y.

    `starts` are the rows of `traces` at which the gathers begin.
    """
    headers = dict(stacked)
    if "segy" in traces:
        headers |= {
            name: traces[name][starts] for name in ("segy", "from_su", "header_unit") if name in traces
        }
        if not traces["segy"][:, CDP_X - 1 : CDP_Y + 3].any():
            return {name: np.zeros(len(starts)) for name in ("cdp_x", "cdp_y")} | headers
        stated = stated_midpoints(traces)
        means = _means(stated, np.asarray(stated.any(axis=1)), starts)
        for at, name in enumerate(("cdp_x", "cdp_y")):
            headers[name] = np.where(means.any(axis=1), means[:, at], stacked.get(name, 0.0))
    return headers


def _means(points: Array, known: Array, starts: Array) -> Array:
    sums = np.add.reduceat(np.nan_to_num(points) * known[:, None], starts)
    return sums / np.maximum(np.add.reduceat(known.astype(int), starts), 1)[:, None]
