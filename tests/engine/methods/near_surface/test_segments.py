import numpy as np
import pytest
from scipy.stats import linregress

from seisdeck.engine.methods.near_surface.segments import clear_of, fit_line, split_times
from seisdeck.engine.methods.near_surface.travel_times import Arrival
from support.refraction import flat_times

X = 2.0 * np.arange(1, 49)


def test_a_line_and_its_errors_are_those_of_linear_regression():
    times = 0.02 + X / 1800 + np.random.default_rng(1).normal(0, 5e-4, 48)
    line, theirs = fit_line(X, times, 5, 40, 0.0), linregress(X[5:40], times[5:40])
    assert [line.slowness, line.intercept, line.slowness_error, line.intercept_error] == pytest.approx(
        [theirs.slope, theirs.intercept, theirs.stderr, theirs.intercept_stderr]
    )


def test_a_wild_pick_and_a_missing_one_do_not_move_a_line():
    times = 0.02 + X / 1800
    times[[47, 20]] = 0.2, np.nan
    line = fit_line(X, times, 0, 48, 1e-4)
    assert (1 / line.slowness, line.intercept) == pytest.approx((1800, 0.02))


def test_a_direct_wave_starts_at_the_shot_and_has_the_least_scatter():
    line = fit_line(X, X / 400, 0, 4, 1e-3, through_origin=True)
    assert (line.intercept, 1 / line.slowness) == pytest.approx((0, 400))
    assert line.slowness_error == pytest.approx(1e-3 / np.linalg.norm(X[:4]))


@pytest.mark.parametrize("noise", [0, 2e-4])
@pytest.mark.parametrize("ground", [([400], []), ([400, 2000], [5]), ([400, 1200, 3600], [4, 12])])
def test_times_split_into_one_branch_for_each_layer(ground, noise):
    times = flat_times(X, *ground) + np.random.default_rng(2).normal(0, noise, 48)
    times[30] += 0.02
    split = split_times(X, times, 1e-4)
    assert [1 / one.slowness for one in split.arrivals] == pytest.approx(ground[0], rel=0.04)
    assert not split.steepens


def test_the_number_of_branches_can_be_limited_and_no_picks_give_none():
    assert len(split_times(X, flat_times(X, [400, 1200, 3600], [4, 12]), 1e-4, most=2).arrivals) == 2
    assert split_times(X, np.full(48, np.nan), 1e-4) is None


@pytest.mark.parametrize("times", [np.maximum(X / 2000, X / 500 - 0.06), X / 1000 + 0.02 * (X > 50)])
def test_a_curve_that_steepens_or_skips_is_noticed(times):
    assert split_times(X, times, 1e-4).steepens


def test_an_arrival_is_clear_where_the_next_is_periods_behind():
    direct = Arrival(0, 9, 1 / 500, 0, 0, 0, period=0.02)
    head = Arrival(9, 48, 1 / 2000, 0.04, 0, 0, period=0.02)
    # The head wave is 10 ms behind at 20 m.
    assert clear_of(direct, [direct, head], np.array([19.0, 21.0]), 0.5).tolist() == [True, False]


def test_a_slight_bend_in_noisy_times_is_a_branch_only_when_one_is_asked_for():
    times = flat_times(X, [1000, 1200], [7]) + np.random.default_rng(0).normal(0, 3e-4, 48)
    assert len(split_times(X, times, 1e-4).arrivals) == 1
    asked = split_times(X, times, 1e-4, most=2, exactly=True).arrivals
    assert [1 / one.slowness for one in asked] == pytest.approx([1000, 1200], rel=0.02)
