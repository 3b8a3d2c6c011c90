import numpy as np
import pytest
from scipy.optimize import nnls

from seisdeck.engine.methods.picking.trend import curve_shape, expected_times, flattening_curve, usual_spacing

X = 3.0 * np.arange(1, 31)


def test_the_usual_spacing_ignores_a_gap():
    assert (usual_spacing(np.array([0, 2, 4, 20.0])), usual_spacing(np.ones(1))) == (2, 0)


def test_a_stray_pick_is_foretold_by_its_neighbours():
    times = 5 + X / 2
    assert expected_times(X, times + 9 * (X == 45)) == pytest.approx(times)


def test_the_shape_keeps_a_crossover():
    times = np.minimum(2 * X, 45 + X / 2)
    slopes = np.diff(curve_shape(X, times)) / 3
    assert [*slopes[:6], *slopes[-16:]] == pytest.approx([2] * 6 + [0.5] * 16)


def test_the_trend_does_not_depend_on_the_unit_of_length():
    times = np.sqrt(X) + np.random.default_rng(0).normal(0, 0.1, 30)
    assert expected_times(X / 1024, times) == pytest.approx(expected_times(X, times))


@pytest.mark.parametrize("seed", range(20))
def test_the_flattening_curve_is_scipys_least_squares_one(seed):
    random = np.random.default_rng(seed)
    distances = np.sort(random.integers(0, 60, random.integers(4, 80))).astype(float)
    times = 30 * np.sqrt(distances) + random.normal(0, 10.0 ** random.integers(-1, 3), len(distances))
    level = np.ones(len(distances))
    ramps = np.column_stack([level, -level, np.minimum(distances[:, None], distances)])
    assert flattening_curve(distances, times) == pytest.approx(ramps @ nnls(ramps, times)[0], abs=1e-4)


@pytest.mark.parametrize("distances", [X, np.ones(30)])
def test_times_that_fall_or_share_one_distance_give_a_level_curve(distances):
    assert flattening_curve(distances, -X) == pytest.approx(np.full(30, -X.mean()))
