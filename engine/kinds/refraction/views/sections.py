"""Filled sections of the ground: in depth, or in elevation where there is topography."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Fill, Overlay, Section
from seisdeck.engine.methods.near_surface.layered_model import Model
from seisdeck.engine.methods.near_surface.tomogram import Tomogram
from seisdeck.engine.stages.picking.model import Picks

_ROWS, _COLUMNS = 200, 300


@dataclass(frozen=True)
class _Frame:
    """The columns of a section, and how far below the surface it goes."""

    picks: Picks
    x: Array
    deepest: float
    units: Units

    def section(
        self, title: str, values_at: Callable[[Array], Array], fill: Fill, layers: Model | None
    ) -> Section:
        """`values_at` takes depths as (column, row)."""
        surface = self.picks.surface(self.x)
        hilly = bool(np.ptp(surface))
        # A little air above the ground leaves room for the marks of the shots.
        heights = np.linspace(surface.max() + 0.04 * self.deepest, surface.min() - self.deepest, _ROWS)
        depths = surface[:, None] - heights
        values = np.where((depths >= 0) & (depths <= self.deepest), values_at(depths), np.nan)

        def shown(elevations: Array) -> Array:
            return elevations if hilly else surface[0] - elevations

        columns, sources = np.arange(len(self.x)), np.unique(self.picks.source_x)
        overlays = [
            Overlay("interface" * (number == 0), columns, shown(surface - depth), "-", line=True)
            for number, depth in enumerate(_known_interfaces(layers, self.x) if layers else ())
        ]
        above = shown(self.picks.surface(sources) + 0.02 * self.deepest)
        overlays.append(Overlay("shot", np.interp(sources, self.x, columns), above, "v"))
        start, second = shown(heights[:2])
        name = self.units.name
        return Section(
            title,
            values,
            float(start),
            float(second - start),
            self.x,
            "position",
            name,
            "elevation" if hilly else "depth",
            name,
            panel=True,
            overlays=overlays,
            fill=fill,
        )


def _known_interfaces(model: Model, x: Array) -> Array:
    """NaN beside any position whose depth is unknown."""
    lacking = [np.interp(x, model.positions, np.isnan(row)) > 0.5 for row in model.depths[0]]
    unknown = np.array(lacking, bool).reshape(-1, len(x))
    unknown &= model.by_time_terms | unknown.all(axis=1, keepdims=True)
    return np.where(unknown, np.nan, model.interfaces(x))


def layered_section(picks: Picks, model: Model, units: Units) -> Section:
    ends = np.concatenate([picks.source_x, picks.receiver_x])
    x = np.linspace(ends.min(), max(ends.max(), ends.min() + picks.spacing), _COLUMNS)
    interfaces, velocities = _known_interfaces(model, x), model.velocities[0]
    deepest = 1.5 * np.nan_to_num(interfaces).max(initial=0) or np.ptp(x) / 10

    def velocity(depths: Array) -> Array:
        layer = np.sum(depths >= interfaces[..., None], axis=0)
        unsure = np.append(np.isnan(interfaces), np.zeros((1, len(x)), bool), axis=0)
        return np.where(np.take_along_axis(unsure.T, layer, 1), np.nan, velocities[layer])

    title = f"Layers, by {'time-terms' if model.by_time_terms else 'planes'}"
    fill = Fill("velocity", units.speed, True, velocities[np.isfinite(velocities)].tolist())
    return _Frame(picks, x, deepest, units).section(title, velocity, fill, None)


def velocity_section(picks: Picks, found: Tomogram, layers: Model | None, units: Units) -> Section:
    return _sampled(
        picks, found, found.velocity, "Tomogram", Fill("velocity", units.speed, True), layers, units
    )


def coverage_section(picks: Picks, found: Tomogram, units: Units) -> Section:
    values = np.where(found.coverage > 0, found.coverage, np.nan)
    return _sampled(
        picks, found, values, "Ray coverage", Fill("rays", f"per {units.name}", True), None, units
    )


def _sampled(
    picks: Picks, found: Tomogram, values: Array, title: str, fill: Fill, layers: Model | None, units: Units
) -> Section:
    """Values on the mesh, blank below the rays."""
    mesh, reach = found.mesh, found.reach
    x = np.linspace(mesh.x[0], mesh.x[-1], max(len(mesh.x), min(_COLUMNS, 3 * len(mesh.x) - 2)))
    columns = mesh.columns(x)
    left = np.minimum(columns.astype(int), len(mesh.x) - 2)
    between = values[left] + (columns - left)[:, None] * (values[left + 1] - values[left])
    floor = np.interp(x, mesh.x, reach)

    def values_at(depths: Array) -> Array:
        filled = np.array(
            [np.interp(own, mesh.depths, row) for own, row in zip(depths, between, strict=True)]
        )
        return np.where(depths <= floor[:, None], filled, np.nan)

    return _Frame(picks, x, 1.08 * reach.max(), units).section(title, values_at, fill, layers)
