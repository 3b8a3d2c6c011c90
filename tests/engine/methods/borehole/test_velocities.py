import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.borehole import velocities as formulas

NAN = np.nan


@pytest.mark.parametrize(
    ("method", "paths", "times"),
    [("slant", [300, 500], [0.15, 0.25]), ("vertical", [0, 400], [NAN, 0.2]), ("ray", [0, 400], [NAN, 0.2])],
)
def test_paths_and_times_in_uniform_ground(method, paths, times):
    assert_allclose(
        formulas.paths_and_times(np.array([0.0, 400]), np.array([0.15, 0.25]), 300, method), [paths, times]
    )


def test_a_ray_bends_by_snells_law_and_stripping_undoes_it():
    # Sines of 0.6 and 0.8, at 1500 and 2000 m/s: two 3-4-5 triangles.
    across, time = formulas.ray_through(np.array([400.0, 300]), np.array([1500.0, 2000]), 700)
    assert [*across, time] == pytest.approx([300, 400, 500 / 1500 + 500 / 2000])
    depths, times = np.array([400.0, 400, 700, 800]), np.array([*[np.hypot(400, 700) / 1500] * 2, time, 0.4])
    assert_allclose(formulas.paths_and_times(depths, times, 700, "ray")[1], [4 / 15, NAN, 4 / 15 + 0.15, NAN])


def test_average_velocities_and_errors():
    found = formulas.average_velocities(np.array([100.0, 0]), np.array([0.05, 0]), np.full(2, 0.001))
    assert_allclose(found, [[2000, NAN], [40, NAN]])


def test_intervals_bridge_gaps_and_refuse_times_that_run_back():
    paths, times = np.array([0.0, 10, 20, 30, 40, 40]), np.array([NAN, 0.01, NAN, 0.02, 0.015, 0.03])
    found = formulas.interval_velocities(paths, times, 1)
    assert_allclose(found, [[1, 3, 4], [3, 4, 5], [2000, NAN, NAN]])
    assert formulas.interval_errors(found, times, 1e-4 * np.array([9, 3, 9, 4, 9, 9]))[0] == pytest.approx(
        100
    )
    assert_allclose(formulas.interval_velocities(paths, times, 2), [[1, 1, 3], [3, 4, 5], [2000, 6000, 1000]])


@pytest.mark.parametrize(
    ("count", "error", "span"), [(40, 1e-5, 1), (40, 0.001, 6), (40, 0.01, 10), (3, 0.01, 1)]
)
def test_the_span_grows_with_the_pick_error(count, error, span):
    assert formulas.span_for_precision(0.005 * np.arange(count), np.full(count, error), 0.05) == span


def test_a_late_pick_and_a_repeated_depth_are_left_out_of_the_rising_curve():
    depths, times = np.array([10.0, 20, 30, 30, 40, 50, 60]), np.array([1, 9, 3, 3.5, NAN, 5, 4])
    assert_allclose(formulas.rising_times(depths, times), [[0, 10, 30, 50], [0, 1, 3, 5]])


def test_a_poisson_solid():
    assert_allclose(formulas.poisson_ratio([3**0.5, 2, 1.1]), [1 / 4, 1 / 3, NAN])
    found = formulas.moduli(np.array([3**0.5 * 1000, 1100]), np.full(2, 1000.0), 3000)
    assert_allclose(found, [[3e9, 3e9], [5e9, NAN], [7.5e9, NAN]])


def test_a_tube_wave_in_rock_as_stiff_as_the_fluid():
    assert formulas.tube_wave_velocity(750, 4000) == pytest.approx(1500 / 2**0.5)
    assert_allclose(
        formulas.tube_wave_velocity([600, NAN, 1e9], [4, 4, 4], 1200, 1), [1200 / 2**0.5, NAN, 1200]
    )


def test_the_distance_of_a_scatterer():
    assert formulas.scatterer_distance(120 / 1000 - 120 / 3000, 3000, 1000) == pytest.approx(120)
    assert formulas.scatterer_distance(np.array([0, 0.08]), 3000, 1000) == pytest.approx([0, 120])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([], 2000), "empty"),
        ((NAN, 2000), "NaN"),
        (([500, np.inf], 2000), "infinite"),
        (([500, -1], 2000), "above zero"),
        ((500, 0), "density"),
        ((500, 2000, NAN), "fluid_velocity"),
        ((500, 2000, 1500, -1), "fluid_density"),
        (([1, 2, 3], [1, 2]), "shapes differ"),
    ],
)
def test_bad_tube_waves_are_refused(arguments, words):
    with pytest.raises(SeisdeckError, match=words):
        formulas.tube_wave_velocity(*arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([], 2, 1), "empty"),
        ((NAN, 2, 1), "NaN"),
        (([1, -1], 2, 1), "lead"),
        ((1, [2, 1], 1), "not above"),
        ((1, 2, 0), "vs"),
        (([1, 2, 3], [2, 3], 1), "shapes differ"),
    ],
)
def test_bad_scatterers_are_refused(arguments, words):
    with pytest.raises(SeisdeckError, match=words):
        formulas.scatterer_distance(*arguments)
