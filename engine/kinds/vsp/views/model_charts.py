"""What a well's model predicts: its times over the picks, what is left, and its rays."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.vsp.model import Arrivals, Well, is_shear
from seisdeck.engine.kinds.vsp.stages.well_model import Fits
from seisdeck.engine.kinds.vsp.views.times import SYMBOLS, time_depth

_RAYS = 6


def model_panels(fits: Fits, well: Well, units: Units) -> list[Panel]:
    if not fits:
        return []
    panels = [fixed("predicted", _predicted(fits, well, units)), fixed("misfit", _misses(fits, well, units))]
    if any(fit.offsets.any() for fit in fits.values()):
        panels.append(Panel("rays", lambda _: ray_diagram(fits, well, units), printed="all"))
    return panels


def _predicted(fits: Fits, well: Well, units: Units) -> Chart:
    chart = time_depth(well, Arrivals({name: fit.wave for name, fit in fits.items()}), units)
    lines = [
        Series("model" * (colour == 0), fit.predicted[fit.used], well.depths[fit.used], "line", ".", colour)
        for colour, fit in enumerate(fits.values())
    ]
    misfits = ", ".join(f"{name} {1000 * fit.rms:.2f}" for name, fit in fits.items())
    return replace(chart, title=f"Model over picks; RMS misfit {misfits} ms", series=[*lines, *chart.series])


def _misses(fits: Fits, well: Well, units: Units) -> Chart:
    series = [Series("", np.zeros(2), well.depths[[0, -1]], "line", "|", 3)]
    for colour, (name, fit) in enumerate(fits.items()):
        levels = np.flatnonzero(fit.used | fit.odd)
        misses, errors = 1000 * fit.misses[levels], 1000 * fit.wave.errors[levels]
        labels = [
            f"{name}  {well.label(level, units)}  {miss:+.2f} ms, error {error:.2f}"
            for level, miss, error in zip(levels.tolist(), misses, errors, strict=True)
        ]
        symbol = SYMBOLS[colour % len(SYMBOLS)]
        series.append(
            Series(name, misses, well.depths[levels], "points", symbol, colour, errors, labels=labels)
        )
    return Chart("Picks less the model's times", "misfit (ms)", f"depth ({units.name})", series, y_down=True)


def ray_diagram(fits: Fits, well: Well, units: Units) -> Chart:
    """Rays to a few levels, of the P wave and the S wave that come from furthest off."""
    series = []
    groups = [[name for name in fits if is_shear(name) == shear] for shear in (False, True)]
    names = [
        max(one, key=lambda name: (fits[name].offsets.max(), fits[name].used.sum())) for one in groups if one
    ]
    for colour, name in enumerate(names):
        fit, widest = fits[name], max(fits[one].offsets.max() for one in names)
        for top in fit.model.layers.tops[1:] + well.source_depth if colour == 0 else ():
            series.append(Series("interface", np.array([0, widest]), np.array([top, top]), "line", "-", 3))
        series.append(Series("well", fit.offsets, well.depths, "line", "|", 3))
        levels = np.flatnonzero(fit.used)
        for level in np.unique(levels[np.linspace(0, len(levels) - 1, _RAYS).astype(int)]).tolist():
            across, down = fit.model.ground.path(fit.depths[level], fit.offsets[level])
            series.append(Series(name, across, down + well.source_depth, "line", ".*"[colour], colour))
    series.append(Series("source", np.zeros(1), np.array([well.source_depth]), symbol="v", colour=2))
    return Chart(
        "Rays through the model",
        f"distance from the source ({units.name})",
        f"depth ({units.name})",
        series,
        y_down=True,
        x_limits=(0, None),
    )
