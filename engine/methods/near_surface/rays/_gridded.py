"""Rays through a grid that hangs from the surface. A point is (column, with its fraction; depth).

`grid` is the tuple (column spacing, surface elevations, row depths, slowness, its integral down each
column, and a table of the row at evenly spaced depths).
"""

from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import inlined, kernel

Grid = tuple[Any, ...]


@inlined
def _row(depths: Array, table: Array, depth: float) -> int:
    row = table[int(depth / depths[-1] * (len(table) - 1))]
    return row + 1 if row + 2 < len(depths) and depth > depths[row + 1] else row


@inlined
def _between(values: Array, column: int, share: float, row: int) -> float:
    return values[column, row] + share * (values[column + 1, row] - values[column, row])


@inlined
def _elevation(surface: Array, at: float, depth: float) -> float:
    column = min(int(at), len(surface) - 2)
    return surface[column] + (at - column) * (surface[column + 1] - surface[column]) - depth


@inlined
def _leg(grid: Grid, start: float, top: float, end: float, base: float) -> float:
    """The time along a straight line, which follows the surface wherever it would leave the ground."""
    spacing, surface, depths, slowness, integral, table = grid
    if end < start:
        start, top, end, base = end, base, start, top
    origin, goal = _elevation(surface, start, top), _elevation(surface, end, base)
    slope = (goal - origin) / max(end - start, 1e-12)
    column, at, depth, height, time = min(int(start), len(surface) - 2), start, top, origin, 0.0
    row = _row(depths, table, depth)
    while True:
        done = end <= column + 1
        reach, lower, level = end, base, goal
        if not done:
            reach = column + 1.0
            lower = min(max(surface[column + 1] - origin - slope * (reach - start), 0.0), depths[-1])
            level = surface[column + 1] - lower
        share, other = (at + reach) / 2 - column, _row(depths, table, lower)
        upper = _between(slowness, column, share, row)
        rate = (_between(slowness, column, share, row + 1) - upper) / (depths[row + 1] - depths[row])
        into = depth - depths[row]
        if other == row or abs(lower - depth) < 1e-9 * depths[-1]:
            mean = upper + rate * (into + (lower - depth) / 2)
        else:
            above = _between(integral, column, share, row) + into * (upper + rate * into / 2)
            upper, into = _between(slowness, column, share, other), lower - depths[other]
            rate = (_between(slowness, column, share, other + 1) - upper) / (
                depths[other + 1] - depths[other]
            )
            below = _between(integral, column, share, other) + into * (upper + rate * into / 2)
            mean = (below - above) / (lower - depth)
        time += mean * np.sqrt(((reach - at) * spacing) ** 2 + (level - height) ** 2)
        if done:
            return time
        column, at, depth, height, row = column + 1, reach, lower, level, other


@kernel
def leg_times(grid: Grid, legs: Array) -> Array:
    """The time along each straight leg, given as (column, depth, column, depth)."""
    times = np.empty(len(legs))
    for at in range(len(legs)):
        times[at] = _leg(grid, legs[at, 0], legs[at, 1], legs[at, 2], legs[at, 3])
    return times


@kernel
def _bend(grid: Grid, path: Array, count: int, step: float) -> float:
    """Move each corner across and then down, to where its two legs are quickest. Returns the ray's time."""
    depths, table, last = grid[2], grid[5], len(grid[1]) - 1.0
    times, total = np.empty(4), 0.0
    for at in range(1, count - 1):
        row = _row(depths, table, path[at, 1])
        for axis in range(2):
            size = step * (depths[row + 1] - depths[row] if axis else 1.0)
            home, best, quickest = path[at, axis], path[at, axis], 0.0
            for trial in range(axis, 4):
                move = (0.0, -1.0, 1.0, 0.0)[trial]
                if trial == 3:
                    curvature = times[1] + times[2] - 2 * times[0]
                    if curvature <= 1e-12 * times[0]:
                        break
                    move = min(max((times[1] - times[2]) / (2 * curvature), -4.0), 4.0)
                path[at, axis] = min(max(home + move * size, 0.0), depths[-1] if axis else last)
                times[trial] = inward = 0.0
                for end in (at + 1, at - 1):
                    inward = _leg(grid, path[at, 0], path[at, 1], path[end, 0], path[end, 1])
                    times[trial] += inward
                if trial == axis:
                    quickest = times[0]
                if trial == 0 or times[trial] < quickest:
                    best, quickest, path[at, 2] = path[at, axis], times[trial], inward
                    path[at + 1, 2] = times[trial] - inward
            path[at, axis], times[0] = best, quickest
    for at in range(1, count):
        total += path[at, 2]
    return total


@kernel
def _straighten(grid: Grid, path: Array, count: int) -> int:
    """Drop the corners that a straight line beats. Column 2 of `path` becomes the time of each leg."""
    for at in range(1, count):
        path[at, 2] = _leg(grid, path[at - 1, 0], path[at - 1, 1], path[at, 0], path[at, 1])
    while True:
        kept, at = 1, 1
        while at < count:
            if at + 1 < count:
                direct = _leg(grid, path[kept - 1, 0], path[kept - 1, 1], path[at + 1, 0], path[at + 1, 1])
                if direct <= (path[at, 2] + path[at + 1, 2]) * (1 + 1e-9):
                    at += 1
                    path[at, 2] = direct
            for part in range(3):
                path[kept, part] = path[at, part]
            kept, at = kept + 1, at + 1
        if kept == count:
            return count
        count = kept


@kernel
def bent_rays(
    grid: Grid, before: Array, source: float, receivers: Array, nodes: Array, rounds: int
) -> tuple[Array, Array, Array]:
    """The times, corner counts and corners of one shot's rays, which reach the `receivers` from `nodes`.

    Each round bends the ray, and then halves its longer legs.
    """
    surface, depths = grid[1], grid[2]
    room = 4 * (len(surface) + len(depths))
    path, times, counts = np.empty((room, 3)), np.empty(len(nodes)), np.empty(len(nodes), np.int64)
    corners, used = np.empty((len(nodes) * room, 2)), 0
    for ray in range(len(nodes)):
        path[0, 0], path[0, 1], node, count = receivers[ray], 0.0, nodes[ray], 1
        while node >= 0 and count < room // 2:
            path[count, 0], path[count, 1] = node // len(depths), depths[node % len(depths)]
            node, count = before[node], count + 1
        path[count, 0], path[count, 1] = source, 0.0
        count = _straighten(grid, path, count + 1)
        times[ray] = path[1, 2]
        for round_ in range(rounds):
            long = 0
            for at in range(1, count):
                long += abs(path[at, 0] - path[at - 1, 0]) > 3.0 * 0.5**round_
            if (round_ or count == 2) and count + long <= room:
                slot = count + long - 1
                for at in range(count - 1, 0, -1):
                    across, down = path[at, 0], path[at, 1]
                    path[slot, 0], path[slot, 1], slot = across, down, slot - 1
                    if abs(across - path[at - 1, 0]) > 3.0 * 0.5**round_:
                        middle = (across + path[at - 1, 0]) / 2
                        height = _elevation(surface, across, down)
                        height += _elevation(surface, path[at - 1, 0], path[at - 1, 1])
                        down = min(max(_elevation(surface, middle, height / 2), 0.0), depths[-1])
                        path[slot, 0], path[slot, 1], slot = middle, down, slot - 1
                count += long
            for step in (0.5, 0.2):
                times[ray] = _bend(grid, path, count, step)
        for at in range(count):
            corners[used + at, 0], corners[used + at, 1] = path[at, 0], path[at, 1]
        counts[ray], used = count, used + count
    return times, counts, corners[:used].copy()


@kernel
def node_lengths(grid: Grid, counts: Array, corners: Array) -> tuple[Array, Array, Array]:
    """Each ray's length, shared among the nodes around it: the values, columns and row starts of a matrix."""
    spacing, surface, depths, _, _, table = grid
    rows = len(depths)
    room = len(counts) * min(6 * (len(surface) + 2 * rows), len(surface) * rows)
    lengths, nodes = np.empty(room), np.empty(room, np.int32)
    starts, slots = np.zeros(len(counts) + 1, np.int32), np.full(len(surface) * rows, -1)
    corner = used = 0
    for ray in range(len(counts)):
        for at in range(corner + 1, corner + counts[ray]):
            start, top, end, base = corners[at - 1, 0], corners[at - 1, 1], corners[at, 0], corners[at, 1]
            origin, goal = _elevation(surface, start, top), _elevation(surface, end, base)
            crossed = abs(_row(depths, table, base) - _row(depths, table, top))
            parts = 1 + int(1.5 * abs(end - start)) + 2 * crossed
            length = np.sqrt(((end - start) * spacing) ** 2 + (goal - origin) ** 2) / parts
            for part in range(parts):
                across = start + (end - start) * (part + 0.5) / parts
                depth = _elevation(surface, across, origin + (goal - origin) * (part + 0.5) / parts)
                depth = min(max(depth, 0.0), depths[-1])
                column, row = min(int(across), len(surface) - 2), _row(depths, table, depth)
                down = (depth - depths[row]) / (depths[row + 1] - depths[row])
                for near in range(4):
                    node = (column + near // 2) * rows + row + near % 2
                    if slots[node] < starts[ray]:
                        if used == room:
                            continue
                        slots[node], nodes[used], lengths[used], used = used, node, 0.0, used + 1
                    share = across - column if near // 2 else 1 + column - across
                    lengths[slots[node]] += length * share * (down if near % 2 else 1 - down)
        starts[ray + 1], corner = used, corner + counts[ray]
    return lengths[:used].copy(), nodes[:used].copy(), starts
