"""Filled sections, read back as a person would: through the axes' labels and the legend."""

import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from seisdeck.engine.core.views import Fill, Overlay, Section
from seisdeck.engine.render.figures import draw_view, picture_bytes
from seisdeck.engine.render.fill_scale import scale_of
from seisdeck.engine.render.grid import DEFAULT, Grid
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.viewers.choice import viewer_for

ASCII, COLOUR = Terminal(plain=True), Terminal()
VELOCITY = Fill("velocity", "m/s")
both_ways = pytest.mark.parametrize("step", [0.5, -0.5])


def velocity(x, below_top):
    return 300 + 10 * x + 100 * below_top


def model(step=-0.5, fill=VELOCITY, **more):
    """100 m by 30 m from a level of 50 m, blank in its top left corner."""
    x = np.arange(201) / 2
    values = velocity(x[:, None], np.arange(61) / 2)
    values[:30, :12] = np.nan
    return Section("Model", values, 50, step, x, "x", "m", "level", "m", panel=True, fill=fill, **more)


def residuals(values):
    fill = Fill("residual", "ms", profile=False)
    return Section(
        "", values, 1, 1, 1 + np.arange(len(values)), "geophone", "", "shot", "", panel=True, fill=fill
    )


def look(section, *keys, terminal=ASCII, size=(80, 24)):
    viewer = viewer_for(section, terminal)
    for key in ("", *keys):
        viewer.press(key)
        viewer.paint(grid := Grid(*size, terminal.plain))
    return viewer, grid


def labels(line):
    return {float(found[0]): (found.start() + found.end()) // 2 for found in re.finditer(r"-?[\d.]+", line)}


def rows_of(lines):
    found = (re.match(r" *(-?[\d.]+)[+>┤]", line) for line in lines)
    return {float(one[1]): row for row, one in enumerate(found) if one}


@both_ways
@pytest.mark.parametrize("terminal", [ASCII, COLOUR])
def test_the_legend_gives_the_value_at_each_labelled_place(step, terminal):
    _, grid = look(model(step), "P", "home", terminal=terminal, size=(120, 50))
    lines, looks = grid.lines(), grid.codes if terminal.plain else grid.paper
    bar = next(row for row, line in enumerate(lines) if line.startswith("velocity (m/s)"))
    edges = labels(lines[bar - 1])
    assert list(edges) == list(range(1000, 4001, 500))
    assert list(labels(lines[1])) == list(range(0, 101, 10))
    assert len(rows_of(lines)) >= 7
    for level, row in rows_of(lines).items():
        for x, column in list(labels(lines[1]).items())[2:]:
            swatch = np.flatnonzero(looks[bar, 15:] == looks[row, column]).mean() + 15
            low = max([0, *(edge for edge, at in edges.items() if at < swatch)])
            high = min([9999, *(edge for edge, at in edges.items() if at > swatch)])
            assert low - 70 <= velocity(x, abs(level - 50)) <= high + 70
    assert (grid.codes[3, 8], grid.paper[3, 8]) == (ord(" "), DEFAULT)


@both_ways
def test_paper_agrees_with_its_colour_bar_and_is_lighter_for_more(step):
    figure = Figure((8, 5), dpi=80)
    draw_view(figure, model(step))
    FigureCanvasAgg(figure).draw()
    pixels, plot = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3], figure.axes[0]
    (bar,) = plot.child_axes

    def colour(axes, *point):
        across, up = axes.transData.transform(point).astype(int)
        return pixels[up, across].tolist()

    columns = {label.get_text(): label.get_position()[0] for label in plot.get_xticklabels()}
    edges = {label.get_text(): label.get_position()[1] for label in bar.get_yticklabels()}
    assert plot.get_ylim() == (50 + 60.5 * step, 50 - step / 2)
    assert colour(plot, columns["10"], 50 + 4 * step) == [255] * 3
    assert colour(plot, columns["70"], 50 + 4 * step) == colour(bar, 0.5, edges["1000"] + 0.5)
    assert colour(plot, columns["20"], 50 + 55 * step) == colour(bar, 0.5, edges["3000"] + 0.5)
    greys = [np.dot(colour(bar, 0.5, at + 0.5), [0.3, 0.59, 0.11]) for at in edges.values()]
    assert (np.diff(greys) > 8).all()
    assert "true scale" in plot.get_xlabel()


@both_ways
def test_the_cursor_zoom_and_pan_go_the_way_of_the_keys(step):
    section, sign = model(step), np.sign(step)
    assert look(section)[0].readout == f"x 50 m  level {50 + 15 * sign:g} m  velocity 2300 m/s"
    assert look(section, "J", "right")[0].readout.endswith(f"{50 + 15.5 * sign:g} m  velocity 2365 m/s")
    assert look(section, "home", *["up"] * 30)[0].readout == "x 0 m  level 50 m  blank: no velocity here"
    view = look(section, "+", "+")[0].viewport
    assert (view.top + view.bottom) / 2 == pytest.approx(50 + 15 * sign)
    assert view.bottom - view.top == pytest.approx(sign * 30 / 1.6**2)
    assert look(section, "+", "+", *["pagedown"] * 4)[0].viewport.bottom == pytest.approx(50 + 30 * sign)
    assert look(section, "+", "z")[0].viewport == look(section, "g", "i", "I")[0].viewport
    view = look(replace(section, focus=(50 + 5 * sign, 50 + 99 * sign)))[0].viewport
    assert (view.top, view.bottom) == (50 + 5 * sign, 50 + 30 * sign)


def test_another_model_of_the_line_opens_at_the_same_place():
    fine = model()
    viewer = viewer_for(replace(fine, samples=fine.samples[::4], positions=fine.positions[::4]), ASCII)
    viewer.follow(look(fine, "end", "J")[0], same_place=False)
    assert viewer.readout == "x 100 m  level 34.5 m  velocity 2850 m/s"


def test_the_profile_follows_the_cursor_and_can_be_hidden():
    def curve(*keys):
        return [len(line) for line in look(model(), *keys)[1].lines()[8:20]]

    assert curve() == sorted(curve())
    assert sum(curve("home")) < sum(curve()) < sum(curve("end"))
    assert set(curve("P")) == {80}


@both_ways
@pytest.mark.parametrize("terminal", [ASCII, COLOUR])
def test_an_overlay_lies_at_its_level(step, terminal):
    level = 50 + 40 * step
    line = Overlay("rock", np.array([0, 200]), np.full(2, level), "=", line=True)
    lines = look(model(step, overlays=[line]), terminal=terminal)[1].lines()
    assert lines[rows_of(lines)[level]].count("=") >= 59
    assert "= rock" in lines[-1]


def test_layers_are_named_in_the_legend():
    section = model(fill=Fill("velocity", "m/s", levels=(1300, 412.5)))
    lines = look(replace(section, samples=np.where(section.samples > 2000, 1300, 412.5)))[1].lines()
    assert "velocity (m/s)  1: 412.5  2: 1300" in lines
    assert (lines[2][40], lines[-4][40]) == ("1", "2")


def test_few_rows_are_whole_numbers_with_equal_cells_and_signs():
    values = np.repeat([[-3.5, -1.5, 0.0, 1.5, 3.5]], 12, axis=0)
    lines = look(residuals(values))[1].lines()
    assert list(rows_of(lines)) == [1, 2, 3, 4, 5]
    assert "".join(line[10] for line in lines[2:17]) == "cccaaa...111333"


@pytest.mark.parametrize("place", [(0, 0), (77, 13), (78, 14), (239, 30)])
def test_one_bad_residual_is_not_lost_between_cells(place):
    values = np.random.default_rng(0).uniform(-0.1, 0.1, (240, 31))
    values[:, 5], values[:, 25], values[place] = 3.5, -1.5, -50
    assert "".join(look(residuals(values))[1].lines()[2:-3]).count("c") == 1


def test_classes_are_round_and_ignore_a_wild_value():
    values = np.append(np.geomspace(300, 4000, 500), 1e6)
    edges = scale_of(Fill("", logarithmic=True), values).edges
    assert edges.tolist() == [400, 500, 700, 1000, 1500, 2000, 2500, 3000]
    assert scale_of(Fill(""), np.repeat([0, 1, 2, 3], 9)).edges.tolist() == [1, 2, 3]


@pytest.mark.parametrize("values", [[[np.nan]], [[5.0, 5.0]], [[0.0], [1e-9]], [[-1, np.inf], [-2, np.nan]]])
def test_next_to_nothing_can_be_drawn_at_any_size(values):
    section = model(fill=Fill("rays", logarithmic=True))
    section = replace(section, samples=np.array(values), positions=section.positions[: len(values)])
    for size in ((80, 24), (12, 5), (1, 1)):
        viewer, _ = look(section, "+", ">", "down", "L", "m", "0", terminal=COLOUR, size=size)
        assert "rays" in viewer.readout
    assert b"<svg" in picture_bytes(section, ".svg", viewer.viewport)
