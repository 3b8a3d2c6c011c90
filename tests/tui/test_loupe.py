"""The loupe, flattening and reduction, on drawn arrivals whose onsets are known."""

from dataclasses import replace

import numpy as np
import pytest

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.views import Section, Timing
from seisdeck.engine.render.grid import Grid
from seisdeck.tui.terminal import Terminal
from seisdeck.tui.viewers.choice import viewer_for
from support.workbench import opened

DISTANCES = 4.0 * np.arange(1, 13)
ONSETS = 0.01 + DISTANCES / 2000


def record(dt=0.00025, period=0.02, off=0.0):
    """A sine from each onset, on a biased recorder, with ground roll 50 times as strong behind it."""
    cycles = (dt * np.arange(round(0.2 / dt)) - ONSETS[:, None]) / period
    samples = 3 + np.sin(2 * np.pi * cycles) * np.select([cycles > 0.5, cycles > 0], [50, 1])
    timing = Timing(np.full(12, 0.0005), np.zeros(12, bool), period)
    return Section(
        "Shot",
        samples,
        0,
        dt,
        DISTANCES,
        "offset",
        "m",
        track=ONSETS + off,
        distances=DISTANCES,
        timing=timing,
    )


def looking(section, *keys):
    viewer = viewer_for(section, Terminal())
    for key in keys:
        viewer.press(key)
    return viewer


def picture(viewer, size=(80, 20), plain=True):
    grid = Grid(*size, plain)
    viewer.paint(grid)
    return [line.ljust(size[0]) for line in grid.lines()]


@pytest.mark.parametrize(("dt", "period"), [(0.000125, 0.008), (0.00025, 0.02), (0.001, 0.02)])
@pytest.mark.parametrize("off", [-0.001, 0, 0.001])
def test_a_pick_a_millisecond_off_stands_clear_of_the_onset(dt, period, off):
    lines = picture(looking(record(dt, period, off), "Z", "down", "down"))
    zero = next(row for row, line in enumerate(lines) if line.startswith("    12 "))
    mark = next(line.index("^") for line in lines[zero:] if "^" in line)
    last_quiet = 7 + len(lines[zero][7:]) - len(lines[zero][7:].lstrip("-:")) - 1
    apart = np.sign(off) * (mark - last_quiet)
    assert apart >= 2 if off else abs(mark - last_quiet) <= 1
    assert "#" in lines[zero - 3][mark:], "the first motion fills the lane, whatever follows it"


def test_arrows_move_by_sample_and_by_trace():
    viewer = looking(record(off=0.0001), "Z", "down", "right", "right")
    assert (viewer.index, viewer.value) == (1, pytest.approx(ONSETS[1] + 0.0005))
    viewer = looking(record(off=0.0001), "Z", "up", "+", "left")
    assert (viewer.index, viewer.value) == (0, pytest.approx(ONSETS[0]))
    assert "t 12.00 ms" in viewer.readout
    assert "|12     |13" in picture(viewer)[-1], "zoomed in, a sample takes two columns"


@pytest.mark.parametrize(("key", "level"), [("_", 0.0), ("\\", 0.01)])
def test_aligning_levels_the_onsets_and_leaves_the_cursor_in_true_time(key, level):
    viewer = looking(record(), key, "right", "right", "J")
    shown = viewer.shown.section
    last_quiet = np.argmax(shown.samples[:, round(-shown.start / shown.step) :] > 3.01, axis=1) - 1
    assert last_quiet * shown.step == pytest.approx(level, abs=1e-9)
    assert viewer.value == pytest.approx(ONSETS[2] + 0.00025)
    assert "t 0.01625 s" in viewer.readout
    viewer.press(key)
    assert viewer.shown is viewer


def test_a_chosen_velocity_and_the_loupe_last_to_the_next_shot():
    later = looking(record(off=0.001))
    later.follow(looking(record(), "\\", ")", "Z"), same_place=False)
    assert picture(later)[0].strip() == "Shot, reduced at 2100 m/s"
    assert later.loupe


@pytest.mark.parametrize("size", [(200, 46), (80, 20), (30, 9), (8, 3)])
@pytest.mark.parametrize("plain", [True, False])
def test_the_loupe_draws_dead_and_unpicked_traces_at_any_size_and_zoom(size, plain):
    bare = replace(record(), samples=np.zeros((12, 40)), track=None, timing=None, distances=None)
    for section in bare, replace(record(), track=np.where(DISTANCES > 10, ONSETS, np.nan)):
        viewer = looking(section, "Z")
        for key in [*"------", "end", *"LLL++++++++++++", "home", *"HHgI0"]:
            viewer.press(key)
            assert picture(viewer, size, plain)[0].startswith("Shot")
    for key, lack in ("_", "no picks"), ("\\", "no distances"):
        with pytest.raises(SeisdeckError, match=lack):
            looking(bare, key)


@pytest.mark.parametrize("example", ["2-dipping.toml", "8-vsp.toml"])
async def test_doubtful_picks_are_visited_and_fixed_in_the_loupe(project, example):
    async with opened(project / example) as user:
        screen = user.app.screen
        while screen.step.stage.name != "pick":
            await user.press("]")
        assert "Z loupe" in user.sees
        await user.press("Z", "_", "N")
        first, count = screen.message.split(":")[0].split(" ", 1)[::-1]
        time = screen.viewer.value
        assert time == user.view.track[screen.viewer.index]
        assert not screen.editor.survey.edits
        await user.press("right", "space")
        assert time < next(iter(screen.editor.survey.edits)).time <= time + user.view.step + 1e-7
        assert "manual" in user.sees
        assert "flattened" in user.sees
        await user.press("N")
        assert screen.message.startswith(f"1/{int(count[2:]) - 1} ")
        assert f"{first}:" not in screen.message
        await user.press("N")
        assert screen.message.startswith("2/")


def test_moving_a_pick_moves_its_mark_and_not_its_trace():
    first, moved = looking(record(), "Z"), looking(record(off=0.001))
    before = picture(first)
    moved.follow(first, same_place=True)
    for old, new in zip(before, picture(moved), strict=True):
        if "^" in old:
            assert new.index("^") - old.index("^") == 4
        else:
            assert new.replace(":", " ") == old.replace(":", " ")
