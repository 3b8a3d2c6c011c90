"""A network on the boundaries of uniform layers. Node (position, level) is numbered by rows."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import kernel


@kernel
def visible_links(x: Array, levels: Array, slowness: Array, wanted: Array) -> tuple[Array, Array, Array]:
    """For each (node, link): its other end, its time and its layer. A link stays within one layer.

    `levels` is (position, level), from the surface down. `wanted[n]` says whether to link n positions apart.
    """
    count, layers = levels.shape
    shape = count * layers, 8 * int(wanted.sum()) + 2
    targets, costs, inside = np.full(shape, -1, np.int32), np.empty(shape), np.empty(shape, np.int8)
    used = np.zeros(count * layers, np.int64)
    for node in range(count * layers):
        at, level = node // layers, node % layers
        for layer in range(max(level - 1, 0), level + 1):
            # The slopes between which a line from the node has not yet left the layer.
            highest, lowest = 1e30, -1e30
            for other in range(at, min(count, at + len(wanted))):
                run = x[other] - x[at]
                for side in range(layer, min(layer + 2, layers)):
                    rise = levels[other, side] - levels[at, level]
                    if other == at:
                        seen = side > level
                    else:
                        seen = wanted[other - at] and lowest - 1e-9 <= rise / run <= highest + 1e-9
                    if seen:
                        time, end = slowness[layer] * np.sqrt(run**2 + rise**2), other * layers + side
                        for one, two in ((node, end), (end, node)):
                            link = used[one]
                            targets[one, link], costs[one, link], inside[one, link] = two, time, layer
                            used[one] += 1
                if other > at:
                    highest = min(highest, (levels[other, layer] - levels[at, level]) / run)
                    if layer + 1 < layers:
                        lowest = max(lowest, (levels[other, layer + 1] - levels[at, level]) / run)
                    if lowest > highest + 1e-9:
                        break
    return targets, costs, inside


@kernel
def walk_back(targets: Array, costs: Array, inside: Array, before: Array, ends: Array) -> Array:
    """The legs of the rays that reach the nodes `ends`, as rows of (ray, node, node before, layer)."""
    count = 0
    for node in ends:
        while before[node] >= 0:
            node, count = before[node], count + 1
    legs, count = np.empty((count, 4), np.int64), 0
    for ray in range(len(ends)):
        node = ends[ray]
        while before[node] >= 0:
            least = 1e30
            for link in range(targets.shape[1]):
                if targets[node, link] < 0:
                    break
                if targets[node, link] == before[node] and costs[node, link] < least:
                    least, legs[count, 3] = costs[node, link], inside[node, link]
            legs[count, 0], legs[count, 1], legs[count, 2] = ray, node, before[node]
            node, count = before[node], count + 1
    return legs
