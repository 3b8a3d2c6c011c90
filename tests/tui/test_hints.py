"""The key bar tells its keys apart, and a semblance panel opens on its picks."""

import numpy as np
import pytest

from seisdeck.engine.core.panels import Action
from seisdeck.engine.render.section import Viewport
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from seisdeck.tui.hints import action_hints
from support import EXAMPLE, example_run


def test_labels_that_start_alike_are_lengthened():
    actions = [
        Action(key, label, print)
        for key, label in zip("abc", ["mark one", "mark all", "edit it"], strict=True)
    ]
    assert action_hints(actions, [("e", "edit")]) == [("a", "mark"), ("b", "mark all"), ("c", "edit it")]


@pytest.mark.parametrize("path", sorted(EXAMPLE.glob("*.toml")), ids=lambda path: path.stem)
def test_no_panel_gives_two_keys_one_label(path):
    panels = [panel for outcome in example_run(path).outcomes for panel in outcome.result.panels]
    assert panels
    for panel in panels:
        hints = action_hints(panel.actions)
        assert len({key for key, _ in hints}) == len({label for _, label in hints}) == len(hints)
        assert not {key for key, _ in hints} & set("Z_\\()")


def test_semblance_opens_on_the_velocities_around_its_picks(tmp_path):
    text = (EXAMPLE / "7-velocity-analysis.toml").read_text("utf-8")
    (tmp_path / "wide.toml").write_text(text.replace("velocity_max = 2400", "velocity_max = 5000"), "utf-8")
    section = start_run(read_survey(tmp_path / "wide.toml"), "velan").outcomes[-1].result.panels[0].build(0)
    view = Viewport.opening(section)
    shown = section.positions[view.first : view.last]
    # The model's primaries are at 1500 to 2142 m/s.
    assert np.min(shown) < 1500 < 2142 < np.max(shown) < 3000
