"""Picks outlive a filter, but not a stage that moves the traces."""

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.kinds.refraction.model import Layering
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import column, said, write_survey


def test_picks_made_before_a_shift_are_dropped_and_the_beam_follows_the_traces(tmp_path):
    stages = "synthetic", "pick", "static shift = 0.004", "beam"
    results = open_survey(write_survey(tmp_path, "refraction", "", *stages)).run()
    assert "picks made before it are dropped" in said(results)
    intercept = 16 * np.sqrt(1 / 500**2 - 1 / 2000**2)
    assert column(results.tables["branches"], "intercept", layer=2) == pytest.approx(
        intercept + 0.004, abs=3e-4
    )


def test_picks_outlive_a_filter_and_the_model_reaches_later_stages(tmp_path):
    stages = "synthetic", "pick", "bandpass high = 200", "layers", "gain"
    run = start_run(read_survey(write_survey(tmp_path, "refraction", "", *stages)))
    assert run.outcomes[-1].result.data.get(Layering).model.velocities[0] == pytest.approx(
        [500, 2000], rel=0.01
    )


@pytest.mark.parametrize(
    ("stage", "dropped"), [("static shift = 0.01", True), ("separate", False), ("stack", False)]
)
def test_arrivals_in_a_well_go_only_when_the_traces_move(tmp_path, stage, dropped):
    results = open_survey(write_survey(tmp_path, "vsp", "", "synthetic", "pick", stage)).run()
    assert ("picks made before it are dropped" in said(results)) == dropped
