"""Views as matplotlib figures, for plates and exported pictures."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure, FigureBase
from matplotlib.textpath import TextPath
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Affine2D

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.text import printable
from seisdeck.engine.core.views import Chart, Hodogram, Plate, Section, View
from seisdeck.engine.render import raster
from seisdeck.engine.render.axes import with_unit
from seisdeck.engine.render.chart import chart_limits, counts_down
from seisdeck.engine.render.cube_figure import draw_cube
from seisdeck.engine.render.filled_figure import draw_filled_figure
from seisdeck.engine.render.hodogram import arrow_positions
from seisdeck.engine.render.plate_figure import draw_surroundings, set_round_ticks
from seisdeck.engine.render.section import Viewport
from seisdeck.engine.render.table import table_lines

_COLOURS = ("#0b5cad", "#b0279a", "#1a7f37", "#c76a00", "#00838f", "#5d4037")
_DASHES = {".": "--", "-": ":"}  # so that a grey print tells the lines apart
_MARKERS = {
    "o": "o",
    "x": "x",
    "+": "+",
    "*": "*",
    ".": ".",
    "D": "D",
    "^": "^",
    "v": "v",
    "s": "s",
    "#": "s",
    ">": ">",
}
_MOST_WIGGLES, _MOST_POINTS = 130, 900
_LEAST_DPI = 80  # below this, 8-point lettering cannot be read
_ONE_AT_A_TIME = threading.RLock()
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "text.parse_math": False,
    "svg.hashsalt": "seisdeck",
    "pdf.fonttype": 42,
    "axes.formatter.useoffset": False,
}


@contextmanager
def plotting() -> Iterator[None]:
    """Our style. A `$` in a title stays a `$`, and the same input gives the same bytes."""
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def picture_bytes(view: View, suffix: str, viewport: Viewport | None = None) -> bytes:
    """One view as a `.png` or `.svg` file."""
    with plotting():
        if isinstance(view, Table):
            lines = table_lines(replace(view, rows=view.rows[:300]), 132)
            lines += [f"... and {len(view.rows) - 300} more rows"] * (len(view.rows) > 300)
            figure = Figure((0.4 + 0.067 * max(map(len, lines)), 0.4 + 0.135 * len(lines)))
            figure.text(0.5, 0.5, "\n".join(lines), family="monospace", ha="center", va="center", ma="left")
        else:
            figure = Figure((9, 6), layout="constrained")
            draw_view(figure, view, viewport)
        stream = io.BytesIO()
        # A filled section keeps its own shape, and so does not fill the sheet.
        crop = "tight" if isinstance(view, Section) and view.fill else None
        figure.savefig(
            stream,
            format=suffix[1:],
            dpi=150,
            bbox_inches=crop,
            metadata={"Date": None} if suffix == ".svg" else {},
        )
    return stream.getvalue()


def picture_to_fit(
    view: Section | Chart | Hodogram, viewport: Viewport | None, width: int, height: int
) -> bytes:
    """One view as a PNG of this many pixels, for a screen."""
    dpi = max(_LEAST_DPI, min(width / 9, height / 6))
    with plotting():
        figure = Figure((width / dpi, height / dpi), layout="constrained")
        draw_view(figure, view, viewport)
        stream = io.BytesIO()
        figure.savefig(stream, format="png", dpi=dpi)
    return stream.getvalue()


def draw_view(figure: FigureBase, view: Section | Chart | Hodogram, viewport: Viewport | None = None) -> None:
    if isinstance(view, Section) and view.fill:
        plot = draw_filled_figure(figure, view, view.fill, viewport or Viewport.opening(view), _MARKERS)
        plot.set_title(_title(view.title))
    elif isinstance(view, Section) and view.plate:
        _draw_plate(figure, view, view.plate, viewport or Viewport.opening(view))
    elif isinstance(view, Section):
        _draw_sections(figure, view, viewport or Viewport.opening(view))
    elif isinstance(view, Chart):
        _draw_chart(figure.subplots(), view)
    elif view.cubes:
        draw_cube(figure, view)
    else:
        _draw_hodogram(figure, view)


def _title(text: str) -> str:
    return textwrap.fill(printable(text), 90)


def _colour(number: int) -> str:
    return "#d00000" if number < 0 else _COLOURS[number % len(_COLOURS)]


def _legend(plot: Axes, inside: bool = False) -> None:
    handles, names = plot.get_legend_handles_labels()
    if names:
        unique = dict(zip(map(printable, names), handles, strict=True))
        corner: Literal["upper right", "upper left"] = "upper right" if inside else "upper left"
        plot.legend(unique.values(), unique, loc=corner, bbox_to_anchor=(1.0, 1.0), frameon=inside)


def _draw_plate(figure: FigureBase, section: Section, plate: Plate, viewport: Viewport) -> None:
    plot = draw_surroundings(figure, section, plate)
    _draw_section(plot, section, viewport)
    set_round_ticks(plot, section.positions, slice(viewport.first, viewport.last), whole=not section.x_unit)
    plot.set_ylabel(with_unit(section.y_label, section.y_unit))
    if plate.below:
        plot.set_xlabel("")
    figure.suptitle(_title(section.title + ", troughs filled" * (viewport.polarity < 0)), fontsize=9)


def _draw_sections(figure: FigureBase, section: Section, viewport: Viewport) -> None:
    parts = [section, *section.beside]
    shares = [min(len(part.samples), 40) + 8 for part in parts]
    plots = figure.subplots(1, len(parts), sharey=True, squeeze=False, width_ratios=shares)[0]
    for plot, part in zip(plots, parts, strict=True):
        _draw_section(plot, part, viewport if part is section else viewport.beside(part))
        plot.set_title("" if part is section else printable(part.title))
    figure.suptitle(_title(section.title + ", troughs filled" * (viewport.polarity < 0)), fontsize=9)
    plots[0].set_ylabel(with_unit(section.y_label, section.y_unit))
    _legend(plots[0], inside=bool(section.beside))


def _draw_section(plot: Axes, section: Section, viewport: Viewport) -> None:
    samples = section.samples[viewport.first : viewport.last]
    first, last = ((value - section.start) / section.step for value in (viewport.top, viewport.bottom))
    if section.opposed is not None:
        samples = viewport.polarity * viewport.gain * raster.to_peaks(samples, first, last)
    elif not section.panel:
        samples = (
            viewport.polarity * viewport.gain * raster.normalised(samples, first, last, viewport.scaling)
        )
    highest, lowest = raster.extremes(samples, first, last, _MOST_POINTS)
    values = np.where(highest >= -lowest, highest, lowest)
    extent = viewport.first - 0.5, viewport.last - 0.5, viewport.bottom, viewport.top
    if section.panel:
        plot.imshow(values.T, "YlOrBr", aspect="auto", extent=extent, vmin=0, interpolation="nearest")
    elif len(samples) > _MOST_WIGGLES or viewport.mode == "density":
        plot.imshow(values.T, "gray_r", aspect="auto", extent=extent, vmin=-1.5, vmax=1.5)
    else:
        times = (
            viewport.top + (np.arange(_MOST_POINTS) + 0.5) * (viewport.bottom - viewport.top) / _MOST_POINTS
        )
        swings = list(enumerate(np.clip(0.55 * values, -0.95, 0.95), viewport.first))
        lobes = [
            np.column_stack([at + np.pad(np.maximum(swing, 0), 1), np.pad(times, 1, "edge")])
            for at, swing in (swings if section.opposed is None else ())
        ]
        plot.add_collection(PolyCollection(lobes, facecolors="0.15", linewidths=0))
        plot.add_collection(
            LineCollection(
                [np.column_stack([at + swing, times]) for at, swing in swings], colors="k", linewidths=0.3
            )
        )
    if section.opposed is not None:
        plot.add_collection(_opposed_lines(section, section.opposed, viewport))
    for colour, overlay in enumerate(section.overlays):
        if np.isfinite(overlay.values).any():
            style = "-" if overlay.line else _MARKERS.get(overlay.symbol, "o" if colour == 0 else "s")
            shade = _colour(-1 if colour == 0 and not section.panel else colour)
            plot.plot(
                overlay.traces,
                overlay.values,
                style,
                color=shade,
                markersize=6 if section.panel else 4.5,
                markeredgecolor="white" if style == "o" else shade,
                markeredgewidth=0.7,
                linewidth=1,
                label=overlay.name or None,
            )
    margin = 0.0 if section.panel or len(samples) > _MOST_WIGGLES else 0.5
    plot.set(
        xlim=(extent[0] - margin, extent[1] + margin),
        ylim=extent[2:],
        xlabel=with_unit(section.x_label, section.x_unit),
    )
    plot.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    positions = section.positions
    plot.xaxis.set_major_formatter(
        FuncFormatter(lambda at, _: section.tick(round(at)) if 0 <= round(at) < len(positions) else "")
    )


def _opposed_lines(section: Section, opposed: Array, viewport: Viewport) -> LineCollection:
    first, last = ((value - section.start) / section.step for value in (viewport.top, viewport.bottom))
    scaled = raster.to_peaks(opposed[viewport.first : viewport.last], first, last)
    swings = np.clip(0.55 * viewport.polarity * viewport.gain * scaled, -0.95, 0.95)
    times = section.start + section.step * np.arange(opposed.shape[1])
    lines = [np.column_stack([at + swing, times]) for at, swing in enumerate(swings, viewport.first)]
    return LineCollection(lines, colors="tab:blue", linewidths=0.4)


def _draw_chart(plot: Axes, chart: Chart) -> None:
    x_limits, y_limits = chart_limits(chart)
    named_lines = {one.name for one in chart.series if one.name and one.style == "line"}
    for series in chart.series:
        colour, name = _colour(series.colour), series.name or None
        x, y = np.clip(series.x, *x_limits), np.clip(series.y, *y_limits)
        if series.style == "line":
            dashes = _DASHES.get(series.symbol, "-") if len(named_lines) > 1 else "-"
            plot.plot(x, y, linestyle=dashes, color=colour, linewidth=0.9, label=name)
            continue
        if series.x_error is not None or series.y_error is not None:
            plot.errorbar(
                x, y, series.y_error, series.x_error, "none", color=colour, linewidth=0.7, capsize=2
            )
        if series.symbol in _MARKERS:
            size = 7 if series.colour < 0 else 3.5
            plot.plot(x, y, _MARKERS[series.symbol], color=colour, markersize=size, label=name, clip_on=False)
        elif np.isfinite(x + y).any():
            # The same letter or digit as on the screen, since titles refer to it.
            glyph = TextPath((0, 0), series.symbol)
            centred = glyph.transformed(Affine2D().translate(*-glyph.get_extents().get_points().mean(axis=0)))
            plot.plot(
                x,
                y,
                linestyle="",
                marker=centred,
                color=colour,
                markersize=9 if series.colour < 0 else 5,
                markeredgewidth=0.2,
                label=name,
            )
    plot.set(title=_title(chart.title), xlabel=printable(chart.x_label), ylabel=printable(chart.y_label))
    plot.set(xlim=x_limits, ylim=y_limits[::-1] if chart.y_down else y_limits)
    if counts_down(chart):
        plot.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    plot.grid(linewidth=0.3, color="0.85")
    _legend(plot)


def _draw_hodogram(figure: FigureBase, hodogram: Hodogram) -> None:
    *planes, traces = figure.subplots(1, 4, width_ratios=[1, 1, 1, 2.2])
    figure.suptitle(printable(f"{hodogram.title}    {hodogram.caption}"), fontsize=8, x=0.02, ha="left")
    for plot, plane in zip(planes, hodogram.PLANES, strict=True):
        x, y = hodogram.motion[list(plane)]
        if hodogram.axis is not None:
            plot.plot(*np.outer(hodogram.axis[list(plane)], [-1, 1]), "--", color=_colour(-1), linewidth=0.6)
        plot.plot(x, y, "k", linewidth=0.7)
        plot.plot(x[1:3], y[1:3], ".", x[:1], y[:1], "o", color=_colour(2), markersize=3.5)
        for at in arrow_positions(x, y):
            arrow = {"arrowstyle": "-|>", "color": _colour(0), "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
            plot.annotate("", (x[at + 1], y[at + 1]), (x[at], y[at]), arrowprops=arrow)
        across, up = (hodogram.names[component] for component in plane)
        plot.set(
            xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect="equal", xticks=[], yticks=[], xlabel=across, ylabel=up
        )
    first, last = hodogram.surroundings
    times = hodogram.start + hodogram.step * np.arange(first, last)
    shown = hodogram.components[:, first:last]
    traces.plot(
        times,
        (0.6 * shown / (np.abs(shown).max(initial=0) or 1) - np.arange(3)[:, None]).T,
        "k",
        linewidth=0.6,
    )
    traces.axvspan(*(hodogram.start + hodogram.step * (np.array(hodogram.window) - [0, 1])), color="0.88")
    traces.set(yticks=[0, -1, -2], yticklabels=hodogram.names, xlabel="time (s)", ylim=(-2.7, 0.7))
    traces.xaxis.set_major_locator(MaxNLocator(4))
