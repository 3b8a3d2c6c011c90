"""Stacking velocities of land records, from `new` with no settings."""

import numpy as np
import pytest

from support import DATA, column, needs_field_data, run_new
from support.coverage import assert_right_size, coverage
from support.velocity_lines import score

pytestmark = needs_field_data
FOLDER = DATA / "reflection"


def test_the_land_line_gives_its_four_reflectors_within_their_errors(tmp_path):
    rows = run_new(tmp_path, "reflection", FOLDER / "land-line/shots.sgy").tables["velocities"]
    truth = np.loadtxt(FOLDER / "land-line/velocities.csv", delimiter=",", skiprows=1).reshape(-1, 4, 3)
    times, velocities = (
        np.array([np.interp(column(rows, "cdp"), one[:, 0], one[:, part]) for one in truth.swapaxes(0, 1)])
        for part in (1, 2)
    )
    misses, errors, found, false = score(rows, times, velocities, 0.03)
    assert np.median(np.abs(misses)) <= 0.025 and coverage(misses, errors)[1] >= 0.85
    assert_right_size(misses, errors)
    assert len(set(column(rows, "cdp"))) >= 15 and found > 0.9 and false <= 3


def test_the_low_cut_keeps_the_reflection_of_yilmaz_record_6(tmp_path):
    geometry = {"data__receiver_spacing": -100, "data__first_offset": 4850}
    rows = run_new(tmp_path, "reflection", FOLDER / "oz-6.su", **geometry).tables["velocities"]
    near = np.abs(column(rows, "t0") - 1.11) < 0.04
    assert column(rows, "velocity")[near] == pytest.approx([4140], rel=0.05)


def test_a_shot_with_no_clear_reflection_is_warned_of(tmp_path):
    results = run_new(tmp_path, "reflection", FOLDER / "land-shot.su")
    assert any(one["stage"] == "velan" and one["level"] == "warning" for one in results.findings)
