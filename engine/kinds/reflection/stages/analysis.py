"""Velocity analysis of chosen gathers."""

import threading
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import Cache, current_cache
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.fingerprints import Deferred
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection import checks
from seisdeck.engine.kinds.reflection.loading.midpoints import cdp_numbers
from seisdeck.engine.kinds.reflection.stages.supergathers import neighbour_step, supergather
from seisdeck.engine.methods.imaging.stacking import Method, apply_stack
from seisdeck.engine.methods.velocity.measuring import Measured, Scanning, measure, scanned
from seisdeck.engine.methods.velocity.missed_peaks import find_missed, looks_corrected
from seisdeck.engine.methods.velocity.moveout import apply_moveout
from seisdeck.engine.methods.velocity.neighbours import Judged, judge, neighbouring
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.semblance import VelocityScan
from seisdeck.engine.methods.velocity.supergathers import Supergather
from seisdeck.engine.methods.velocity.velocity_band import Band
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.stages.velocities.doubts import missed_findings
from seisdeck.engine.stages.velocities.gathers import by_offset

# Analyses asked on each side of a pick: enough to outvote a wild one, and to see a trend.
_NEIGHBOURS = 3

Scanned = tuple[Supergather, OffsetTraces, VelocityScan]


class Settings(Protocol):
    """The parameters of `velan` that the analysis uses."""

    supergather: int
    method: Method
    iterations: int


@dataclass(frozen=True, eq=False)
class Analysis:
    """The analysis of the gathers `numbers`, one to a page, each with the `width` CDPs about it.

    Scans are large, so only picks are kept.
    """

    settings: Settings
    line: Line
    numbers: list[int]
    scanning: Scanning
    band: Band
    width: int
    context: Context
    cache: Cache = field(default_factory=current_cache)
    # Neighbouring pages are judged in different threads, and ask for the same measurements.
    _locks: dict[int, threading.Lock] = field(default_factory=lambda: defaultdict(threading.Lock))
    _judged: dict[int, Judged] = field(default_factory=dict)
    _kept: dict[int, tuple[VelocityPicks, VelocityPicks]] = field(default_factory=dict)

    @property
    def period(self) -> float:
        return self.band.period

    @property
    def trials(self) -> Array:
        return self.scanning.trials

    def scan(self, page: int) -> VelocityScan:
        return self._scanned(page)[2]

    def gather(self, page: int) -> Gather:
        """What is shown beside the scan: the CDP itself, or a supergather's one trace for each offset."""
        own = self.line[self.numbers[page]]
        if self.width == 1:
            return own
        return self._as_gather(own, self._scanned(page)[1])

    def _as_gather(self, own: Gather, traces: OffsetTraces) -> Gather:
        headers = own.headers
        if self.width > 1:
            headers = numbered(len(traces.offsets), "supergather", offset=traces.offsets)
        return replace(own, samples=traces.samples, headers=headers, live=traces.live)

    def _scanned(self, page: int, read: Supergather | None = None) -> Scanned:
        def make() -> Scanned:
            gather = self.band.applied(read or supergather(self.line, self.numbers[page], self.width))
            return gather, *scanned(gather, self.scanning)

        return self.line.remember_latest("scan", (self.numbers[page], *self._key), make)

    @property
    def _key(self) -> tuple[object, ...]:
        return self.trials.tobytes(), self.band, self.width, *self.scanning[1:]

    @cached_property
    def _apart(self) -> int:
        return neighbour_step(self.line, self.width)

    def _place(self, page: int) -> Place:
        label = self.line.labels[self.numbers[page]]
        return Place(label=label, panel="semblance", page=label)

    def _measured(self, page: int) -> tuple[Measured, list[Finding]]:
        def pick() -> tuple[Measured, list[Finding]]:
            gather, units = supergather(self.line, self.numbers[page], self.width), self.context.units
            scan = Deferred(lambda: self._scanned(page, gather))
            return self.cache.kept(
                _pick, gather, scan, self.band, self.scanning, page == 0, units, self._place(page)
            )

        with self._locks[page]:
            return self.line.remember(("picks", self.numbers[page], *self._key), pick)

    def judged(self, page: int) -> Judged:
        """The automatic picks of a page, checked against the nearest analyses that share no CDP with it."""

        def make() -> Judged:
            cdps = cdp_numbers(self.line)[self.numbers]
            pages = neighbouring(cdps, page, self._apart, _NEIGHBOURS)
            # The farthest ahead comes first: no other thread has it yet, so none waits for another.
            others = [self._measured(other)[0] for other in reversed(pages)][::-1]
            return judge(self._measured(page)[0], others, (cdps[pages] - cdps[page]).tolist(), self.period)

        if page not in self._judged:
            self._judged[page] = make()
        return self._judged[page]

    def automatic(self, page: int) -> tuple[VelocityPicks, VelocityPicks]:
        """The picks that stand, and the function that they give. Asking makes the page's findings."""
        if page not in self._kept:
            judged, can_widen = self.judged(page), self.settings.supergather == 1 < len(self.line)
            doubts = checks.automatic_picks(judged, self._place(page), self.context.units, can_widen)
            for finding in [*self._measured(page)[1], *doubts]:
                self.context.remark(finding)
            self._kept[page] = judged.kept, judged.function
        return self._kept[page]

    def corrected(self, gather: Gather, velocities: Array) -> Gather:
        """The gather after NMO at one velocity, or at one for each sample."""
        traces, stretch = by_offset(gather), self.scanning.stretch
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
            gather = self._as_gather(self.line[self.numbers[page]], self._scanned(page)[1])

            def stack(trial: int) -> Array:
                return self.stacked(self.corrected(gather, self.trials[trial]))

            return np.array(list(each(stack, len(self.trials), "stacking")))

        key = self.numbers[page], self.settings.method, self.settings.iterations, *self._key
        return self.line.remember_latest("stacks", key, make)


def _pick(
    read: Supergather,
    scanned: Deferred[Scanned],
    band: Band,
    scanning: Scanning,
    is_first: bool,
    units: Units,
    place: Place,
) -> tuple[Measured, list[Finding]]:
    """`read` and `band` are what `scanned` follows from, and so name the result in the cache."""
    gather, traces, scan = scanned.get()
    found = measure(gather, traces, scan, scanning)
    if is_first and looks_corrected(traces, scan, band.period):
        message = f"{place.label} looks flat, as if it were corrected already"
        advice = "If so, these velocities mean nothing: remove velan and nmo, and stack."
        return found, [Finding("warning", message, advice, place)]
    missed = find_missed(scan, found.picks, traces.times, scanning.trials, band.period)
    return found, missed_findings(missed, scanning.trials, units, place)
