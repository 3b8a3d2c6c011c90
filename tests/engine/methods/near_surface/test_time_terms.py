import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.time_terms import solve_time_terms
from support.coverage import assert_honest

X = 4.0 * np.arange(30)
SHOTS, GEOPHONES = np.array([(s, g) for s in (0, 7, 15, 22, 29) for g in range(30) if abs(s - g) > 3]).T
DISTANCES = np.abs(X[SHOTS] - X[GEOPHONES])


def times(delays):
    return delays[SHOTS] + delays[GEOPHONES] + DISTANCES / 2400


@pytest.mark.parametrize("slowness", [None, 1 / 2400])
def test_exact_times_give_their_delays_and_velocity(slowness):
    delays = 0.01 + 0.002 * np.sin(X / 15)
    terms = solve_time_terms(X, SHOTS, GEOPHONES, DISTANCES, times(delays), slowness)
    assert terms.delays == pytest.approx(delays, abs=2e-5)
    assert 1 / terms.slowness == pytest.approx(2400, rel=1e-3)


def test_a_position_that_no_ray_reaches_is_bridged_by_its_neighbours():
    delays, kept = 0.01 + 1e-4 * X, GEOPHONES != 10
    terms = solve_time_terms(X, SHOTS[kept], GEOPHONES[kept], DISTANCES[kept], times(delays)[kept])
    assert terms.delays[10] == pytest.approx(delays[10], abs=1e-6)


def test_the_errors_cover_the_truth_on_an_uneven_refractor():
    chance, found = np.random.default_rng(0), []
    for _ in range(100):
        delays = 0.01 + 0.002 * np.sin(X / chance.uniform(10, 30) + chance.uniform(0, 6))
        noisy = times(delays) + chance.normal(0, 5e-4, len(SHOTS))
        found.append((delays, solve_time_terms(X, SHOTS, GEOPHONES, DISTANCES, noisy)))
    assert_honest([one.delays - true for true, one in found], [one.delay_errors for _, one in found])
    assert_honest([one.slowness - 1 / 2400 for _, one in found], [one.slowness_error for _, one in found])
