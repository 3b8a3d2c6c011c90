from dataclasses import replace

import numpy as np
import pytest

from seisdeck.engine.core.views import Chart, Hodogram, Section, Series
from seisdeck.engine.render.chart import chart_limits, draw_chart
from seisdeck.engine.render.figures import picture_bytes
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.render.hodogram import draw_hodogram
from seisdeck.engine.render.section import Viewport, draw_section
from seisdeck.engine.survey.registry import stages_of
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import from_text
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.viewers.choice import viewer_for
from support import EXAMPLE, example_run


@pytest.mark.parametrize("plain", [False, True])
def test_one_sample_peaks_survive_decimation_in_their_place(plain):
    samples = np.zeros((4, 16000), np.float32)
    samples[range(4), [1001, 5003, 9007, 15013]] = 1
    section, grid = Section("", samples, 0, 0.001, np.arange(4), "x", scaling="trace"), Grid(60, 20, plain)
    box = draw_section(grid, section, Viewport.opening(section))
    for trace, time in enumerate([1.001, 5.003, 9.007, 15.013]):
        column = box.cell(trace + 0.3, 0)[0]
        assert np.flatnonzero(grid.codes[box.area[0], column] != ord(" ")).tolist() == [
            box.cell(trace, time)[1] - box.row
        ]


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("size", [(59, 20), (179, 46)])
def test_a_circle_is_round_on_cells_twice_as_tall_as_wide(plain, size):
    turn = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    grid = Grid(*size, plain)
    draw_hodogram(
        grid,
        Hodogram("", np.array([0 * turn, np.cos(turn), np.sin(turn)]), ("Z", "X", "Y"), 0, 0.001, (0, 200)),
    )
    width = next(at for at, letter in enumerate(grid.lines()[3][1:]) if letter in "|│")
    rows, columns = np.nonzero(grid.codes[3 : 3 + width // 2, 1 : 1 + width] != ord(" "))
    radii = np.hypot(columns + 0.5 - width / 2, 2 * rows + 1 - width / 2)
    assert np.ptp(radii) < 2.5 and radii.mean() == pytest.approx(width / 2 / 1.06, abs=0.6)


def test_depth_runs_down_and_wild_points_go_to_the_edge():
    series = Series("", np.array([1.0, 2, 99]), np.array([10.0, 20, 30]), x_error=np.array([0.5, 0, 0]))
    grid = Grid(60, 20, True)
    draw_chart(grid, Chart("", "v", "z", [series], y_down=True, x_limits=(0, 4)))
    marked = [
        line.partition("+")[2].strip() or line[3:].strip()
        for line in grid.lines()[2:-3]
        if "o" in line or ">" in line
    ]
    assert marked[0].startswith("|--") and marked[0].endswith("--|") and marked[1:] == ["o", ">"]


def test_a_dollar_in_a_title_is_no_maths():
    assert rb"$\oops{$" in picture_bytes(Chart(r"$\oops{$", "x", "y", []), ".svg")


def every_view(run):
    return [
        panel.build(page)
        for outcome in run.outcomes
        for panel in outcome.result.panels
        for page in {0, len(panel.pages) - 1}
    ]


def assert_drawable(view):
    for size, plain in (((59, 20), True), ((179, 46), False), ((12, 4), False)):
        grid, viewer = Grid(*size, plain), viewer_for(view, Terminal(plain))
        for key in ("end", "down", "+", "m", "pagedown"):
            viewer.paint(grid)
            viewer.press(key)
        assert any(grid.lines())
        assert not plain or "".join([*grid.lines(), grid.clean(viewer.readout)]).isascii()
    assert_shows_its_data(view)


def painted(view):
    grid = Grid(179, 46, False)
    viewer_for(view, Terminal()).paint(grid)
    return grid


def assert_shows_its_data(view):
    """A frame and a title are not enough: the same view without its numbers must look different."""
    if isinstance(view, Section):
        # A board may rightly be all zeros, or all blank.
        other = np.where(np.isnan(view.samples), 1, np.nan) if view.fill else np.zeros_like(view.samples)
        emptied = replace(view, samples=other)
    elif isinstance(view, Chart):
        if not any(np.isfinite(one.x + one.y).any() for one in view.series):
            return
        x_limits, y_limits = chart_limits(view)
        gaps = [replace(one, y=np.full(len(one.y), np.nan), labels=()) for one in view.series]
        emptied = replace(view, series=gaps, x_limits=x_limits, y_limits=y_limits)
    elif isinstance(view, Hodogram):
        emptied = replace(view, components=np.zeros_like(view.components))
    elif view.rows:
        emptied = replace(view, rows=[dict.fromkeys(row) for row in view.rows])
    else:
        return
    assert not np.array_equal(painted(view).cells, painted(emptied).cells), view.title


@pytest.mark.parametrize("path", sorted(EXAMPLE.glob("*.toml")), ids=lambda path: path.stem)
def test_every_view_of_the_examples_draws_at_any_size(path):
    for view in every_view(example_run(path)):
        assert_drawable(view)


USUAL = {
    "refraction": ["pick", "beam", "layers"],
    "reflection": ["velan", "nmo", "stack"],
    "vsp": ["pick", "rotate"],
}


# A well has no offsets to mute by, and a quarter of a second is no raw sweep. Both are refused.
UNSUITED = [("vsp", "mute"), ("refraction", "despike")]
NEED_A_LINE = ("synthetic-land", "ground-roll", "refraction-statics", "residual-statics", "migrate")


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (kind, name)
        for kind in USUAL
        for name in stages_of(kind)
        if name not in ("synthetic", "correlate", *USUAL[kind]) and (kind, name) not in UNSUITED
    ],
)
def test_every_other_stage_works_at_its_defaults(tmp_path, kind, name):
    source = "synthetic-land" if name in NEED_A_LINE else "synthetic"
    names = sorted({source, name, *USUAL[kind]}, key=lambda one: stages_of(kind)[one].rank)
    text = f'format = 1\nkind = "{kind}"\n' + "".join(f'[[stage]]\nuse = "{one}"\n' for one in names)
    run = start_run(from_text(tmp_path / "s.toml", text), name).finish()
    for panel in run.outcomes[-1].result.panels:
        assert_drawable(panel.build(0))
    assert run.outcomes[-1].result.panels
