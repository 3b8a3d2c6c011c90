"""The pictures of a stack: the section, and each gather beside what the methods make of it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section
from seisdeck.engine.methods.imaging.stacking import ITERATIVE, METHODS, Method
from seisdeck.engine.stages.traces.display import gather_section

_PANEL_ITERATIONS = 12


@dataclass(frozen=True)
class StackViews:
    """Views of the CMP gathers in `line`. `trace(gather, method, iterations)` stacks one of them."""

    line: Line
    method: Method
    iterations: int
    trace: Callable[[Gather, Method, int], Array]
    units: Units

    def panels(self, section: Panel, clip: Callable[[Gather], Gather]) -> list[Panel]:
        """`section` shows the stacked traces, and `clip` limits a gather to the iterative bounds."""
        line, iterative = self.line, self.method in ITERATIVE
        return [
            Panel("gather", lambda page: self._beside(page, line[page], "Gather"), line.labels),
            section,
            Panel("iterations", self._iterations_view, line.labels, "first" if iterative else "none"),
            Panel("methods", self._methods_view, line.labels),
            Panel(
                "clipped", lambda page: self._beside(page, clip(line[page]), "Clipped gather"), line.labels
            ),
        ]

    @property
    def said(self) -> str:
        return f"{self.method} x{self.iterations}" if self.method in ITERATIVE else self.method

    def _beside(self, page: int, shown: Gather, title: str) -> Section:
        line = self.line
        methods: list[Method] = ["mean", self.method]
        traces = np.array([self.trace(line[page], method, self.iterations) for method in methods])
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
            shown,
            f"{title} and {self.said} stack: {line.labels[page]}",
            self.units,
            beside=[stacks],
            focus=None,
        )

    def _iterations_view(self, page: int) -> Section:
        line = self.line
        counts = np.arange(1, _PANEL_ITERATIONS + 1)
        method: Method = "single-trace" if self.method == "single-trace" else "iterative"
        traces = np.array([self.trace(line[page], method, count) for count in counts.tolist()])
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

    def _methods_view(self, page: int) -> Section:
        line = self.line
        traces = np.array([self.trace(line[page], method, self.iterations) for method in METHODS])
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
