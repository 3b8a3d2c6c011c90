"""Known grounds and public lines, beside what pyGIMLi 1.6.1 makes of the same picks."""

import numpy as np
import pytest

from support import DATA, column, needs_field_data, run_new, said
from support.grounds import known_ground_error, marched_misfit

pytestmark = needs_field_data


@pytest.mark.parametrize(
    ("name", "bar", "velocities"),
    [("gradient", 0.07, None), ("channel", 0.15, [600, 2200]), ("three", 0.18, [400, 1300, 3000])],
)
def test_known_ground(tmp_path, name, bar, velocities):
    results = run_new(tmp_path, "refraction", DATA / f"refraction/known-ground/{name}.sgt")
    assert known_ground_error(results, name) < bar
    assert ("is a smooth gradient" in said(results)) == (velocities is None)
    if velocities:
        assert column(results.tables["layers"], "velocity") == pytest.approx(velocities, rel=0.1)
        assert not [one for one in results.findings if one["level"] != "info"]


@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("geode-line/field_example_01", 1.05),
        ("pick-sets/summit-31-shots", 0.92),
        ("pick-sets/schilthorn", 0.99),
    ],
)
def test_an_independent_solver_confirms_the_misfit(tmp_path, name, theirs):
    results = run_new(tmp_path, "refraction", DATA / f"refraction/{name}.sgt")
    marched = marched_misfit(results)
    assert 1000 * marched < 1.2 * theirs
    assert column(results.tables["model_fit"], "rms", model="tomography") == pytest.approx(marched, rel=0.2)
    assert np.all(column(results.tables["tomogram"], "velocity") < 8000)


def test_a_layer_that_is_nearly_worth_having_is_named(tmp_path):
    path = DATA / "refraction/geode-line/field_example_01.sgt"
    results = run_new(tmp_path, "refraction", path, tomography__enabled=False)
    assert column(results.tables["layers"], "velocity") == pytest.approx([321, 2070], rel=0.05)
    assert "Compare with count = 3" in said(results)
