"""Velocity analysis of chosen gathers."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import Cache, current_cache
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.fingerprints import Deferred
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection import checks
from seisdeck.engine.methods.imaging.stacking import Method, apply_stack
from seisdeck.engine.methods.velocity.missed_peaks import find_missed, looks_corrected
from seisdeck.engine.methods.velocity.moveout import apply_moveout
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.semblance import VelocityScan
from seisdeck.engine.methods.velocity.velocity_band import Band
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.methods.velocity.velocity_picking import (
    pick_velocities,
    scan_gather,
)
from seisdeck.engine.stages.velocities.doubts import missed_findings
from seisdeck.engine.stages.velocities.gathers import by_offset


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
    cache: Cache = field(default_factory=current_cache)

    @property
    def period(self) -> float:
        return self.band.period

    def scan(self, page: int) -> VelocityScan:
        return self.line.remember_latest(
            "scan", (self.numbers[page], *self._key), lambda: scan_gather(self._traces(page), *self._scanning)
        )

    def _traces(self, page: int) -> OffsetTraces:
        return self.band.of(by_offset(self.line[self.numbers[page]]))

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
            gather, units = self.line[self.numbers[page]], self.context.units
            scan = Deferred(lambda: self.scan(page))
            return self.cache.kept(_pick, gather, scan, self.band, self._scanning, page == 0, units, place)

        picks, doubts = self.line.remember(("picks", self.numbers[page], *self._key), pick)
        for finding in [*doubts, *checks.automatic_picks(picks, place)]:
            self.context.remark(finding)
        return picks

    def corrected(self, gather: Gather, velocities: Array) -> Gather:
        """The gather after NMO at one velocity, or at one for each sample."""
        traces, stretch = by_offset(gather), self.settings.stretch
        samples, live = apply_moveout(
            traces.samples, traces.offsets, velocities, traces.dt, traces.start, stretch, None, traces.live
        )
        return replace(gather, samples=samples, live=live)

    def stacked(self, gather: Gather) -> Array:
        method, iterations = self.settings.method, self.settings.iterations
        window = max(3, round(self.period / gather.dt))
        return apply_stack(gather.samples, method, iterations, gather.live, gather.headers["offset"], window)

    def stacks(self, page: int) -> Array:
        """The constant-velocity stacks, as (trial velocity, sample)."""

        def make() -> Array:
            gather = self.line[self.numbers[page]].with_samples(self._traces(page).samples)

            def stack(trial: int) -> Array:
                return self.stacked(self.corrected(gather, self.trials[trial]))

            return np.array(list(each(stack, len(self.trials), "stacking")))

        key = self.numbers[page], self.settings.method, self.settings.iterations, *self._key
        return self.line.remember_latest("stacks", key, make)


def _pick(
    gather: Gather,
    scanned: Deferred[VelocityScan],
    band: Band,
    scanning: tuple[Array, float, float, float],
    is_first: bool,
    units: Units,
    place: Place,
) -> tuple[VelocityPicks, list[Finding]]:
    scan, traces = scanned.get(), band.of(by_offset(gather))
    found = pick_velocities(scan, traces, *scanning)
    if is_first and looks_corrected(traces, scan, band.period):
        message = f"{place.label} looks flat, as if it were corrected already"
        advice = "If so, these velocities mean nothing: remove velan and nmo, and stack."
        return found, [Finding("warning", message, advice, place)]
    missed = find_missed(scan, found, traces.times, scanning[0], band.period)
    return found, missed_findings(missed, scanning[0], units, place)
