"""Stacking velocities of land records, from `new` with no settings."""

import numpy as np
import pytest

from support import DATA, column, needs_field_data, run_new

pytestmark = needs_field_data
FOLDER = DATA / "reflection"


def test_the_low_cut_keeps_the_reflection_of_yilmaz_record_6(tmp_path):
    geometry = {"data__receiver_spacing": -100, "data__first_offset": 4850}
    rows = run_new(tmp_path, "reflection", FOLDER / "oz-6.su", **geometry).tables["velocities"]
    near = np.abs(column(rows, "t0") - 1.11) < 0.04
    assert column(rows, "velocity")[near] == pytest.approx([4140], rel=0.05)


def test_a_shot_with_no_clear_reflection_is_warned_of(tmp_path):
    results = run_new(tmp_path, "reflection", FOLDER / "land-shot.su")
    assert any(one["stage"] == "velan" and one["level"] == "warning" for one in results.findings)
