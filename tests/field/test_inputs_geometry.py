"""Small files whose geometry is easy to misread. The refraction ground is 500 over 2000 m/s, 4 m deep."""

import pytest

from seisdeck.engine import open_survey
from support import DATA, column, needs_field_data, said

pytestmark = needs_field_data


def run(name):
    return open_survey(DATA / "inputs" / name / "s.toml").run()


@pytest.mark.parametrize(
    ("name", "picks"),
    [
        ("geometry-map-xy", 48),
        ("sgt-map-xyz", 48),
        ("picks-station-numbers", 46),
        ("aux-trace-shifts-spread", 48),
        ("shot-off-the-line", 48),
        ("picks-zero-is-no-pick", 42),
        ("one-garbled-header", 47),
        ("shots-with-cdp-numbers", 48),
        ("sgt-named-txt", 48),
    ],
)
def test_the_true_ground_is_found(name, picks):
    results = run(name)
    assert column(results.tables["layers"], "velocity") == pytest.approx([500, 2000], rel=0.015)
    assert column(results.tables["depths"], "depth") == pytest.approx(4, abs=0.1)
    assert len(results.tables["picks"]) == picks
    assert "trigger" not in said(results)


def test_the_third_column_of_a_map_topography_is_the_elevation():
    assert column(run("topography-x-y-elev").tables["depths"], "elevation") == pytest.approx(96.5, abs=0.6)


@pytest.mark.parametrize("name", ["offset-in-decimetres", "reflection-from-seg2"])
def test_the_reflection_has_its_true_velocity(name):
    first = run(name).tables["velocities"][0]
    assert (first["t0"], first["velocity"]) == pytest.approx((0.06, 600), rel=0.03)
