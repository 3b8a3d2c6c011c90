import numpy as np
import pytest
from scipy import stats

from seisdeck.engine import SeisdeckError, fit_moveout
from seisdeck.engine.methods.velocity.line_fit import average_sides, find_outliers, student_factor

OFFSETS = np.arange(100.0, 1300, 100)
TIMES = np.hypot(0.8, OFFSETS / 2000)


def test_the_fit_agrees_with_scipy():
    times = TIMES + np.random.default_rng(0).normal(0, 0.002, 12)
    fit, line = fit_moveout(OFFSETS, times), stats.linregress(OFFSETS**2, times**2)
    assert [fit.slope, fit.intercept, fit.slope_error, fit.intercept_error] == pytest.approx(
        [line.slope, line.intercept, line.stderr, line.intercept_stderr]
    )


def test_an_exact_hyperbola():
    fit = fit_moveout(-OFFSETS, TIMES.tolist())
    assert (fit.velocity, fit.t0, fit.depth, fit.degrees_of_freedom) == pytest.approx((2000, 0.8, 800, 10))
    assert fit.times(OFFSETS) == pytest.approx(TIMES)


def test_a_quartic_term_is_recovered():
    times = np.sqrt(TIMES**2 - 2e-14 * OFFSETS**4)
    fit = fit_moveout(OFFSETS, times, quartic=True)
    assert (fit.velocity, 1e14 * fit.quartic, fit.degrees_of_freedom) == pytest.approx((2000, -2, 9))
    assert fit.times(OFFSETS) == pytest.approx(times)


def test_errors_are_those_of_numpys_covariance():
    times = TIMES + np.random.default_rng(0).normal(0, 0.002, 12)
    fit, ((slope, intercept), covariance) = (
        fit_moveout(OFFSETS, times),
        np.polyfit(OFFSETS**2, times**2, 1, cov=True),
    )
    gradient = np.array([-np.sqrt(intercept / slope**3), 1 / np.sqrt(intercept * slope)]) / 4
    assert fit.depth_error == pytest.approx(np.sqrt(gradient @ covariance @ gradient))
    assert fit.depth_error_1972 == pytest.approx(abs(gradient @ np.sqrt(np.diag(covariance))))
    assert fit.velocity_error == pytest.approx(np.sqrt(covariance[0, 0] / slope**3) / 2)


@pytest.mark.parametrize("quartic", [False, True])
def test_errors_cover_the_truth(quartic):
    offsets, random = np.linspace(50, 1000, 40), np.random.default_rng(0)
    times = np.hypot(1.5, offsets / 2000) + random.normal(0, 0.002, (300, 40))
    fits = [fit_moveout(offsets, row, quartic) for row in times]
    misses = np.abs(
        [[(f.velocity - 2000) / f.velocity_error, (f.depth - 1500) / f.depth_error] for f in fits]
    )
    assert np.mean(misses < 1, axis=0) == pytest.approx(0.68, abs=0.07)
    assert np.mean(misses < 2, axis=0) == pytest.approx(0.95, abs=0.04)


@pytest.mark.parametrize(
    ("offsets", "times", "cause"),
    [
        (OFFSETS[:2], TIMES[:2], "at least 3"),
        (0 * OFFSETS, TIMES, "all equal"),
        (OFFSETS, TIMES[::-1], "slope is negative"),
        (OFFSETS, OFFSETS / 500 - 0.15, "intercept is negative"),
        (OFFSETS, TIMES - 0.9, "before the shot"),
        (1e200 * OFFSETS, TIMES, "too large"),
    ],
)
def test_what_gives_no_velocity_is_refused(offsets, times, cause):
    with pytest.raises(SeisdeckError, match=cause):
        fit_moveout(offsets, times)


def test_students_factor_is_that_of_the_tables():
    assert student_factor(1.96, 5) == pytest.approx(2.571, abs=0.001)


def test_only_picks_with_a_partner_across_the_shot_are_averaged():
    x, t, pairs = average_sides(np.array([-200.0, -100, 0, 100, 300, 300]), np.array([5.0, 2, 1, 4, 7, 8]))
    assert (x.tolist(), t.tolist(), pairs) == ([0, 100, 200, 300, 300], [1, 3, 5, 7, 8], 1)


@pytest.mark.parametrize("wrong", [[0], [11], [15, 16], [3, 23]])
@pytest.mark.parametrize("slip", [-0.012, 0.1])
def test_mistyped_times_are_outliers_and_dip_is_not(wrong, slip):
    offsets = np.concatenate([-OFFSETS, OFFSETS])
    times = np.hypot(0.8, offsets / np.where(offsets < 0, 1800, 2200))
    times[wrong] += slip
    residuals, flagged = find_outliers(offsets, times)
    assert np.flatnonzero(flagged).tolist() == wrong
    assert residuals == pytest.approx(slip * flagged, abs=1e-6)


def test_noise_is_seldom_an_outlier_but_eight_deviations_are():
    offsets, random = np.linspace(50, 1200, 30), np.random.default_rng(0)
    times = np.hypot(0.8, offsets / 2000) + random.normal(0, 0.003, (40, 30))
    times[:, 12] += 0.024
    flagged = np.array([find_outliers(offsets, row)[1] for row in times])
    assert flagged[:, 12].mean() > 0.9 and np.delete(flagged, 12, axis=1).mean() < 0.003


def test_a_lone_far_pick_is_allowed_for_the_lines_own_error_there():
    offsets = np.append(np.linspace(50, 500, 20), 2000)
    times = np.hypot(0.8, offsets / 2000) + np.random.default_rng(0).normal(0, 0.002, (40, 21))
    assert np.mean([find_outliers(offsets, row)[1][-1] for row in times]) < 0.1


def test_a_long_spread_is_thinned_but_every_pick_is_judged():
    offsets = np.linspace(10, 1200, 500)
    times = np.hypot(0.8, offsets / 2000) + 0.05 * (np.arange(500) == 301)
    assert np.flatnonzero(find_outliers(offsets, times)[1]).tolist() == [301]
