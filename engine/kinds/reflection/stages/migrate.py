"""The `migrate` stage."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.kinds.reflection.loading.section import Layout, as_section, layout_of
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.section_velocities import section_velocities
from seisdeck.engine.kinds.reflection.views.section_panel import SectionViews
from seisdeck.engine.methods.imaging.kirchhoff import Kirchhoff, Prepared, end_taper, trace_widths
from seisdeck.engine.methods.imaging.stacking import ITERATIVE, WINDOWED, Method, apply_stack
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.traces.display import some_traces

# Pages kept beyond those in use, since the cores work on neighbouring pages of the image.
_SPARE_PAGES = 2


class Migrate(Stage):
    """Migrate a stacked section in time, by Kirchhoff summation.

    Diffractions collapse and dipping reflectors move up dip. The sum is anti-aliased, and keeps the
    amplitude and phase of a reflector. The input is the stack stage's, or a file that is a stack
    already. Velocities are those given here, or else those of nmo or velan. A `sum` other than the mean
    favours diffractions and weakens reflectors.
    """

    name = "migrate"
    rank = 90

    velocity: Annotated[float | None, About("One velocity throughout; auto is the picks", "length/s", 0)] = (
        None
    )
    file: Annotated[str | None, About("Or a table of t0, RMS velocity and optionally cdp")] = None
    spacing: Annotated[
        float | None, About("Between neighbouring traces; auto is from their coordinates", "length", 0)
    ] = None
    max_dip: Annotated[float, About("Steepest dip kept; the last fifth fades", "deg", least=5, most=90)] = (
        70.0
    )
    aperture: Annotated[
        float | None, About("Furthest trace summed, each way; auto is what max_dip needs", "length", 0)
    ] = None
    sum: Annotated[Method, About("The stack method that sums along each diffraction")] = "mean"
    iterations: Annotated[int, About("For iterative and single-trace", least=1, most=100)] = 2

    def run(self, data: Dataset, context: Context) -> Result:
        section, findings = as_section(data.traces())
        if section.trace_count < 2:
            raise Lacking("One trace cannot be migrated", "Give a line of CDPs, or disable this stage.")
        field, given = section_velocities(self.name, self.velocity, self.file, data, context)
        layout, unit = layout_of(section, context.units, self.spacing), context.units.name
        require(
            layout,
            "the trace spacing is unknown, since the headers have no coordinates that run along the line",
            f"Set migrate.spacing to the distance between neighbouring traces, in {unit}.",
        )
        assert layout
        require(
            self.aperture is None or self.aperture > layout.spacing,
            f"the aperture does not reach the next trace, which is {layout.spacing:.4g} {unit} away",
            f"Give it in {unit}, or remove it.",
        )
        migrated = self._migrated(section, layout, field, context)
        title = "Migrated section" + f", {self.sum} sum" * (self.sum != "mean")
        views = SectionViews(migrated, title, context.units, field, layout)
        before = replace(views, line=section, title="Before migration").panel("before", printed=False)
        facts = [layout, field] if self.file or not data.get(VelocityField) else [layout]
        return Result(
            data.with_line(migrated).with_facts(*facts),
            [views.panel(), before],
            [*findings, *given, *layout.findings, *self._cautions(context)],
            answer=views.answer,
        )

    def _cautions(self, context: Context) -> list[Finding]:
        findings = []
        if any(stage.name == self.name for stage in context.before):
            findings.append(
                Finding("warning", "The section is migrated already", "Remove one of the stages.")
            )
        if self.sum != "mean" and (self.sum != "iterative" or self.iterations > 1):
            message = f"The {self.sum} sum does not keep the amplitudes of reflectors"
            findings.append(Finding("info", message, "Compare it with the mean.", fix=("migrate.sum=mean",)))
        return findings

    def _migrated(self, section: Line, layout: Layout, field: VelocityField, context: Context) -> Line:
        """Each page is summed when it is asked for, from the pages within its reach."""
        times, groups = section.start + section.dt * np.arange(section.length), section.groups
        distances, widths = layout.distances, trace_widths(layout.distances, layout.spacing)
        if "fold" in section.headers:
            widths *= end_taper(section.headers["fold"])
        firsts, lasts = (distances[[rows[end] for rows in groups]] for end in (0, -1))
        slowest = min(field.picks(at).velocities.min(initial=np.inf) for at in range(len(field.cdps)))
        operator = Kirchhoff(
            section.dt,
            section.start,
            section.length,
            layout.spacing,
            slowest,
            self.max_dip,
            self.aperture or 1e30,
        )

        def prepare(page: int) -> tuple[Gather, Prepared]:
            gather, rows = section[page], groups[page]
            return gather, operator.prepare(gather.samples, distances[rows], widths[rows])

        pages = _Pages(prepare, len(section))

        @cache
        def window() -> int:
            return round(3 / dominant_frequency(some_traces(section[len(section) // 2]), 1.0))

        def stack(terms: Array, live: Array, apart: Array) -> Array:
            iterations = self.iterations if self.sum in ITERATIVE else 1
            return apply_stack(
                terms, self.sum, iterations, live, apart, window() if self.sum in WINDOWED else 0
            )

        def make(page: int) -> Gather:
            rows = groups[page]
            velocities = np.array([field.at(int(cdp), times) for cdp in section.headers["cdp"][rows]])
            reach = operator.reach(velocities)
            if reach > 0 and distances[-1] < reach / 20:
                message = "The line is too short for migration at its later times, which will be smeared"
                context.remark(Finding("warning", message, "Check the spacing, or set a smaller max_dip."))
            near = np.flatnonzero((lasts >= firsts[page] - reach) & (firsts <= lasts[page] + reach))
            held = pages.get(range(near[0], near[-1] + 1))
            parts = [prepared for _, prepared in held]
            if self.sum == "mean":
                image = operator.summed(parts, distances[rows], velocities)
            else:
                image = operator.stacked(parts, distances[rows], velocities, stack)
            return replace(held[page - near[0]][0], samples=image, live=None)

        return replace(section, make=make, read_any=None).retimed()


class _Pages:
    """Prepared pages, each made once by whichever core comes first, and dropped once out of reach."""

    def __init__(self, prepare: Callable[[int], tuple[Gather, Prepared]], count: int) -> None:
        self._prepare = prepare
        self._locks = [threading.Lock() for _ in range(count)]
        self._kept: dict[int, tuple[Gather, Prepared]] = {}

    def get(self, wanted: range) -> list[tuple[Gather, Prepared]]:
        for page in list(self._kept):
            if not wanted.start - _SPARE_PAGES <= page < wanted.stop + _SPARE_PAGES:
                self._kept.pop(page, None)
        held = {}
        # First whatever no other core is making, and only then those that must be waited for.
        for waiting in (False, True):
            for page in wanted:
                if page not in held and self._locks[page].acquire(blocking=waiting):
                    try:
                        held[page] = self._kept[page] = self._kept.get(page) or self._prepare(page)
                    finally:
                        self._locks[page].release()
        return [held[page] for page in wanted]
