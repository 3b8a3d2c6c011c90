"""A well's layers as tables: each wave's velocities, the elastic properties, and how well they fit."""

from collections.abc import Callable

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Column, Table, milliseconds, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.stages.well_model import Fits, WaveFit
from seisdeck.engine.methods.borehole.velocities import moduli, poisson_ratio

NOTE = "Errors are one standard deviation. They allow for the misfit, and for doubt in the boundaries."


def layer_edges(well: Well, fit: WaveFit) -> Array:
    """Depths below the datum, from the source's or the datum's, to the last pick."""
    edges = np.r_[fit.model.layers.tops, fit.depths[fit.used].max()] + well.source_depth
    return np.r_[min(0, edges[0]), edges[1:]]


def blocked_table(fits: Fits, well: Well, units: Units) -> Table:
    rows = []
    for name, fit in fits.items():
        edges, velocities = layer_edges(well, fit), 1 / fit.model.layers.slownesses
        rows += rows_of(
            wave=name, top=edges[:-1], base=edges[1:], velocity=velocities, error=fit.model.errors
        )
    columns = [Column("wave", "wave"), units.length("top", "top"), units.length("base", "base")]
    columns += [units.velocity("velocity", "velocity"), units.velocity("error", "error")]
    return Table("Blocked model", columns, rows, [NOTE], keys=2, divide_by="wave")


def elastic_table(
    first: WaveFit | None,
    shear: WaveFit | None,
    density: Callable[[float, float, float], float],
    well: Well,
    units: Units,
) -> Table:
    """The layers that have a shear velocity. `density(top, base, vp)` is in kg/m³, and vp may be NaN."""
    rows = []
    if shear:
        own = layer_edges(well, shear)
        other = layer_edges(well, first) if first else np.zeros(0)
        edges = np.unique([*own, *other[:-1][other[:-1] < own[-1]]])
        (vs, vs_error), (vp, vp_error) = (_in_layers(one, well, edges) for one in (shear, first))
        densities = np.array(list(map(density, edges[:-1], edges[1:], vp)))
        pascals = moduli(vp / units.metre, vs / units.metre, densities)
        rows = rows_of(
            top=edges[:-1],
            base=edges[1:],
            vs=vs,
            vs_error=vs_error,
            vp=vp,
            vp_error=vp_error,
            poisson=poisson_ratio(vp / vs),
            density=densities,
            **{
                f"{name}_modulus": one / 1e9
                for name, one in zip(("shear", "bulk", "youngs"), pascals, strict=True)
            },
        )
    columns = [
        units.length("top", "top"),
        units.length("base", "base"),
        *(
            units.velocity(wave.lower() + ending, heading, group=wave)
            for wave in ("Vs", "Vp")
            for ending, heading in (("", "value"), ("_error", "error"))
        ),
        Column("poisson", "Poisson", digits=2),
        Column("density", "density", "kg/m³", 0),
        *(
            Column(f"{name}_modulus", heading, "MPa", 0, 1000.0, "modulus")
            for name, heading in (("shear", "G"), ("bulk", "K"), ("youngs", "E"))
        ),
    ]
    return Table(
        "Layers",
        columns,
        rows,
        [NOTE, "G, K and E are the shear, bulk and Young's moduli."] * bool(rows),
        keys=2,
    )


def _in_layers(fit: WaveFit | None, well: Well, edges: Array) -> Array:
    """(2, layer): a wave's velocity and its error between these edges; NaN below its picks."""
    if fit is None:
        return np.full((2, len(edges) - 1), np.nan)
    at = np.searchsorted(layer_edges(well, fit), edges[:-1], "right") - 1
    return np.c_[np.array([1 / fit.model.layers.slownesses, fit.model.errors]), [np.nan] * 2][:, at]


def fit_table(fits: Fits) -> Table:
    columns = [
        Column("wave", "wave"),
        Column("model", "model"),
        milliseconds("rms", "RMS misfit", 2),
        Column("chi_squared", "chi-squared for each pick", digits=1),
        Column("picks", "picks"),
    ]
    rows = [
        {
            "wave": name,
            "model": "gradient" if fit.model.gradient else "layers",
            "rms": fit.rms,
            "chi_squared": fit.chi_squared,
            "picks": int(fit.used.sum()),
        }
        for name, fit in fits.items()
    ]
    return Table("Fit of the model to the picks", columns, rows)
