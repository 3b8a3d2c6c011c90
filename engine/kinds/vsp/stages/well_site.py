"""Vs30 from a well's shear times, or the reason why there is none."""

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Curve, Curves, is_shear
from seisdeck.engine.kinds.vsp.stages.well_model import Fits, WaveFit
from seisdeck.engine.methods.borehole.blocking import time_scatter
from seisdeck.engine.methods.borehole.velocities import rising_times
from seisdeck.engine.methods.near_surface.site_class import VS30_DEPTH
from seisdeck.engine.stages.velocities.site import NOTE, Site

# The last layer may be carried down over this share of the 30 m, and its time there is this unsure.
_EXTENDED, _EXTENSION_DOUBT = 0.1, 0.25
# The share of 30 m by which a level may miss it, as 98.4 ft does, and still count as there.
_AT_THE_DEPTH = 0.002
# Metres. Nobody looks for Vs30 in a well whose first level is deeper.
_SHALLOW = 100.0


def well_sites(curves: Curves, fits: Fits, units: Units) -> tuple[dict[str, Site], Table, list[Finding]]:
    """Each shear wave's site, their table, and findings."""
    sites, reasons, findings = {}, [], []
    depth = VS30_DEPTH * units.metre
    for name in filter(is_shear, fits):
        picked = curves[name].depths[fits[name].used]
        if picked[0] > depth * (1 + _AT_THE_DEPTH):
            reasons.append(f"the first {name} pick is at {picked[0]:g} {units.name}, below 30 m")
        elif picked[-1] < depth * (1 - _EXTENDED):
            reasons.append(f"the {name} picks end at {picked[-1]:g} {units.name}, short of 30 m")
        elif site := _site(curves[name], fits[name], depth, units):
            sites[name] = site
            message = f"For Vs30, the last {name} layer is carried down from {picked[-1]:g} {units.name}"
            findings += [Finding("info", message)] * bool(picked[-1] < depth * (1 - _AT_THE_DEPTH))
    notes = [NOTE]
    if sites:
        findings += next(iter(sites.values())).findings()
    else:
        notes = [f"There is no Vs30, since {'; '.join(reasons) or 'no shear wave is picked'}"]
        if any(curve.depths[0] < _SHALLOW * units.metre for curve in curves.values()):
            findings.append(Finding("info", notes[0], "It needs shear picks from above 30 m down to it."))
    rows = [{"wave": name, **site.row()} for name, site in sites.items()]
    return sites, Table("Vs30", [Column("wave", "wave"), *Site.columns(units)], rows, notes), findings


def _site(curve: Curve, fit: WaveFit, depth: float, units: Units) -> Site | None:
    """30 m over the vertical time to 30 m, from the picks on either side of it."""
    depths, times = rising_times(curve.depths, np.where(fit.used, curve.vertical, np.nan))
    if len(depths) < 2:
        return None
    layers = fit.model.layers
    beyond = max(0.0, depth - depths[-1]) * float(layers.slownesses[-1])
    time = float(np.interp(depth, depths, times)) + beyond
    own = float(np.interp(depth, curve.depths[fit.used], curve.errors[fit.used]))
    # Where the picks scatter by more than their errors, so may these two.
    scatter = np.fmax(own, time_scatter(fit.depths[fit.used], curve.vertical[fit.used]))
    error = float(np.linalg.norm([scatter, fit.wave.shared_error, _EXTENSION_DOUBT * beyond]))
    return Site(depth / time, depth / time**2 * error, layers.tops, 1 / layers.slownesses, units)
