import numpy as np
import pytest

from seisdeck.engine.methods.picking import onsets
from support.coverage import assert_right_size

AT = np.arange(600.0)


def arrival(onset, period, noise=0.0, seed=0):
    ages = np.maximum(AT - onset, 0) / period
    return np.sin(2 * np.pi * ages) * np.exp(-ages / 2) + np.random.default_rng(seed).normal(0, noise, 600)


def test_smoothing_spreads_a_spike_by_its_width():
    spread = onsets.smooth(1.0 * (AT == 300), 3)
    assert np.sqrt(spread @ (AT - 300) ** 2) == pytest.approx(3, rel=0.01)


def test_windows_interpolate_and_hold_the_end_values():
    found = onsets.windows(np.array([[0.0, 10, 20], [5, 7, 9]]), np.array([0.5, -1]), 3)
    assert found.tolist() == [[5, 15, 20], [5, 5, 7]]


@pytest.mark.parametrize("period", [12, 40, 100])
@pytest.mark.parametrize("guess", [-0.1, 0.1])
def test_a_clean_onset_is_timed_within_a_sample(period, guess):
    assert onsets.find_onset(arrival(300.4, period), 300 + guess * period, period).time == pytest.approx(
        300.4, abs=0.05
    )
    assert onsets.snap(3 - arrival(300.4, period), 300 + guess * period, period) == pytest.approx(
        300.4, abs=0.05
    )


@pytest.mark.parametrize(("period", "noise"), [(30, 0.03), (60, 0.05), (60, 0.15)])
def test_a_noisy_onset_has_an_error_of_the_right_size(period, noise):
    found = [onsets.find_onset(arrival(300.4, period, noise, seed), 303, period) for seed in range(100)]
    misses = np.array([one.time for one in found]) - 300.4
    # Noise moves a level crossing by its size over the slope.
    assert np.median(np.abs(misses)) < 1.5 * noise * period / (2 * np.pi)
    assert_right_size(misses, [one.error for one in found])


def test_clarity_and_prominence_are_height_over_noise():
    height = arrival(300, 40).max()
    assert onsets.find_onset(arrival(300, 40, 0.01), 300, 40).clarity == pytest.approx(
        height / 0.01, rel=0.25
    )
    steady = 0.01 * np.sqrt(2) * np.sin(2 * np.pi * AT / 40)
    found = onsets.prominence((arrival(300, 40) + steady * (AT < 300))[None, :450], np.array([300.0]), 40)
    assert found == pytest.approx([height / 0.01], rel=0.1)


def test_the_first_swing_is_found_though_the_next_is_larger():
    trace = arrival(300, 40, 0.01) * np.where(AT < 320, 0.3, 1)
    assert [onsets.first_swing(sign * trace, 300, 40) for sign in (1, -1)] == [1, -1]


def test_rough_onsets_and_the_early_period():
    traces = np.array([arrival(at, 40, 0.005, at) for at in (100, 250)])
    assert onsets.rough_onsets(traces, 40) == pytest.approx([100, 250], abs=10)
    assert onsets.early_period(traces, np.array([100.0, 250]), 70) == pytest.approx(40, rel=0.15)


def test_a_rise_is_the_log_of_the_energy_ratio_and_a_second_arrival_scores_less():
    energy = 1 + 99.0 * (((AT >= 100) & (AT < 200)) | (AT >= 400))
    assert onsets.rise(energy, 10, 40, 0.0)[[50, 100, 400]] == pytest.approx(np.log([1, 100, 2]))


def test_only_a_zero_phase_wavelet_has_a_symmetric_peak():
    phase = (np.pi * (AT - 300.3) / 40) ** 2
    assert onsets.symmetric_peak((1 - 2 * phase) * np.exp(-phase), 290, 40) == pytest.approx(300.3, abs=0.02)
    assert onsets.symmetric_peak(arrival(300, 40), 300, 40) is None


@pytest.mark.parametrize("power", [0, 1, 2])
def test_a_gradual_reading_follows_the_toe_back_and_never_passes_the_onset(power):
    ages = np.maximum(AT - 300, 0) / 100
    lobe = ages**power * np.sin(2 * np.pi * ages) * np.exp(-ages * (1 + power))
    traces = lobe / lobe.max() + np.random.default_rng(0).normal(0, 0.01, (20, 600))
    at_the_level, in_the_toe = (
        np.median(onsets.find_onsets(traces, np.full(20, 305), 100, reading=reading)[0]) - 300
        for reading in (onsets.GRADUAL._replace(toe=0.0), onsets.GRADUAL)
    )
    assert -0.5 < in_the_toe < (at_the_level - 0.5 if power else 0.5)
