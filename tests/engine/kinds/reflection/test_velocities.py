"""Velocities along a line: supergathers, errors, neighbours and the field."""

from dataclasses import replace

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.kinds.reflection.loading.midpoints import cdp_numbers
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.kinds.reflection.stages.supergathers import analysed_gathers, supergather
from support import column, said, write_survey
from support.coverage import assert_honest
from support.velocity_lines import GROUNDS, Ground

CLEAR = Ground(shots=30, shot_step=1, dt=0.004, statics=0, delay=0, noise=0.1, roll=0)


def view(result, name, page=0):
    return next(panel for panel in result.panels if panel.name == name).build(page)


def test_errors_cover_the_truth_on_other_grounds():
    scores = [ground.score(ground.analysed()[1]) for ground in GROUNDS.values()]
    misses, errors, found, false = zip(*scores, strict=True)
    assert_honest(np.concatenate(misses), np.concatenate(errors))
    assert min(found) > 0.85 and sum(false) < 0.03 * len(np.concatenate(misses))


def test_supergathers_are_chosen_for_low_fold_and_find_what_one_cdp_cannot():
    ground = replace(GROUNDS["three-fold"], dt=0.004, seed=1)
    (_, rows, findings), (_, single, warnings) = ground.analysed(), ground.analysed(supergather=1)
    assert any("supergather of" in one.message for one in findings)
    assert len(ground.score(rows)[0]) > 2 * (len(ground.score(single)[0]) if single else 0)
    assert ("velan.supergather=0",) in [one.fix for one in warnings]


@pytest.mark.parametrize("odd", [0.85, 1.6])
def test_a_cdp_unlike_its_neighbours_is_named_and_left_out(odd):
    """The line is clear, so needs no supergathers, and its velocities change by a tenth along it."""
    ground = replace(CLEAR, odd=odd)
    result, rows, findings = ground.analysed(every=6)
    field = result.data.get(VelocityField)
    (doubt,) = [one for one in findings if "doubtful" in one.message]
    assert doubt.level == "warning" and {one.place.page for one in doubt.members} == {"CDP 60"}
    assert not any("supergather of" in one.message for one in findings)
    assert 60 not in column(rows, "cdp") and len(column(rows, "t0", cdp=66)) == 3
    times, velocities = CLEAR.truth(np.array([60]))
    assert field.at(60, times[:, 0]) == pytest.approx(velocities[:, 0], rel=0.02)
    assert [one.symbol for one in view(result, "semblance", field.cdps.index(60)).overlays] == ["x"]


def test_the_field_is_a_filled_section():
    section = view(CLEAR.analysed(every=8)[0], "field")
    times, velocities = CLEAR.truth(np.array([70]))
    cells = section.samples[section.positions == 70][0]
    assert section.fill.unit == "m/s" and section.x_label == "CDP"
    rows = np.rint((times[:, 0] - section.start) / section.step).astype(int)
    assert cells[rows] == pytest.approx(velocities[:, 0], rel=0.02)


def line_of(cdps):
    headers = [numbered(4, "line", cdp=np.full(4, cdp), offset=np.arange(4.0)) for cdp in cdps]
    return Line.of([Gather(np.ones((4, 8), np.float32), 0.004, 0.0, one) for one in headers], list(cdps))


def test_a_long_line_is_followed_only_with_supergathers():
    line = line_of(range(2400))
    assert [len(analysed_gathers(line, None, follow)) for follow in (False, True)] == [20, 100]


def test_a_supergather_crosses_no_gap():
    line = line_of([1, 2, 3, 4, 50, 51])
    assert cdp_numbers(line)[3] == 4 and set(supergather(line, 3, 5).steps) == {-2, -1, 0}


def test_only_the_last_analysis_is_reported(tmp_path):
    stages = "synthetic multiples = 0", "velan velocity_min = 4000", "velan velocity_min = 1000"
    results = open_survey(write_survey(tmp_path, "reflection", "", *stages)).run()
    assert "scanned from 1000" in said(results) and "scanned from 4000" not in said(results)
    assert column(results.tables["velocities"], "velocity").max() < 3000
