"""First arrivals through any velocity grid, by the shortest path (Moser, Geophysics 56, 1991) and bending.

The network finds the right ray among all that are possible, and bending takes out its kinks. Times are
seconds, lengths are in any one unit, elevations are positive up, and depths are vertical from the surface.
"""

from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.jobs import checkpoint

# A node is linked to those this many rows away, in its own column and in the next three.
_ROWS_REACHED = (1, 7, 5, 2)
# A station is linked to every node within this many columns.
_COLUMNS_REACHED = 2
# Rays may stray this far beyond a shot's spread, as a share of its length.
_STRAY = 0.1


@dataclass(frozen=True)
class Mesh:
    """Evenly spaced columns at `x`, whose rows hang at `depths` below the elevations `surface`.

    `depths` increase from 0. Values on a mesh are (column, row), and vary linearly between its nodes.
    """

    x: Array
    surface: Array
    depths: Array

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.x), len(self.depths)

    @property
    def spacing(self) -> float:
        return float(self.x[1] - self.x[0])

    def columns(self, positions: Array) -> Array:
        """Column numbers, with their fractions."""
        return np.clip((positions - self.x[0]) / self.spacing, 0, len(self.x) - 1)

    @cached_property
    def _row_table(self) -> Array:
        count = int(self.depths[-1] / np.diff(self.depths).min()) + 2
        rows = np.searchsorted(self.depths, np.linspace(0, self.depths[-1], count), "right") - 1
        return np.minimum(rows, len(self.depths) - 2)

    @cached_property
    def _network(self) -> tuple[Array, Array, Array]:
        """The legs between nodes; and for each (node, link), its other end and its leg."""
        column, row = np.indices(self.shape).reshape(2, -1)
        steps = [
            (across, down)
            for across, reach in enumerate(_ROWS_REACHED)
            for down in range(-reach * (across > 0), reach + 1)
            if gcd(across, down) == 1
        ]
        targets, numbers = np.full((2, len(row), 2 * len(steps)), -1, np.int32)
        legs, count = [], 0
        for link, (across, down) in enumerate(steps):
            near = np.flatnonzero((column + across < len(self.x)) & np.isin(row + down, row))
            far = near + across * len(self.depths) + down
            legs.append(
                np.stack([column[near], self.depths[row[near]], column[far], self.depths[row[far]]], 1)
            )
            targets[near, 2 * link], targets[far, 2 * link + 1] = far, near
            numbers[near, 2 * link] = numbers[far, 2 * link + 1] = count + np.arange(len(near))
            count += len(near)
        order = np.argsort(targets < 0, axis=1, kind="stable")
        return (
            np.concatenate(legs),
            np.take_along_axis(targets, order, 1),
            np.take_along_axis(numbers, order, 1),
        )


@dataclass(frozen=True)
class Rays:
    """The first-arrival `times`, and for each shot the `rows` that it holds and their rays."""

    times: Array
    mesh: Mesh
    _grid: tuple[Any, ...]
    _shots: list[tuple[Array, Array, Array]]

    def paths(self) -> list[Array]:
        """Each ray as (corner, position and depth), from its receiver to its source."""
        found: dict[int, Array] = {}
        for rows, counts, corners in self._shots:
            points = corners * [self.mesh.spacing, 1] + [self.mesh.x[0], 0]
            found.update(zip(rows.tolist(), np.split(points, np.cumsum(counts)[:-1]), strict=True))
        return [found[row] for row in range(len(self.times))]

    def lengths(self) -> Any:
        """The sparse matrix (ray, node) of the derivatives of time by slowness, which are lengths."""
        from scipy import sparse

        from seisdeck.engine.methods.near_surface.rays._gridded import node_lengths

        nodes = self.mesh.shape[0] * self.mesh.shape[1]
        parts = [
            sparse.csr_array(node_lengths(self._grid, counts, corners), (len(rows), nodes))
            for rows, counts, corners in self._shots
        ]
        return sparse.vstack(parts, "csr")[np.argsort(np.concatenate([one[0] for one in self._shots]))]


def trace_rays(mesh: Mesh, slowness: Array, sources: Array, receivers: Array, rounds: int = 3) -> Rays:
    """The first arrival between each pair of positions on the surface, through `slowness` on the mesh.

    Three `rounds` of bending bring times within 0.2% of closed forms; one is enough to steer an inversion.
    """
    from seisdeck.engine.methods.near_surface.rays._gridded import bent_rays, leg_times
    from seisdeck.engine.methods.near_surface.rays._shortest import least_times

    slowness, (columns, rows) = np.ascontiguousarray(slowness, float), mesh.shape
    layers = (slowness[:, 1:] + slowness[:, :-1]) / 2 * np.diff(mesh.depths)
    integral = np.pad(np.cumsum(layers, axis=1), ((0, 0), (1, 0)))
    grid = (
        mesh.spacing,
        mesh.surface.astype(float),
        mesh.depths.astype(float),
        slowness,
        integral,
        mesh._row_table,
    )
    legs, targets, numbers = mesh._network
    costs = leg_times(grid, legs)[numbers]

    stations, ends = np.unique(mesh.columns(np.concatenate([sources, receivers])), return_inverse=True)
    around = np.rint(stations).astype(int)[:, None] + np.arange(-_COLUMNS_REACHED, _COLUMNS_REACHED + 1)
    linked = (np.clip(around, 0, columns - 1)[..., None] * rows + np.arange(rows)).reshape(len(stations), -1)
    spokes = np.broadcast_arrays(stations[:, None], 0.0, linked // rows, mesh.depths[linked % rows])
    delays = leg_times(grid, np.stack(spokes, -1).reshape(-1, 4)).reshape(linked.shape)

    (shots, geophones), times, traced = ends.reshape(2, -1), np.empty(len(sources)), []
    for own in group_rows(shots):
        checkpoint()
        shot, heard = shots[own[0]], geophones[own]
        spread = stations[np.append(heard, shot)]
        margin = _COLUMNS_REACHED + 2 + _STRAY * np.ptp(spread)
        first, last = (
            rows * int(np.clip(at, 0, columns)) for at in (spread.min() - margin, spread.max() + margin)
        )
        reached, before = least_times(targets, costs, linked[shot], delays[shot], first, last)
        nodes = linked[heard, (reached[linked[heard]] + delays[heard]).argmin(axis=1)]
        times[own], *ray = bent_rays(grid, before, stations[shot], stations[heard], nodes, rounds)
        traced.append((own, ray[0], ray[1]))
    return Rays(times, mesh, grid, traced)
