"""Velocity analysis of chosen gathers, and its views."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.methods.imaging.stacking import Method, stack_traces
from seisdeck.engine.methods.velocity.moveout import correct_moveout
from seisdeck.engine.methods.velocity.semblance import VelocityScan
from seisdeck.engine.methods.velocity.velocity_band import Band
from seisdeck.engine.methods.velocity.velocity_picking import (
    FEWEST_TRACES,
    VelocityPicks,
    pick_velocities,
    scan_gather,
)
from seisdeck.engine.stages.traces.display import gather_section
from seisdeck.engine.stages.velocities.doubts import looks_corrected, missed_peaks


class Settings(Protocol):
    """The parameters of `velan` that the analysis uses."""

    window: float | None
    stretch: float
    method: Method
    iterations: int


@dataclass(frozen=True, eq=False)
class Analysis:
    """The analysis of the gathers `numbers`, one to a page. Scans are large, so only picks are kept."""

    settings: Settings
    line: Line
    numbers: list[int]
    trials: Array
    band: Band
    context: Context

    @property
    def period(self) -> float:
        return self.band.period

    def scan(self, page: int) -> VelocityScan:
        return self.line.remember_latest(
            "scan", (self.numbers[page], *self._key), lambda: scan_gather(self._gather(page), *self._scanning)
        )

    def _gather(self, page: int) -> Gather:
        return self.band.of(self.line[self.numbers[page]])

    @property
    def _scanning(self) -> tuple[Array, float, float, float]:
        return self.trials, self.period, self.settings.window or self.period, self.settings.stretch

    @property
    def _key(self) -> tuple[object, ...]:
        return self.trials.tobytes(), self.band, self.settings.window, self.settings.stretch

    def automatic(self, page: int) -> VelocityPicks:
        label = self.line.labels[self.numbers[page]]
        place = Place(label=label, panel="semblance", page=label)

        def pick() -> tuple[VelocityPicks, list[Finding]]:
            scan, gather = self.scan(page), self._gather(page)
            found = pick_velocities(scan, gather, *self._scanning)
            if page == 0 and looks_corrected(gather, scan, self.period):
                message = f"{label} looks flat, as if it were corrected already"
                advice = "If so, these velocities mean nothing: remove velan and nmo, and stack."
                return found, [Finding("warning", message, advice, place)]
            units = self.context.units
            return found, missed_peaks(scan, found, gather.times, self.trials, self.period, units, place)

        picks, doubts = self.line.remember(("picks", self.numbers[page], *self._key), pick)
        for doubt in doubts:
            self.context.remark(doubt)
        if not len(picks.times):
            advice = "Check its fold, and the range of velocities and its unit."
            self.context.remark(
                Finding(
                    "warning",
                    f"{label} has no coherent reflection to pick",
                    advice,
                    place,
                    "gathers have no coherent reflection to pick",
                )
            )
        elif np.median(picks.semblance) < 0.15:
            self.context.remark(
                Finding(
                    "warning",
                    f"The picks of {label} are weak",
                    "Check them by eye.",
                    place,
                    "gathers have weak picks",
                )
            )
        return picks

    def semblance_view(self, field: VelocityField, page: int) -> Section:
        scan = self.scan(page)
        return self._view(
            field, page, "Semblance", np.where(scan.fold >= FEWEST_TRACES, scan.semblance, 0), True
        )

    def stacks_view(self, field: VelocityField, page: int) -> Section:
        gather, settings = self._gather(page), self.settings

        def stacks() -> Array:
            return np.array(
                list(
                    each(
                        lambda trial: self._stacked(self._corrected(gather, self.trials[trial])),
                        len(self.trials),
                        "stacking",
                    )
                )
            )

        samples = self.line.remember_latest(
            "stacks", (self.numbers[page], settings.method, settings.iterations, *self._key), stacks
        )
        return self._view(field, page, f"Constant-velocity {settings.method} stacks", samples, False)

    def _corrected(self, gather: Gather, velocities: Array) -> Gather:
        samples, live = correct_moveout(
            gather.samples,
            gather.headers["offset"],
            velocities,
            gather.dt,
            gather.start,
            self.settings.stretch,
            None,
            gather.live,
        )
        return replace(gather, samples=samples, live=live)

    def _stacked(self, gather: Gather) -> Array:
        window = max(3, round(self.period / gather.dt))
        return stack_traces(
            gather.samples,
            self.settings.method,
            self.settings.iterations,
            live=gather.live,
            offsets=gather.headers["offset"],
            window=window,
        )

    def _view(self, field: VelocityField, page: int, title: str, samples: Array, panel: bool) -> Section:
        gather, picks, units = self.line[self.numbers[page]], field.picks(page), self.context.units
        overlays, beside, focus = [], [], None
        if len(picks.times):
            columns = np.interp(picks.velocities, self.trials, np.arange(len(self.trials)))
            overlays = [Overlay("pick", columns, picks.times)]
            corrected = self._corrected(gather, np.interp(gather.times, picks.times, picks.velocities))
            stack = Section(
                "stack",
                self._stacked(corrected)[None],
                gather.start,
                gather.dt,
                np.array([field.cdps[page]]),
                "CDP",
            )
            beside, focus = (
                [gather_section(corrected, "corrected", units, focus=None), stack],
                (0.0, 1.15 * picks.times[-1] + 3 * self.period),
            )
        label = f"{title}: {self.line.labels[self.numbers[page]]}"
        return Section(
            label,
            samples,
            gather.start,
            gather.dt,
            self.trials,
            "velocity",
            units.speed,
            panel=panel,
            scaling="true",
            focus=focus,
            overlays=overlays,
            beside=beside,
        )
