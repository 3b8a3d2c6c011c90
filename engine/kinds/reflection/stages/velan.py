"""The `velan` stage."""

from functools import partial
from typing import Annotated

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection import checks
from seisdeck.engine.kinds.reflection.loading.midpoints import (
    as_midpoints,
    cdp_numbers,
    folds,
    require_offsets,
)
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.analysis import Analysis
from seisdeck.engine.kinds.reflection.stages.supergathers import (
    analysed_gathers,
    chosen_width,
    gather_for_the_band,
)
from seisdeck.engine.kinds.reflection.views.answer import velocity_answer
from seisdeck.engine.kinds.reflection.views.tables import velocity_table
from seisdeck.engine.kinds.reflection.views.velocity_keys import ACTION, VelocityKeys, stored_picks
from seisdeck.engine.kinds.reflection.views.velocity_panels import semblance_view, stacks_view
from seisdeck.engine.kinds.reflection.views.velocity_section import velocity_section
from seisdeck.engine.methods.imaging.stacking import Method
from seisdeck.engine.methods.signal.filters import check_band
from seisdeck.engine.methods.velocity.measuring import Scanning
from seisdeck.engine.methods.velocity.velocity_band import Band, clearest_band
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.methods.velocity.velocity_picking import FEWEST_TRACES, usual_scan


class Velan(Stage):
    """Velocity analysis: semblance, constant-velocity stacks and automatic picks.

    Picks are the strongest chain of semblance peaks with plausible interval velocities. Each has an
    error, and one that its neighbours contradict is left out. Multiples are guarded against, but check
    them by eye. The corrected gather and its stack follow as you add, move and delete picks. An
    iterative constant-velocity stack sharpens the analysis. A later velan takes this one's place.
    """

    name = "velan"
    rank = 60
    reads = (ACTION,)
    gives = ("velocities",)
    supersedes = True

    velocity_min: Annotated[
        float | None, About("Slowest trial; auto is by the spread's length", "length/s", 0)
    ] = None
    velocity_max: Annotated[float | None, About("Fastest trial", "length/s", 0)] = None
    velocity_step: Annotated[float | None, About("From trial to trial", "length/s", 0)] = None
    every: Annotated[int | None, About("Analyse every nth gather; auto is about 20 full ones", least=1)] = (
        None
    )
    supergather: Annotated[
        int, About("CDPs analysed as one; 0 chooses from the data, and follows a long line", least=0, most=99)
    ] = 1
    window: Annotated[float | None, About("Semblance window; auto is a dominant period", "s", 0)] = None
    low: Annotated[float | None, About("Analyse above this; auto drops ground roll", "Hz", least=0)] = None
    stretch: Annotated[float, About("Mute where t/t0 is past this", above=1)] = 1.5
    method: Annotated[Method, About("Stack method of the constant-velocity stacks")] = "mean"
    iterations: Annotated[int, About("For an iterative method", least=1, most=100)] = 4

    def run(self, data: Dataset, context: Context) -> Result:
        require_offsets(data.traces())
        line, findings = as_midpoints(data.traces(), context.units)
        gathers = line
        if folds(line).max() < FEWEST_TRACES <= folds(data.traces()).max():
            gathers = data.traces()
            findings = [
                *findings,
                Finding(
                    "warning",
                    "The fold is too low for velocity analysis, so whole records are analysed",
                    "That holds only for flat layers.",
                ),
            ]
        # Records that stand in for gathers are not neighbouring midpoints.
        width = self.supergather if gathers is line and len(line) > 1 else 1
        trials, guessed = self._trials(gathers, context.units)
        manual, numbers = stored_picks(context.edits), cdp_numbers(gathers)
        analysed = analysed_gathers(gathers, self.every, self.supergather != 1)
        chosen = {
            int(numbers[at]): int(at) for at in [*analysed, *np.flatnonzero(np.isin(numbers, list(manual)))]
        }
        cdps = sorted(chosen)
        band, cut = self._band(gathers, trials, width)
        scanning = Scanning(trials, band.period, self.window or band.period, self.stretch)
        width, widened = self._width(gathers, band, scanning, width)
        analysis = Analysis(self, gathers, [chosen[cdp] for cdp in cdps], scanning, band, width, context)

        def picked(part: int, page: int) -> VelocityPicks:
            return manual[cdps[page]] if cdps[page] in manual else analysis.automatic(page)[part]

        field = VelocityField(cdps, partial(picked, 0), partial(picked, 1))
        findings = [*findings, *checks.manual_picks(manual, cdps, trials)]
        pages, actions = (
            [gathers.labels[chosen[cdp]] for cdp in cdps],
            VelocityKeys(field, trials, band.period, context.edits, context.units).actions(),
        )
        panels = [
            Panel("semblance", partial(semblance_view, analysis, field), pages, "first", actions),
            Panel("stacks", partial(stacks_view, analysis, field), pages, "none", actions),
            Panel("picks", lambda page: velocity_table(field, context.units, [page]), pages),
            Panel("all picks", lambda _: velocity_table(field, context.units), printed="all"),
        ]
        if len(cdps) > 1:
            section = partial(velocity_section, field, line.start, line.end, context.units)
            panels.append(Panel("field", lambda _: section(), printed="all"))
        return Result(
            data.with_line(line).with_facts(field),
            panels,
            [*findings, *guessed, *cut, *widened],
            {"velocities": lambda: velocity_table(field, context.units)},
            answer=lambda: velocity_answer(field, context.units),
        )

    def _trials(self, line: Line, units: Units) -> tuple[Array, list[Finding]]:
        usual = usual_scan(float(np.nanmax(np.abs(line.headers["offset"]))), units.metre)
        low = self.velocity_min or min(usual[0], (self.velocity_max or np.inf) / 3)
        high = self.velocity_max or max(usual[1], 2 * low)
        step = self.velocity_step or min(usual[2], (high - low) / 50)
        require(
            high >= low + 2 * step > low,
            f"from {low:g} to {high:g} {units.speed} there are under three trial velocities",
            "Widen the range, or shorten the step.",
        )
        require(
            high > 100 * units.metre,
            f"{high:g} {units.speed} is too slow for any ground",
            f"Give velocities in {units.speed}.",
        )
        limits.SCAN_SIZE.check((high - low) / step * line.length)
        message = f"Velocities are scanned from {low:g} to {high:g} {units.speed}"
        return low + step * np.arange(int((high - low) / step + 1e-6) + 1), [Finding("info", message)] * (
            not (self.velocity_min and self.velocity_max)
        )

    def _band(self, line: Line, trials: Array, width: int) -> tuple[Band, list[Finding]]:
        gather = partial(gather_for_the_band, line, width)
        if (low := self.low) is not None:
            check_band(line.dt, low, None)
            return line.remember(("band", low, width), lambda: Band.above(low, gather().traces)), []
        key = "band", trials.tobytes(), self.stretch, width
        band = line.remember(key, lambda: kept(clearest_band, gather(), trials, self.stretch))
        message = f"The analysis leaves out what is under {band.low:g} Hz, which hides the reflections"
        advice = "The stack keeps it; a bandpass takes it out there too. velan.low = 0 analyses everything."
        return band, [Finding("info", message, advice)] * bool(band.low)

    def _width(self, line: Line, band: Band, scanning: Scanning, asked: int) -> tuple[int, list[Finding]]:
        if asked:
            return asked, []
        key = "width", band, scanning.trials.tobytes(), *scanning[1:]
        width = line.remember(key, lambda: chosen_width(line, band, scanning))
        message = f"Each analysis is a supergather of {width} CDPs, since one has too little fold or signal"
        return width, [Finding("info", message, "velan.supergather sets the number.")] * (width > 1)
