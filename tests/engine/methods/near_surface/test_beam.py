import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.beam import Spread, beam_energies, form_beam, noise_shares, steer
from seisdeck.engine.methods.near_surface.travel_times import Arrival
from support import sine_wavelet
from support.coverage import assert_honest

X, DT, START = 20 + 5.0 * np.arange(16), 0.0005, -0.02
TIMES = START + DT * np.arange(500)
TRUE = Arrival(0, 16, 1 / 1800, 0.03, 0, 0, period=1 / 41)
GUESS = Arrival(0, 16, 1 / 1700, 0.029, 0, 0, period=1 / 41)


def spread(noise=0.0, seed=0):
    samples = sine_wavelet(TIMES - TRUE.times(X)[:, None])
    return Spread(samples + np.random.default_rng(seed).normal(0, noise, samples.shape), X, DT, START)


def test_like_traces_have_an_energy_of_one_only_when_steered_rightly():
    energies = beam_energies(spread(), TRUE, np.array([1 / 1200, 1 / 1800, 1 / 3600]))
    assert energies[1] == pytest.approx(1, abs=1e-3) and energies[[0, 2]].max() < 0.3


def test_the_beam_is_the_wavelet_two_periods_in():
    beam = form_beam(spread(), TRUE)
    assert np.corrcoef(beam, sine_wavelet(DT * np.arange(len(beam)) - 2 / 41))[0, 1] > 0.999


def test_steering_finds_the_line():
    found = steer(spread(), GUESS, (-np.inf, np.inf))
    assert 1 / found.slowness == pytest.approx(1800, rel=0.002)
    assert found.intercept == pytest.approx(0.03, abs=2e-4)
    assert 1 / steer(spread(), GUESS, (1 / 1750, 1)).slowness == pytest.approx(1750)


def test_the_noise_share_is_the_ratio_of_powers():
    power = np.var(sine_wavelet(DT * np.arange(49))) + 0.1**2
    assert np.mean(noise_shares(spread(0.1), TRUE.times(X), 1 / 41)) == pytest.approx(
        0.1**2 / power, rel=0.15
    )


def test_the_errors_cover_the_truth():
    found = [steer(spread(0.25, seed), GUESS, (-np.inf, np.inf)) for seed in range(60)]
    assert_honest([one.slowness - 1 / 1800 for one in found], [one.slowness_error for one in found], 0.18)
    assert_honest([one.intercept - 0.03 for one in found], [one.intercept_error for one in found], 0.18)


def test_a_bias_on_the_traces_does_not_reach_the_beam():
    biased = Spread(spread().samples + np.arange(16)[:, None], X, DT, START)
    assert form_beam(biased, TRUE) == pytest.approx(form_beam(spread(), TRUE), abs=1e-9)


def test_a_poor_guess_is_turned_about_the_middle_of_the_spread():
    guess = Arrival(0, 16, 1 / 1400, float(TRUE.times(X.mean())) - X.mean() / 1400, 0, 0, period=1 / 41)
    found = steer(spread(), guess, (-np.inf, np.inf))
    assert found.times(X) == pytest.approx(TRUE.times(X), abs=2e-4)
