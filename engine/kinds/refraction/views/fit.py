"""How a model's times compare with the picks."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.tables import Column, Table, milliseconds
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Fill, Section, Series
from seisdeck.engine.kinds.refraction.model import Fit
from seisdeck.engine.kinds.refraction.views.charts import time_distance
from seisdeck.engine.stages.picking.model import Picks


def fit_table(fits: list[Fit]) -> Table:
    columns = [
        Column("model", "model"),
        milliseconds("rms", "RMS misfit", 2),
        Column("chi_squared", "chi-squared", digits=2),
        Column("picks", "picks"),
        milliseconds("pick_error", "pick error", 2),
    ]
    rows = [
        {
            "model": fit.name,
            "rms": fit.rms,
            "chi_squared": fit.chi_squared,
            "picks": len(fit.seen.rows),
            "pick_error": np.median(fit.seen.errors),
        }
        for fit in fits
    ]
    return Table(
        "Fit, by rays traced through the model",
        columns,
        rows,
        ["Chi-squared is about 1 for a model that fits."],
    )


def fit_sentence(fit: Fit) -> str:
    return (
        f"{fit.name.capitalize()}: RMS misfit {1000 * fit.rms:.2f} ms, chi-squared {fit.chi_squared:.2f}, on "
        f"{len(fit.seen.rows)} picks good to {1000 * np.median(fit.seen.errors):.2f} ms."
    )


def fit_panels(picks: Picks, predicted: Array, units: Units) -> list[Panel]:
    """`predicted` has a time, or NaN, for each row of the picks."""
    panels = [Panel("fit", lambda _: _over_the_picks(picks, predicted, units), printed="all")]
    if np.isfinite(picks.times - predicted).any():
        panels.append(Panel("residuals", lambda _: _residuals(picks, predicted, units), printed="all"))
    return panels


def _over_the_picks(picks: Picks, predicted: Array, units: Units) -> Chart:
    lines = []
    for side in picks.sides:
        rows = side.rows[np.isfinite(predicted[side.rows])]
        lines.append(Series("", picks.receiver_x[rows], 1000 * predicted[rows], "line", ".", side.shot))
    misses = (picks.times - predicted)[np.isfinite(picks.times - predicted) & (picks.horizontal > 0)]
    misfit = f", RMS misfit {1000 * np.sqrt(np.mean(misses**2)):.2f} ms" if len(misses) else ""
    return replace(time_distance(picks, units, lines=lines), title=f"Model against picks{misfit}")


def _residuals(picks: Picks, predicted: Array, units: Units) -> Section:
    """A stripe across is a shot's fault, and one down a geophone's."""
    first, step = picks.receiver_x.min(), picks.spacing
    step = max(step, np.ptp(picks.receiver_x) / 2000)
    columns = np.rint((picks.receiver_x - first) / step).astype(int)
    cells = np.full((columns.max() + 1, len(picks.shots)), np.nan)
    for shot, rows in enumerate(picks.shots):
        cells[columns[rows], shot] = 1000 * (picks.times - predicted)[rows]
    return Section(
        "Pick less model, by shot and geophone",
        cells,
        1,
        1,
        first + step * np.arange(len(cells)),
        "geophone",
        units.name,
        "shot",
        "",
        panel=True,
        fill=Fill("residual", "ms", profile=False),
    )
