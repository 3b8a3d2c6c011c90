"""The pictures of a velocity analysis, with the corrected gather and its stack beside them."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.analysis import Analysis
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.methods.velocity.velocity_picking import FEWEST_TRACES
from seisdeck.engine.stages.traces.display import gather_section

# Shares of the slowest and fastest pick: room for the multiples below them, and for a missed primary above.
_SLOWEST, _FASTEST = 0.8, 1.25


def semblance_view(analysis: Analysis, field: VelocityField, page: int) -> Section:
    scan = analysis.scan(page)
    semblance = np.where(scan.fold >= FEWEST_TRACES, scan.semblance, 0)
    return _view(analysis, field, page, "Semblance", semblance, panel=True)


def stacks_view(analysis: Analysis, field: VelocityField, page: int) -> Section:
    title = f"Constant-velocity {analysis.settings.method} stacks"
    return _view(analysis, field, page, title, analysis.stacks(page), panel=False)


def _view(
    analysis: Analysis, field: VelocityField, page: int, title: str, samples: Array, *, panel: bool
) -> Section:
    number, trials, units = analysis.numbers[page], analysis.trials, analysis.context.units
    gather, picks = analysis.gather(page), field.picks(page)
    overlays, beside, focus = [], [], None
    if len(picks.times):
        overlays = [_marks("pick", picks, trials, "o")]
        velocities = (field.functions or field.picks)(page).at(gather.times)
        corrected, cdp = analysis.corrected(gather, velocities), np.array([field.cdps[page]])
        stack = Section("stack", analysis.stacked(corrected)[None], gather.start, gather.dt, cdp, "CDP")
        beside = [gather_section(corrected, "corrected", units, focus=None), stack]
        focus = 0.0, 1.15 * picks.times[-1] + 3 * analysis.period
    if picks.errors is not None and len((doubtful := analysis.judged(page).doubtful).times):
        overlays.append(_marks("left out", doubtful, trials, "x"))
    return Section(
        f"{title}: {analysis.line.labels[number]}" + f", {analysis.width} CDPs wide" * (analysis.width > 1),
        samples,
        gather.start,
        gather.dt,
        trials,
        "velocity",
        units.speed,
        panel=panel,
        scaling="true",
        focus=focus,
        focus_traces=_trials_that_matter(trials, picks.velocities),
        overlays=overlays,
        beside=beside,
    )


def _marks(name: str, picks: VelocityPicks, trials: Array, symbol: str) -> Overlay:
    return Overlay(name, np.interp(picks.velocities, trials, np.arange(len(trials))), picks.times, symbol)


def _trials_that_matter(trials: Array, picked: Array) -> tuple[int, int] | None:
    """The first and last + 1 of the trial velocities around the picks; None if there are none."""
    if not len(picked):
        return None
    near = np.flatnonzero((trials >= _SLOWEST * picked.min()) & (trials <= _FASTEST * picked.max()))
    return (int(near[0]), int(near[-1]) + 1) if len(near) > 1 else None
