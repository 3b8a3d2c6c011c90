"""Which way every axis runs, judged from the characters and pixels that come out.

Each picture is drawn with and without one mark. Where the two differ is where the mark went.
"""

import re
from dataclasses import replace
from itertools import pairwise

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from seisdeck.engine.core.views import Chart, Hodogram, Overlay, Section, Series
from seisdeck.engine.render.chart import draw_chart
from seisdeck.engine.render.figures import draw_view
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.render.hodogram import draw_hodogram
from seisdeck.engine.render.section import Viewport, draw_section


def on_grid(view, mode="auto", plain=False):
    grid = Grid(80, 24, plain)
    if isinstance(view, Section):
        draw_section(grid, view, replace(Viewport.opening(view), mode=mode))
    else:
        (draw_chart if isinstance(view, Chart) else draw_hodogram)(grid, view)
    return grid


def on_figure(view, mode="auto"):
    figure = Figure((6, 3), dpi=50)
    draw_view(figure, view, replace(Viewport.opening(view), mode=mode) if isinstance(view, Section) else None)
    # Snapping would move the whole of a straight trace, and so spread a blip along it.
    with matplotlib.rc_context({"path.snap": False}):
        FigureCanvasAgg(figure).draw()
    return figure


def unicode_cells(view, mode="auto"):
    return np.moveaxis(on_grid(view, mode).cells, 0, -1)


def ascii_cells(view, mode="auto"):
    return np.moveaxis(on_grid(view, mode, plain=True).cells, 0, -1)


def pixels(view, mode="auto"):
    return np.asarray(on_figure(view, mode).canvas.buffer_rgba())


every_medium = pytest.mark.parametrize("draw", [unicode_cells, ascii_cells, pixels])


def place(picture, blank):
    """The middle of what differs, as shares of the picture: (from the left, from the top)."""
    rows, columns = np.nonzero((picture != blank).any(axis=-1))
    assert len(rows), "nothing was drawn"
    return columns.mean() / picture.shape[1], rows.mean() / picture.shape[0]


def section(trace=None, time=0.0, amplitude=1.0, **more):
    """Ten traces at 100 to 1000 m, of 1 to 3 s, with one blip."""
    samples = np.zeros((10, 201), np.float32)
    if trace is not None:
        samples[trace, round(100 * (time - 1)) :][:12] = amplitude
    return Section("", samples, 1.0, 0.01, 100 + 100 * np.arange(10), "x", scaling="true", **more)


def chart(x=np.nan, y=np.nan, style="points", y_down=False):
    series = Series("", np.array([x, x + 0.4]), np.array([y, y + 40]), style)
    centre = Series("", np.array([5.0]), np.array([500.0]))
    return Chart("", "", "", [centre, series], y_down, x_limits=(1, 9), y_limits=(100, 900))


@every_medium
@pytest.mark.parametrize("shown", ["wiggle", "density", "panel", "overlay"])
def test_a_section_has_traces_to_the_right_and_time_down(draw, shown):
    def marked(trace=None, time=0.0):
        if shown == "overlay":
            marks = [] if trace is None else [Overlay("", np.array([trace]), np.array([time]))]
            return draw(section(overlays=marks))
        view = section(trace, time, panel=shown == "panel")
        return draw(view, "auto" if view.panel else shown)

    blank = marked()
    (left, top), (right, bottom) = place(marked(1, 1.3), blank), place(marked(7, 2.6), blank)
    assert left < 0.4 < 0.6 < right and top < 0.4 < 0.6 < bottom


@every_medium
def test_a_section_beside_another_runs_the_same_way(draw):
    blank, early, late = (
        draw(section(beside=[one])) for one in (section(), section(1, 1.3), section(7, 2.6))
    )
    (left, top), (right, bottom) = place(early, blank), place(late, blank)
    assert 0.5 < left < right and top < 0.4 < 0.6 < bottom


@pytest.mark.parametrize("draw", [unicode_cells, pixels])
def test_a_peak_swings_to_the_right(draw):
    blank, peak, trough = (draw(section(4, 2, size), "wiggle") for size in (0, 1, -1))
    assert place(trough, blank)[0] < place(peak, blank)[0]


@every_medium
@pytest.mark.parametrize("y_down", [False, True])
@pytest.mark.parametrize("style", ["points", "line"])
def test_a_chart_has_x_to_the_right_and_y_up_unless_it_is_depth(draw, style, y_down):
    blank, small, large = (draw(chart(*at, style, y_down)) for at in ((np.nan, np.nan), (2, 200), (8, 800)))
    (left, of_small), (right, of_large) = place(small, blank), place(large, blank)
    top, bottom = (of_small, of_large) if y_down else (of_large, of_small)
    assert left < 0.4 < 0.6 < right and top < 0.4 < 0.6 < bottom


def grid_labels(view):
    """The numbers along each axis, in reading order."""
    lines = on_grid(view, plain=True).lines()
    across = max((re.findall(r"\d[\d.]*", line) for line in lines), key=len)
    down = [found[1] for line in lines if (found := re.match(r" *(\d[\d.]*) ?[+|]", line))]
    return [list(map(float, labels)) for labels in (across, down)]


def figure_labels(view):
    plot = on_figure(view).axes[0]
    across = sorted(plot.get_xticklabels(), key=lambda label: label.get_window_extent().x0)
    down = sorted(plot.get_yticklabels(), key=lambda label: -label.get_window_extent().y0)
    return [[float(label.get_text()) for label in labels if label.get_text()] for labels in (across, down)]


@pytest.mark.parametrize("labels", [grid_labels, figure_labels])
@pytest.mark.parametrize(("view", "downward"), [(section(), 1), (chart(), -1), (chart(y_down=True), 1)])
def test_the_labels_run_the_way_of_the_data(labels, view, downward):
    across, down = labels(view)
    assert len(across) > 2 and (np.diff(across) > 0).all()
    assert len(down) > 2 and (downward * np.diff(down) > 0).all()


def hodogram(z=0.0, x=0.0, y=0.0, at=20):
    """One kick, at the first sample of the window unless `at` says otherwise."""
    components = np.zeros((3, 60))
    components[:, at] = z, x, y
    return Hodogram("", components, ("Z", "X", "Y"), 0, 0.001, (20, 40))


def hodogram_parts(draw, view):
    """The three planes and the traces, cut out of the picture."""
    picture = draw(view)
    if draw is pixels:
        boxes = [plot.get_window_extent().extents.round().astype(int) for plot in on_figure(view).axes]
        return [picture[len(picture) - y1 : len(picture) - y0, x0:x1] for x0, y0, x1, y1 in boxes]
    lines = on_grid(view, plain=True).lines()
    walls = [at for at, letter in enumerate(lines[3]) if letter == "|"]
    floor = next(row for row, line in enumerate(lines) if "X>" in line)
    return [*(picture[3:floor, left + 1 : right] for left, right in pairwise(walls)), picture[floor + 1 : -1]]


@every_medium
@pytest.mark.parametrize("kick", [(1, 1, -1), (-1, 1, 1), (1, -1, 1)])
def test_a_hodogram_has_positive_motion_to_the_right_and_up(draw, kick):
    z, x, y = kick
    planes, blanks = (hodogram_parts(draw, view)[:3] for view in (hodogram(*kick), hodogram()))
    for plane, blank, (across, up) in zip(planes, blanks, [(x, y), (x, z), (y, z)], strict=True):
        from_left, from_top = place(plane, blank)
        assert across * (from_left - 0.5) > 0.03 and up * (0.5 - from_top) > 0.03


@every_medium
def test_the_traces_of_a_hodogram_have_time_to_the_right_and_peaks_up(draw):
    blank = hodogram_parts(draw, hodogram())[3]
    early, late, trough, lowest = (
        place(hodogram_parts(draw, view)[3], blank)
        for view in (hodogram(1, at=8), hodogram(1, at=52), hodogram(-1, at=8), hodogram(y=1, at=8))
    )
    assert early[0] < 0.5 < late[0] and early[1] < trough[1] < lowest[1]
