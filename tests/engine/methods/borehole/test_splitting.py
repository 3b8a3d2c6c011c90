import numpy as np
import pytest

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.borehole.splitting import (
    alford_of_unmatched_sources,
    alford_rotation,
    measure_splitting,
    wrapped,
)

DT, DELAY = 0.002, 0.0073
TIMES = DT * np.arange(150)


def split(fast, source, delay=DELAY, noise=0.0, seed=0):
    """X and Y of a 30 Hz Ricker wavelet that set out along `source`."""
    pair = np.random.default_rng(seed).normal(0, noise, (2, len(TIMES)))
    for direction, lag in ((fast, 0), (fast + 90, delay)):
        squares, turn = (np.pi * 30 * (TIMES - 0.15 - lag)) ** 2, np.radians(direction)
        size = np.cos(np.radians(direction - source))
        pair += np.outer([np.cos(turn), np.sin(turn)], size * (1 - 2 * squares) * np.exp(-squares))
    return pair


def measured(pair, max_delay=0.016):
    return measure_splitting(*pair, DT, 0.11, 0.2, max_delay)


@pytest.mark.parametrize("fast", [-70.4, 35.4, 89.3])
def test_a_clean_pair_is_measured_to_a_degree(fast):
    found = measured(split(fast, fast + 40, noise=0.001))
    assert not found.null
    assert abs(wrapped(found.fast - fast)) < 1
    assert found.delay == pytest.approx(DELAY, abs=5e-5)
    assert abs(wrapped(found.fast - fast)) < found.fast_error < 3
    assert abs(found.delay - DELAY) < found.delay_error < DT / 4


@pytest.mark.parametrize(
    ("source", "delay", "max_delay"),
    [(70, 0, 0.016), (35, DELAY, 0.016), (115, DELAY, 0.016), (75, DELAY, 0.005)],
)
def test_nulls(source, delay, max_delay):
    assert measured(split(30, source, delay, 0.003), max_delay).null


def test_errors_cover_the_truth():
    found = [measured(split(89, 44, noise=0.08, seed=seed)) for seed in range(30)]
    assert not any(one.null for one in found)
    misses = np.array(
        [(wrapped(one.fast - 89) / one.fast_error, (one.delay - DELAY) / one.delay_error) for one in found]
    )
    spread = np.sqrt(np.mean(misses**2, axis=0))
    assert ((spread > 0.6) & (spread < 1.6)).all(), spread


def test_directions_wrap_every_half_turn():
    assert [wrapped(one) for one in (100, -100, 30, 390)] == [-80, 80, 30, 30]


@pytest.mark.parametrize("fast", [-70, -20, 30, 60])
def test_alford_rotation_diagonalises_two_sources(fast):
    matrix = np.array([split(fast, 0), split(fast, 90)])
    for found in (
        alford_rotation(matrix, DT, 0.02),
        alford_of_unmatched_sources(matrix * [[[2]], [[-5]]], DT, 0.02),
    ):
        assert found == pytest.approx((fast, DELAY, 0), abs=1e-4)


def test_energy_that_no_rotation_removes_is_stated():
    wave = split(0, 0)[0]
    assert alford_rotation(np.array([[2 * wave, wave], [-wave, 2 * wave]]), DT, 0.02)[2] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"y": TIMES[1:]}, "lengths differ"),
        ({"x": []}, "empty"),
        ({"x": [TIMES]}, "shape"),
        ({"y": TIMES * np.nan}, "NaN"),
        ({"dt": 0}, "dt"),
        ({"max_delay": -1}, "max_delay"),
        ({"max_delay": 16}, "longer than the record"),
        ({"start": np.nan}, "start"),
        ({"start": -0.1}, "window"),
        ({"end": 0.31}, "window"),
        ({"end": 0.112}, "window"),
    ],
)
def test_bad_arguments_are_refused(changes, words):
    with pytest.raises(SeisdeckError, match=words):
        measure_splitting(
            **{"x": TIMES, "y": TIMES, "dt": DT, "start": 0.11, "end": 0.2, "max_delay": 0.01} | changes
        )


def test_a_dead_pair_is_a_null():
    assert measured(np.zeros((2, 150))).null


def test_alford_rotation_tries_no_delay_longer_than_the_window():
    matrix = np.array([split(30, 0), split(30, 90)])
    assert alford_rotation(matrix, DT, 10)[:2] == pytest.approx((30, DELAY), abs=1e-4)
