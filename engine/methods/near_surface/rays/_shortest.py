"""Least times through a network, by Dijkstra's method with a binary heap."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import kernel

NEVER = 1e30


@kernel
def least_times(
    targets: Array, costs: Array, seeds: Array, starts: Array, first: int, last: int
) -> tuple[Array, Array]:
    """The time at nodes `first` to `last` - 1, and the node before each on its path (-1 at a seed).

    `targets` and `costs` are (node, link), and a target of -1 ends a node's links. The `seeds` are
    reached at the times `starts`.
    """
    times, before = np.full(len(targets), NEVER), np.full(len(targets), -1)
    heap, slots, size = np.empty(last - first, np.int64), np.full(len(targets), -1), 0
    node, now = -1, 0.0
    while True:
        for link in range(len(seeds) if node < 0 else targets.shape[1]):
            other = seeds[link] if node < 0 else targets[node, link]
            if other < 0:
                break
            time = starts[link] if node < 0 else now + costs[node, link]
            if time >= times[other] or other < first or other >= last:
                continue
            times[other], before[other] = time, node
            slot = slots[other]
            if slot < 0:
                slot, size = size, size + 1
            while slot > 0 and times[heap[(slot - 1) // 2]] > time:
                heap[slot] = heap[(slot - 1) // 2]
                slots[heap[slot]] = slot
                slot = (slot - 1) // 2
            heap[slot], slots[other] = other, slot
        if size == 0:
            return times, before
        node, size = heap[0], size - 1
        now, moved, slot = times[node], heap[size], 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            if child + 1 < size and times[heap[child + 1]] < times[heap[child]]:
                child += 1
            if times[heap[child]] >= times[moved]:
                break
            heap[slot] = heap[child]
            slots[heap[slot]] = slot
            slot = child
        heap[slot], slots[moved] = moved, slot
        slots[node] = -1
