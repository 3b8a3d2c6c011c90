"""First arrivals through uniform layers with sharp boundaries of any shape, by the shortest path.

Rays are straight within a layer, so only the boundaries need nodes (after Moser, Geophysics 56, 1991).
Times are seconds, lengths are in any one unit, and depths are vertical from the surface.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, group_rows
from seisdeck.engine.core.jobs import checkpoint

# Nodes an eighth of the top layer's thickness apart, and links that grow by a tenth, cost under 0.2%.
_NODES_PER_THICKNESS, _GROWTH = 8, 1.1
# The bounds on the number of nodes between two stations, which keep a thin layer from costing too much.
_FEWEST_NODES, _MOST_NODES = 2, 8


@dataclass(frozen=True)
class LayeredRays:
    """The first-arrival `times`, and the `legs` of their rays as rows of (ray, node, node before, layer).

    Node n lies at `x[n // layers]`, at the elevation `levels.flat[n]`.
    """

    times: Array
    legs: Array
    x: Array
    levels: Array
    slowness: Array

    def derivatives(self, positions: Array) -> Any:
        """A sparse matrix of each time's derivatives: by each layer's log slowness, and then by the depth of
        each interface at each of the `positions`, between which it is straight."""
        from scipy import sparse

        ray, node, other, layer = self.legs.T
        layers, count = len(self.slowness), len(positions)
        rise = self.levels.flat[node] - self.levels.flat[other]
        length = np.hypot(self.x[node // layers] - self.x[other // layers], rise)
        entries = [(ray, layer, length * self.slowness[layer])]
        place = np.interp(self.x, positions, np.arange(count))
        for end, sign in ((node, -1), (other, 1)):
            buried = end % layers > 0
            change = (sign * self.slowness[layer] * divide(rise, length))[buried]
            at, first = place[end[buried] // layers], layers + (end[buried] % layers - 1) * count
            entries.append((ray[buried], first + at.astype(int), change * (1 - at % 1)))
            entries.append((ray[buried], first + np.ceil(at).astype(int), change * (at % 1)))
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_array((values, (rows, columns)), (len(self.times), layers + (layers - 1) * count))


def nodes_along(stations: Array, spacing: float, thickness: float) -> Array:
    """The `stations`, with enough positions between them to trace a top layer of that `thickness`."""
    step = np.clip(thickness / _NODES_PER_THICKNESS, spacing / _MOST_NODES, spacing / _FEWEST_NODES)
    step = max(step, np.ptp(stations) / (_MOST_NODES * len(stations) * 4))
    marks = np.append(0, np.cumsum(np.ceil(np.diff(stations) / step - 1e-6).clip(1)))
    return np.interp(np.arange(marks[-1] + 1), marks, stations)


def trace_layers(
    x: Array, surface: Array, depths: Array, velocities: Array, sources: Array, receivers: Array
) -> LayeredRays:
    """The first arrival between each pair of positions on the surface.

    `surface` holds the elevations at the increasing `x`, and `depths` is (interface, position). Each source
    must lie at one of the `x`.
    """
    from seisdeck.engine.methods.near_surface.rays._layered import visible_links, walk_back
    from seisdeck.engine.methods.near_surface.rays._shortest import least_times

    levels = np.ascontiguousarray((surface - np.vstack([np.zeros(len(x)), depths])).T)
    slowness, layers = 1 / np.asarray(velocities, float), len(velocities)
    shots, geophones = (
        np.rint(np.interp(one, x, np.arange(len(x)))).astype(int) for one in (sources, receivers)
    )
    wanted = np.zeros(np.abs(shots - geophones).max() + 2, bool)
    wanted[np.rint(_GROWTH ** np.arange(np.log(len(wanted) - 0.6) / np.log(_GROWTH))).astype(int)] = True
    links = visible_links(x, levels, slowness, wanted)
    times, legs = np.empty(len(sources)), []
    for own in group_rows(shots):
        checkpoint()
        shot = shots[own[:1]]
        spread = np.append(geophones[own], shot)
        margin = 2 + np.ptp(spread) // 4
        first, last = (
            layers * int(np.clip(at, 0, len(x))) for at in (spread.min() - margin, spread.max() + margin)
        )
        reached, before = least_times(*links[:2], shot * layers, np.zeros(1), first, last)
        times[own] = np.interp(receivers[own], x, reached[::layers])
        legs.append(walk_back(*links, before, geophones[own] * layers))
        legs[-1][:, 0] = own[legs[-1][:, 0]]
    return LayeredRays(times, np.concatenate(legs), x, levels, slowness)
