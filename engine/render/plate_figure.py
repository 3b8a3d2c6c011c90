"""A section as a plate: charts above it and a filled section below, all on its horizontal axis."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.text import printable
from seisdeck.engine.core.views import Chart, Plate, Section
from seisdeck.engine.render.axes import with_unit

# Heights, as shares of the section's.
_STRIP, _BELOW = 0.11, 0.3


def draw_surroundings(figure: FigureBase, section: Section, plate: Plate) -> Axes:
    """Draw all but the traces, and return the axes for those. Across, the axes count traces from 0."""
    heights = [_STRIP] * len(plate.strips) + [1.0] + [_BELOW] * (plate.below is not None)
    plots = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for plot, chart in zip(plots, plate.strips, strict=False):
        _draw_strip(plot, chart, section.positions)
    if plate.below is not None:
        _draw_below(figure, plots[-1], plate.below, section)
    main = plots[len(plate.strips)]
    main.tick_params(labelbottom=True, right=True)
    if plate.ruler is not None:
        ruler = plots[0].secondary_xaxis("top")
        set_round_ticks(ruler, plate.ruler)
        ruler.set_xlabel(printable(plate.ruler_label))
    figure.align_ylabels(plots)
    return main


def set_round_ticks(plot: Any, values: Array, shown: slice = slice(None), whole: bool = False) -> None:
    """Mark round numbers of `values`, which rise from trace to trace, over the traces `shown`."""
    low, high = values[shown][[0, -1]]
    marks = np.array(MaxNLocator(10, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high))
    slack = 1e-6 * (high - low)
    marks = marks[(marks >= low - slack) & (marks <= high + slack)]
    plot.set_xticks(_traces(marks, values), [f"{mark:z.9g}" for mark in marks])


def _traces(places: Array, positions: Array) -> Array:
    return np.asarray(np.interp(places, positions, np.arange(len(positions))))


def _draw_strip(plot: Axes, chart: Chart, positions: Array) -> None:
    for series in chart.series:
        plot.plot(_traces(series.x, positions), series.y, color="#0b5cad", linewidth=0.8)
    plot.set_ylabel(printable(chart.y_label))
    plot.set_ylim(*chart.y_limits)
    plot.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    plot.grid(linewidth=0.3, color="0.85")


def _draw_below(figure: FigureBase, plot: Axes, below: Section, section: Section) -> None:
    across = _traces(below.positions, section.positions)
    down, values = below.start + below.step * np.arange(below.samples.shape[1]), below.samples.T
    label, unit = (below.fill.label, below.fill.unit) if below.fill else ("", "")
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if high - low <= 1e-6 * abs(high):
        words = printable(f"{label}: {high:.6g} {unit} throughout")
        plot.text(0.5, 0.5, words, transform=plot.transAxes, ha="center", va="center")
    else:
        levels = np.array(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high))
        filled = plot.contourf(across, down, values, levels, cmap="YlGnBu", alpha=0.75)
        # Numbers on the lines, so that a grey print can be read.
        plot.clabel(plot.contour(filled, levels=levels[1::2], colors="k", linewidths=0.3), fontsize=6)
        figure.colorbar(filled, plot.inset_axes((1.015, 0, 0.02, 1)), label=with_unit(label, unit))
    plot.set(ylim=(down[-1], down[0]), ylabel=with_unit(below.y_label, below.y_unit))
    plot.set_xlabel(with_unit(section.x_label, section.x_unit))
