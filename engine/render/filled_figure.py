"""A filled section on paper, in colours that keep their order when printed in grey."""

import math
from collections.abc import Mapping

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import FigureBase
from matplotlib.patheffects import withStroke

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.text import printable
from seisdeck.engine.core.views import Fill, Section
from seisdeck.engine.render.axes import with_unit
from seisdeck.engine.render.fill_scale import (
    BLANK,
    Scale,
    column_marks,
    has_counted_rows,
    row_marks,
    scale_of,
)
from seisdeck.engine.render.section import Viewport

_DASHES = ("-", "--", "-.", ":")
# Height over width. A flatter section is stretched, and a taller one squeezed to fit half a page.
_FLATTEST, _TALLEST = 0.25, 0.7
# Share of neighbouring cells that may skip a class; contours of a rougher field only hide it.
_ROUGHEST = 0.1


def draw_filled_figure(
    figure: FigureBase, section: Section, fill: Fill, viewport: Viewport, markers: Mapping[str, str]
) -> Axes:
    """Draw the section against column number, with its colour bar and overlays."""
    plot, scale = figure.subplots(), scale_of(fill, section.samples)
    classes = np.ma.masked_equal(scale.classes(section.samples).T, BLANK)
    columns, levels = np.arange(classes.shape[1]), section.start + section.step * np.arange(len(classes))
    colours = _colours(scale)
    image = plot.imshow(
        classes,
        ListedColormap(colours),
        vmin=-0.5,
        vmax=scale.count - 0.5,
        aspect="auto",
        interpolation="none",
        extent=(-0.5, len(columns) - 0.5, levels[-1] + section.step / 2, levels[0] - section.step / 2),
    )
    bar = figure.colorbar(image, cax=plot.inset_axes((1.02, 0, 0.025, 1)))
    bar.set_ticks([at + (0 if scale.named else 0.5) for at in range(len(scale.labels))], labels=scale.labels)
    bar.set_label(printable(with_unit(fill.label, fill.unit)))
    if not scale.named and not has_counted_rows(section) and _is_smooth(classes):
        values = np.ma.masked_invalid(section.samples.T)
        bounds = [min(values.min(), scale.edges[0]) - 1, *scale.edges, max(values.max(), scale.edges[-1]) + 1]
        plot.contourf(columns, levels, values, bounds, colors=colours)
        plot.contour(columns, levels, values, scale.edges, colors="0.15", linewidths=0.35)
    elif scale.diverging:
        # Blue and red print as the same grey.
        down, across = np.nonzero(classes.filled(scale.count) < scale.count // 2)
        size = min(4.0, 200 / (viewport.last - viewport.first))
        plot.plot(across, levels[down], "k_", markersize=size, markeredgewidth=0.6, label="below zero")
    _draw_overlays(plot, section, markers)
    _draw_axes(plot, section, viewport)
    handles, names = plot.get_legend_handles_labels()
    if unique := dict(zip(map(printable, names), handles, strict=True)):
        below = {"bbox_to_anchor": (0.5, 0), "borderaxespad": 3.5}  # clear of the axis's label
        plot.legend(unique.values(), unique, loc="upper center", ncols=4, frameon=False, **below)
    return plot


def _colours(scale: Scale) -> Array:
    if scale.diverging:
        return np.asarray(matplotlib.colormaps["coolwarm"](scale.shares))
    # Short of the darkest end, on which black lines would be lost.
    return np.asarray(matplotlib.colormaps["viridis"](0.12 + 0.88 * scale.shares))


def _is_smooth(classes: Array) -> bool:
    jumps = [np.ma.compressed(np.abs(np.diff(classes, axis=axis))) for axis in (0, 1)]
    return all(len(along) and np.mean(along > 1) < _ROUGHEST for along in jumps)


def _draw_overlays(plot: Axes, section: Section, markers: Mapping[str, str]) -> None:
    shown = [one for one in section.overlays if np.isfinite(one.values).any()]
    lines = list(dict.fromkeys(one.name for one in shown if one.line))
    for overlay in shown:
        (drawn,) = plot.plot(overlay.traces, overlay.values, color="k", label=overlay.name or None)
        if overlay.line:
            drawn.set(linestyle=_DASHES[lines.index(overlay.name) % len(_DASHES)], linewidth=1.1)
            drawn.set_path_effects([withStroke(linewidth=2.4, foreground="white")])
        else:
            drawn.set(linestyle="", marker=markers.get(overlay.symbol, "o"), markersize=6, zorder=3)
            drawn.set(markerfacecolor="white", markeredgewidth=0.8)


def _draw_axes(plot: Axes, section: Section, viewport: Viewport) -> None:
    top, bottom = viewport.top - section.step / 2, viewport.bottom + section.step / 2
    x_label, shape = with_unit(section.x_label, section.x_unit), _TALLEST
    spacing = np.ptp(section.positions) / max(1, len(section.positions) - 1)
    if section.x_unit and section.x_unit == section.y_unit and spacing > 0:
        true = abs(bottom - top) / (spacing * (viewport.last - viewport.first))
        power = 10.0 ** math.floor(math.log10(_FLATTEST / true))
        stretch = next(size * power for size in (1, 2, 5, 10) if size * power * true >= _FLATTEST)
        shape = min(true * max(1.0, stretch), _TALLEST)
        x_label += "; true scale" if shape == true else f"; vertical exaggeration {shape / true:.3g}"
    marks, unit = row_marks(section, top, bottom, round(16 * shape) + 3)
    across = column_marks(section, viewport.first, viewport.last, 12)
    plot.set_yticks([at for at, _ in marks], [label for _, label in marks])
    plot.set_xticks([at for at, _ in across], [printable(label) for _, label in across])
    plot.set(xlim=(viewport.first - 0.5, viewport.last - 0.5), ylim=(bottom, top), box_aspect=shape)
    plot.set(xlabel=printable(x_label), ylabel=printable(with_unit(section.y_label, unit)))
