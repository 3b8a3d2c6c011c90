"""A stacked, migrated or depth section, with what its plate shows beside it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Fill, Plate, Section, Series
from seisdeck.engine.kinds.reflection.loading.section import Layout, cdp_step, layout_of
from seisdeck.engine.kinds.reflection.model import VelocityField

_PAGES_PER_SECTION = 20
# Gaps are drawn to scale, unless the section would then be more than this many times as wide.
_MOST_PADDING = 3
# The velocities' picture has at most this many columns and rows.
_VELOCITY_CELLS = 200


@dataclass(frozen=True)
class SectionViews:
    """`line` holds one trace to a CDP, in order, and `field` the velocities that it was made with.

    A section in depth has `stretch`: the times of the input, and a function for a CDP's depths at them.
    """

    line: Line
    title: str
    units: Units
    field: VelocityField | None
    layout: Layout | None = None
    stretch: tuple[Array, Callable[[int], Array]] | None = None

    def panel(self, name: str = "section", printed: bool = True) -> Panel:
        cdps, groups = self.line.headers["cdp"], self.line.groups
        spans = [f"CDP {cdps[groups[pages[0]][0]]}-{cdps[groups[pages[-1]][-1]]}" for pages in self._parts]
        return Panel(name, self._with_plate, spans, "all" if printed else "none")

    def answer(self) -> Answer:
        return Answer(plot=self._section(0), standing="partial")

    @property
    def _parts(self) -> list[range]:
        count = len(self.line)
        return [range(at, min(count, at + _PAGES_PER_SECTION)) for at in range(0, count, _PAGES_PER_SECTION)]

    def _columns(self, part: int) -> tuple[Array, Array, Array]:
        """A part's rows of the line, the CDP of each column drawn, and the column of each row."""
        rows = np.concatenate([self.line.groups[page] for page in self._parts[part]])
        cdps = self.line.headers["cdp"][rows]
        step = max(1, cdp_step(cdps))
        columns, rest = np.divmod(cdps - cdps[0], step)
        if rest.any() or (np.diff(cdps) <= 0).any() or columns[-1] > _MOST_PADDING * len(rows):
            return rows, cdps, np.arange(len(rows))
        return rows, np.arange(cdps[0], cdps[-1] + 1, step), columns

    def _section(self, part: int) -> Section:
        line, pages = self.line, self._parts[part]
        rows, cdps, columns = self._columns(part)
        samples = np.zeros((len(cdps), line.length), np.float32)
        samples[columns] = np.concatenate(
            list(each(lambda at: line[pages[at]].samples, len(pages), "section"))
        )
        names = np.full(len(cdps), "no trace", object)
        names[columns] = (
            [f"fold {fold}" for fold in line.headers["fold"][rows]] if "fold" in line.headers else ""
        )
        section = Section(
            self.title, samples, line.start, line.dt, cdps, "CDP", names=names.tolist(), scaling="true"
        )
        return replace(section, y_label="depth", y_unit=self.units.name) if line.in_depth else section

    def _with_plate(self, part: int) -> Section:
        section, (rows, cdps, columns) = self._section(part), self._columns(part)
        if len(rows) < 2 or (np.diff(cdps) <= 0).any():
            return section
        layout = self.layout or layout_of(self.line, self.units)
        ruler = np.interp(np.arange(len(cdps)), columns, layout.distances[rows]) if layout else None
        strips = []
        if "fold" in self.line.headers:
            folds = np.zeros(len(cdps))
            folds[columns] = self.line.headers["fold"][rows]
            strips.append(
                Chart("", "CDP", "fold", [Series("", cdps, folds, "line")], y_limits=(0, 1.15 * folds.max()))
            )
        if "source_delay" in self.line.headers:
            delays = sum(self.line.headers[f"{role}_delay"][rows] for role in ("source", "receiver"))
            mean = Series("", cdps[columns], 1000 * np.asarray(delays), "line")
            strips.append(Chart("", "CDP", "static (ms)", [mean]))
        label = f"distance from CDP {self.line.headers['cdp'][0]} ({self.units.name})"
        plate = Plate(ruler, label, strips, self._velocities(section))
        return replace(section, plate=plate)

    def _velocities(self, section: Section) -> Section | None:
        """The RMS velocities on the section's own axes."""
        if self.field is None:
            return None
        columns = np.linspace(0, len(section.positions) - 1, min(len(section.positions), _VELOCITY_CELLS))
        cdps = section.positions[np.rint(columns).astype(int)]
        levels, step = np.linspace(section.start, section.end, _VELOCITY_CELLS, retstep=True)
        values = []
        for cdp in cdps.tolist():
            times = np.interp(levels, self.stretch[1](cdp), self.stretch[0]) if self.stretch else levels
            if (velocities := self.field.at(cdp, times)) is None:
                return None
            values.append(velocities)
        return replace(
            section,
            title="",
            samples=np.array(values),
            step=float(step),
            positions=cdps,
            names=(),
            panel=True,
            fill=Fill("RMS velocity", self.units.speed),
        )
