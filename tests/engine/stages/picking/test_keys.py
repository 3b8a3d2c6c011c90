"""The same keys edit first breaks, arrivals in a well and stacking velocities."""

import numpy as np
import pytest

from seisdeck.engine.core.panels import Cursor
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import EXAMPLE


def panel_of(example, stage):
    run = start_run(read_survey(next(EXAMPLE.glob(f"*{example}*.toml"))), stage)
    panel = next(one for one in run.outcomes[-1].result.panels if "s" in [key.key for key in one.actions])
    return panel, {action.key: action.perform for action in panel.actions}


@pytest.mark.parametrize(("example", "dt"), [("dipping", 0.001), ("vsp", None)])
def test_a_pick_on_a_trace_is_made_nudged_accepted_deleted_and_restored(example, dt):
    panel, keys = panel_of(example, "pick")
    section = panel.build(0)
    cursor, time = Cursor(0, 2, 0.123), section.track[2]
    made = keys["space"](cursor).put[0]
    assert made.time == 0.123
    assert [keys[key](cursor).put[0].time - time for key in ",y."] == pytest.approx(
        (dt or section.step) * np.array([-1, 0, 1]), abs=1e-7
    )
    assert keys["y"](cursor).cursor.index == 3
    assert keys["s"](Cursor(0, 2, time + section.step)).put[0].time == pytest.approx(time, abs=section.step)
    assert len(keys["Y"](cursor).put) == np.isfinite(section.track).sum()
    assert keys["d"](cursor).put == [made._replace(time=None)]
    assert made.key in [edit.key for edit in keys["R"](cursor).remove]


def test_a_velocity_pick_is_made_moved_and_deleted():
    panel, keys = panel_of("velocity-analysis", "velan")
    cursor = Cursor(0, 30, 0.02)
    made, moved, deleted = (keys[key](cursor).put for key in ("space", "s", "d"))
    assert (made[0].time, made[0].value) == (0.02, panel.build(0).positions[30])
    assert (moved, deleted) == ([made[0], *made[2:]], made[2:])
