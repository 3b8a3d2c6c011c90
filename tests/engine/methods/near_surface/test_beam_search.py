import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.beam import Spread
from seisdeck.engine.methods.near_surface.beam_search import search_arrivals
from support import sine_wavelet
from support.coverage import assert_honest
from support.refraction import flat_times

RANGE = (-1e-4, 1 / 150)


def record(distances, times, noise, seed, start=0.0):
    samples = sine_wavelet(start + 0.001 * np.arange(256) - times[:, None])
    return Spread(
        samples + np.random.default_rng(seed).normal(0, noise, samples.shape), distances, 0.001, start
    )


def test_two_branches_are_found_with_their_traces():
    distances = 4.0 * np.arange(1, 25)
    # The crossover is at 38.7 m.
    found = search_arrivals(record(distances, flat_times(distances, [500, 2000], [15]), 0.4, 0, -0.02), RANGE)
    assert [1 / one.slowness for one in found] == pytest.approx([500, 2000], rel=0.04)
    assert [(one.first, one.last) for one in found] == [(0, 9), (9, 24)]
    assert found[1].intercept == pytest.approx(30 * np.sqrt(1 / 500**2 - 1 / 2000**2), abs=2e-3)


def test_a_line_that_no_trace_shows_is_found_with_honest_errors():
    distances = 10.0 * np.arange(1, 13)
    found = [
        search_arrivals(record(distances, 0.01 + distances / 1000, 1.1, seed), RANGE) for seed in range(14)
    ]
    assert [len(one) for one in found] == [1] * 14
    assert [one.period for (one,) in found] == pytest.approx([1 / 41] * 14, rel=0.15)
    assert_honest(
        [(one.slowness - 0.001, one.intercept - 0.01) for (one,) in found],
        [(one.slowness_error, one.intercept_error) for (one,) in found],
        0.25,
    )


def test_noise_alone_gives_nothing():
    distances = 10.0 * np.arange(1, 13)
    assert not any(search_arrivals(record(distances, distances, 1.0, seed), RANGE) for seed in range(4))


@pytest.mark.parametrize("arrives", [False, True])
@pytest.mark.parametrize("fault", ["pulse", "crackle", "hum"])
def test_electrical_pick_up_is_no_arrival_and_hides_none(fault, arrives):
    distances, times, random = (
        10.0 * np.arange(1, 13)[:, None],
        0.001 * np.arange(1000),
        np.random.default_rng(0),
    )
    samples = random.normal(0, 0.3, (12, 1000)) + 0.8 * arrives * sine_wavelet(
        times - 0.03 - distances / 1000
    )
    samples += {
        "pulse": 3 * sine_wavelet(4 * times),
        "crackle": 30 * random.normal(size=1000) * np.exp(-times / 0.005) * (times < 0.014),
        "hum": 3 * np.sin(2 * np.pi * 50 * (times - distances / 2000)),
    }[fault] * random.uniform(0.5, 1.5, (12, 1))
    found = search_arrivals(Spread(samples, distances[:, 0], 0.001, 0.0), RANGE)
    assert [1 / one.slowness for one in found] == pytest.approx([1000] * arrives, rel=0.03)
