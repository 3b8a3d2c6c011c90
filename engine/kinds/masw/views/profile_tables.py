"""The tables of layers and of Vs30, and the fit in words."""

from collections.abc import Collection, Sequence

import numpy as np

from seisdeck.engine.core.tables import Column, Table, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.masw.stages.profile_checks import higher_misfit
from seisdeck.engine.kinds.masw.stages.site_profile import SiteProfile
from seisdeck.engine.stages.velocities.site import NOTE, Site


def profile_table(line: Sequence[SiteProfile], assumed: str, units: Units) -> Table:
    columns = [
        Column("x", "position", units.name, units.length("x", "").digits, hidden=len(line) < 2),
        Column("layer", "layer"),
        units.length("top", "top", group="depth"),
        units.length("base", "base", group="depth"),
        units.velocity("vs", "value", group="Vs"),
        units.velocity("error", "error", group="Vs"),
        units.velocity("vp", "Vp", group="assumed"),
        Column("density", "density", "kg/m3", 0, group="assumed"),
        Column("resolved", "resolved"),
    ]
    rows = []
    for one in line:
        found = one.profile
        bases = np.append(found.tops[1:], np.nan)
        ends = np.append(found.tops[1:], max(1.5 * found.tops[-1], found.depth_resolved))
        middles = np.searchsorted(found.ground.tops, (found.tops + ends) / 2, "right") - 1
        rows += rows_of(
            x=one.sounding.x,
            layer=np.arange(1, len(bases) + 1),
            top=found.tops,
            base=bases,
            vs=found.vs,
            error=found.errors,
            vp=found.ground.vp[middles],
            density=found.ground.density[middles],
            resolved=found.tops < found.depth_resolved,
        )
    notes = [
        "Errors are one standard deviation of the mean Vs over those depths, among the grounds that fit."
    ]
    return Table("Shear velocity", columns, rows, [*notes, assumed], keys=2, divide_by="x" * (len(line) > 1))


def vs30_table(line: Sequence[SiteProfile], doubted: Collection[float], units: Units) -> Table:
    """`doubted` are the positions of the profiles that are not to be relied on."""
    columns = [
        Column("x", "position", units.name, units.length("x", "").digits, hidden=len(line) < 2),
        *Site.columns(units),
        units.length("depth_resolved", "resolved to"),
        Column("extrapolated", "extrapolated", "%", 0, 100),
        Column("misfit", "misfit", "%", 1, 100),
        Column("reliable", "reliable", hidden=not doubted),
    ]
    rows = [
        {
            "x": one.sounding.x,
            **one.site.row(),
            "depth_resolved": one.profile.depth_resolved,
            "extrapolated": one.extrapolated[0],
            "misfit": one.profile.misfit,
            "reliable": one.sounding.x not in doubted,
        }
        for one in line
    ]
    return Table("Vs30", columns, rows, [NOTE])


def fit_sentences(line: Sequence[SiteProfile], units: Units) -> list[str]:
    if len(line) > 1:
        misfits, depths = np.array([(one.profile.misfit, one.profile.depth_resolved) for one in line]).T
        return [
            f"The {len(line)} profiles miss their curves by {misfits.min():.1%} to {misfits.max():.1%} RMS, "
            f"and are resolved to between {depths.min():.3g} and {depths.max():.3g} {units.name}."
        ]
    found, band = line[0].profile, line[0].sounding.curve.fundamental.frequencies
    higher = higher_misfit(line[0])
    return [
        f"The profile misses the curve by {found.misfit:.1%} RMS "
        f"from {band.min():.3g} to {band.max():.3g} Hz, {found.excess:.1f} times its errors."
        + f" It predicts the higher picks, which were not fitted, to {higher:.1%}."
        * bool(np.isfinite(higher)),
        f"The {found.members} grounds that fit say nothing below {found.depth_resolved:.3g} {units.name}.",
    ]
