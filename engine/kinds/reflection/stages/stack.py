"""The reflection `stack` stage."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line, join, numbered, take_rows
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section
from seisdeck.engine.kinds.reflection.loading.midpoints import as_midpoints, cdp_numbers, folds
from seisdeck.engine.methods.imaging.stacking import (
    ITERATIVE,
    METHODS,
    Method,
    equalised,
    iterative_bounds,
    stack_traces,
)
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.traces.display import gather_section, some_traces
from seisdeck.engine.stages.traces.order_advice import for_iterative_stack

_PANEL_ITERATIONS = 12
_TRACES_PER_PAGE, _PAGES_PER_SECTION = 100, 20


class Stack(Stage):
    """Stack each CMP gather into one trace.

    The iterative stack (Naess 1979; Yen 1984) clips each sample to the mean of its own sign, again
    and again, so what only some traces hold is suppressed. One iteration is the mean; 3 or 4 suit
    field data, 5 or 6 synthetics. It does not preserve amplitudes. Muted and dead samples do not count.
    Input that is already NMO-corrected needs no nmo stage.
    """

    name = "stack"
    rank = 80

    method: Annotated[Method, About("How to combine the traces")] = "iterative"
    iterations: Annotated[int, About("For iterative and single-trace", least=1, most=100)] = 4
    window: Annotated[
        float | None, About("For windowed-diversity and coherence; auto is 3 dominant periods", "s", 0)
    ] = None
    equalise: Annotated[bool, About("First divide out each trace's signal scale")] = False
    output: Annotated[
        Literal["stack", "gather"], About("Pass on the stack, or each gather clipped to its bounds")
    ] = "stack"

    def run(self, data: Dataset, context: Context) -> Result:
        (line, findings), units = as_midpoints(data.traces(), context.units), context.units
        require(
            self.output == "stack" or self.method in ITERATIVE,
            "only the iterative stack gives a clipped gather",
            "Change method or output.",
        )
        findings = [*findings, *self._advice(line, context)]
        stacked = self._stacked_line(line)
        sections = [
            range(first, min(len(stacked), first + _PAGES_PER_SECTION))
            for first in range(0, len(stacked), _PAGES_PER_SECTION)
        ]
        spans = [
            "CDP "
            f"{stacked.headers['cdp'][stacked.groups[pages[0]][0]]}-{stacked.headers['cdp'][stacked.groups[pages[-1]][-1]]}"
            for pages in sections
        ]

        def section(page: int) -> Section:
            whole = join(list(each(lambda at: stacked[sections[page][at]], len(sections[page]), "stacking")))
            return gather_section(
                whole, f"Stacked section, {self._said}", units, positions=whole.headers["cdp"], x_label="CDP"
            )

        panels = [
            Panel("gather", lambda page: self._beside(line, page, line[page], "Gather", units), line.labels),
            Panel("section", section, spans, "all"),
            Panel(
                "iterations",
                lambda page: self._iterations_view(line, page),
                line.labels,
                "first" if self.method in ITERATIVE else "none",
            ),
            Panel("methods", lambda page: self._methods_view(line, page), line.labels),
            Panel(
                "clipped",
                lambda page: self._beside(line, page, self._clipped(line[page]), "Clipped gather", units),
                line.labels,
            ),
        ]
        return Result(
            data.with_line(stacked if self.output == "stack" else line.map(self._clipped, per_trace=False)),
            panels,
            findings,
        )

    @property
    def _said(self) -> str:
        return f"{self.method} x{self.iterations}" if self.method in ITERATIVE else self.method

    def _advice(self, line: Line, context: Context) -> list[Finding]:
        findings = (
            for_iterative_stack(context.before) if self.method in ITERATIVE and self.iterations > 1 else []
        )
        if (
            not any(stage.name == "nmo" for stage in context.before)
            and np.ptp(np.nan_to_num(line.headers["offset"])) > 0
        ):
            findings.append(
                Finding("info", "There is no nmo stage, so the gathers are taken to be corrected already")
            )
        if single := int(np.sum(folds(line) == 1)):
            level: Literal["info", "warning"] = "warning" if single > len(line) / 2 else "info"
            findings.append(
                Finding(
                    level,
                    f"{single} of {len(line)} gathers have one trace, which passes unstacked",
                    "Check the geometry if the fold should be higher.",
                )
            )
        return findings

    def _trace(self, line: Line, gather: Gather, method: Method, iterations: int) -> Array:
        window = 0
        if method in ("windowed-diversity", "coherence"):
            cycle = line.remember(
                "cycle", lambda: 1 / dominant_frequency(some_traces(line[int(folds(line).argmax())]), 1.0)
            )
            window = max(1, round(self.window / line.dt if self.window else 3 * cycle))
        return stack_traces(
            gather.samples,
            method,
            iterations,
            live=gather.live,
            offsets=gather.headers["offset"],
            window=window,
            equalise=self.equalise,
        )

    def _clipped(self, gather: Gather) -> Gather:
        samples = equalised(gather.samples, gather.live_mask) if self.equalise else gather.samples
        upper, lower = iterative_bounds(samples, self.iterations, gather.live)
        return gather.with_samples(np.clip(samples, lower, upper))

    def _stacked_line(self, line: Line) -> Line:
        """The stacked traces, a hundred to a gather, so that later stages see a section."""
        cdps, firsts = cdp_numbers(line), np.array([rows[0] for rows in line.groups])
        headers = numbered(len(line), "stack", cdp=cdps, fold=folds(line), offset=np.zeros(len(line)))
        for axis in (axis for axis in "xy" if f"source_{axis}" in line.headers):
            midpoints = (
                line.headers[f"source_{axis}"][firsts] + line.headers[f"receiver_{axis}"][firsts]
            ) / 2
            headers |= {f"source_{axis}": midpoints, f"receiver_{axis}": midpoints}
        groups = np.split(np.arange(len(line)), range(_TRACES_PER_PAGE, len(line), _TRACES_PER_PAGE))

        def stack(numbers: Sequence[int]) -> Gather:
            batch, ends = line.batch(numbers), np.cumsum(headers["fold"][numbers])
            live, parts = batch.live_mask, list(map(slice, ends - headers["fold"][numbers], ends))
            gathers = (
                Gather(
                    batch.samples[rows],
                    line.dt,
                    line.start,
                    {"offset": batch.headers["offset"][rows]},
                    live[rows],
                )
                for rows in parts
            )
            samples = np.array(
                [self._trace(line, gather, self.method, self.iterations) for gather in gathers]
            )
            raw = {
                name: batch.headers[name][[rows.start for rows in parts]]
                for name in ("segy", "from_su")
                if name in batch.headers
            }
            return Gather(
                samples,
                line.dt,
                line.start,
                take_rows(headers, np.array(numbers)) | raw,
                np.array([live[rows].any(axis=0) for rows in parts]),
            )

        def make(page: int) -> Gather:
            batches = line.batches(groups[page].tolist())
            return join(list(each(lambda at: stack(batches[at]), len(batches), "stacking")))

        labels = [f"CDP {cdps[rows[0]]}-{cdps[rows[-1]]}" for rows in groups]
        return Line(headers, groups, labels, line.dt, line.start, line.length, make)

    def _beside(self, line: Line, page: int, shown: Gather, title: str, units: Units) -> Section:
        methods: list[Method] = ["mean", self.method]
        traces = np.array([self._trace(line, line[page], method, self.iterations) for method in methods])
        stacks = Section(
            "stacks",
            traces,
            line.start,
            line.dt,
            np.array([1, 2]),
            "",
            ticks=["mean", "this"],
            scaling="true",
        )
        return gather_section(
            shown, f"{title} and {self._said} stack: {line.labels[page]}", units, beside=[stacks], focus=None
        )

    def _iterations_view(self, line: Line, page: int) -> Section:
        counts = np.arange(1, _PANEL_ITERATIONS + 1)
        method: Method = "single-trace" if self.method == "single-trace" else "iterative"
        traces = np.array([self._trace(line, line[page], method, count) for count in counts.tolist()])
        return Section(
            f"Iterations 1 to {_PANEL_ITERATIONS}: {line.labels[page]}",
            traces,
            line.start,
            line.dt,
            counts,
            "iteration",
            names=[f"iteration {count}" for count in counts],
            scaling="trace",
        )

    def _methods_view(self, line: Line, page: int) -> Section:
        traces = np.array([self._trace(line, line[page], method, self.iterations) for method in METHODS])
        short = [
            "".join(part[0] for part in method.split("-")[:-1])
            + method.split("-")[-1][: 4 - method.count("-")]
            for method in METHODS
        ]
        return Section(
            f"Every method: {line.labels[page]}",
            traces,
            line.start,
            line.dt,
            np.arange(1, len(METHODS) + 1),
            "method",
            names=METHODS,
            ticks=short,
            scaling="trace",
        )
