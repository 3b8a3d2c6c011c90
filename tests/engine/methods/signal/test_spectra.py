import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisdeck.engine.methods.signal import spectra
from seisdeck.engine.methods.signal.wavelets import ricker

DT = 0.002
TIMES = DT * np.arange(500)


def tone(frequency):
    return np.cos(2 * np.pi * frequency * TIMES)


def test_fast_lengths_are_the_least_of_their_form():
    allowed = sorted(factor * 2**power for factor in (1, 3, 5, 9, 15) for power in range(11))
    for count in range(1000):
        assert spectra.fast_length(count) == next(length for length in allowed if length >= count)


def test_the_spectrum_weighs_traces_alike_and_ignores_their_means():
    samples = np.array([9 + tone(20), 100 * (3 * tone(50) + 4 * tone(70))])
    frequencies, amplitudes = spectra.amplitude_spectrum(samples, DT)
    expected = np.zeros(251)
    expected[[20, 50, 70]] = np.array([1, 0.6, 0.8]) / np.sqrt(2)
    assert_allclose(frequencies, np.arange(251))
    assert_allclose(amplitudes, expected, atol=1e-9)


def test_the_band_of_a_flat_spectrum_is_its_share_of_the_whole():
    assert spectra.energy_band(np.eye(1, 5000), DT, 0.8) == pytest.approx((25, 225), abs=0.1)
    assert spectra.energy_band(np.eye(1, 5000), DT) == pytest.approx((1.25, 248.75), abs=0.1)


@pytest.mark.parametrize(("frequency", "dt"), [(12, 0.004), (30, 0.002), (200, 0.00025)])
def test_the_dominant_frequency_of_a_ricker_wavelet_survives_white_noise(frequency, dt):
    noisy = ricker(dt * np.arange(-250, 250), frequency) + np.random.default_rng(0).normal(0, 0.3, (200, 500))
    assert spectra.dominant_frequency(noisy, dt) == pytest.approx(frequency, rel=0.1)


def test_the_dominant_frequency_of_a_tone_a_drift_and_silence():
    assert spectra.dominant_frequency(tone(40)[None], DT) == 40
    assert spectra.dominant_frequency(tone(1)[None], DT) == 2
    assert spectra.dominant_frequency(np.zeros((2, 500)), DT) == 50
    assert spectra.dominant_frequency(np.eye(1, 5), DT) == 50


def test_the_analytic_signal_of_a_modulated_cosine_turns_forward():
    bell = np.exp(-(((TIMES - 0.5) / 0.08) ** 2))
    assert_allclose(spectra.analytic(bell * tone(40)), bell * np.exp(2j * np.pi * 40 * TIMES), atol=1e-9)
    assert_allclose(spectra.envelope(-bell * tone(40)), bell, atol=1e-9)
    assert_allclose(spectra.analytic(bell).real, bell, atol=1e-9)


def test_a_late_arrival_does_not_wrap_round_to_the_start():
    assert spectra.envelope(ricker(DT * np.arange(-511, 1), 30))[:20].max() < 0.01
