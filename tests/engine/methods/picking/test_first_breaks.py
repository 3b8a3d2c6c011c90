"""The picker and its path, on 500 over 2000 m/s."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from seisdeck.engine import pick_first_breaks
from seisdeck.engine.methods.picking.arrival_path import find_path
from support.coverage import assert_honest
from support.refraction import flat_times

OFFSETS = 3.0 * np.arange(-7.5, 16)
TRUE = flat_times(np.abs(OFFSETS), [500, 2000], [5])


def record(noise, seed=0, dt=0.0005, start=0.0, times=TRUE, roll=0.0):
    def wavelet(onsets, frequency):
        ages = np.maximum(start + dt * np.arange(round(0.25 / dt)) - onsets[:, None], 0) * frequency
        return np.sin(2 * np.pi * ages) * np.exp(-ages)

    samples = wavelet(times, 60) + roll * wavelet(0.01 + np.abs(OFFSETS) / 250, 25)
    return samples + np.random.default_rng(seed).normal(0, noise, samples.shape)


@pytest.mark.parametrize(("dt", "start", "sign"), [(0.0005, 0, 1), (0.000125, -0.03, -1)])
def test_first_arrivals_are_picked_ahead_of_stronger_ground_roll(dt, start, sign):
    found = pick_first_breaks(sign * record(0.02, 0, dt, start, roll=5), OFFSETS, dt, start)
    assert found.times == pytest.approx(TRUE, abs=5e-4)
    assert (found.swing, found.period) == (sign, pytest.approx(1 / 60, rel=0.3))


def test_a_dead_trace_is_unpicked_and_a_reversed_one_is_named():
    samples = record(0.01)
    samples[12], samples[18] = 0, -samples[18]
    found = pick_first_breaks(samples, OFFSETS, 0.0005)
    assert np.flatnonzero(np.isnan(found.times)).tolist() == [12]
    assert np.flatnonzero(found.reversed).tolist() == [18]
    assert found.times[18] == pytest.approx(TRUE[18], abs=3e-4)


def test_noise_is_left_unpicked_unless_it_is_anchored():
    noise = record(50.0)
    assert np.isnan(pick_first_breaks(noise, OFFSETS, 0.0005).times).all()
    anchors = np.where(np.arange(24) == 15, 0.04, np.nan)
    assert pick_first_breaks(noise, OFFSETS, 0.0005, anchors=anchors).times[15] == pytest.approx(0.04)


def test_the_errors_cover_the_truth_with_statics():
    truths = [TRUE + np.random.default_rng(seed).normal(0, 3e-4, 24) for seed in range(6)]
    found = [
        pick_first_breaks(record(0.06, seed, times=true), OFFSETS, 0.0005) for seed, true in enumerate(truths)
    ]
    assert_honest(np.array([one.times for one in found]) - truths, [one.errors for one in found], 0.15)


def test_the_path_carries_a_trace_of_noise_and_obeys_a_fixed_point():
    samples, free = record(0.02)[8:], np.full(16, np.nan)
    samples[9] = np.random.default_rng(1).normal(0, 1, 500)
    path = find_path(samples, OFFSETS[8:], 0.0, 33.0, free, None, np.inf)
    assert path == pytest.approx(TRUE[8:] / 0.0005, abs=33 / 2)
    free[15] = 140
    assert find_path(samples, OFFSETS[8:], 0.0, 33.0, free, None, np.inf)[15] == pytest.approx(140, abs=1)


def test_a_geophone_at_the_shot_is_timed_by_its_first_blow_whatever_its_shape():
    offsets = 3.0 * np.arange(24)
    samples = record(0.02, start=-0.02, times=flat_times(offsets, [500, 2000], [5]))
    samples[0, 40:60] = -40 * np.hanning(26)[6:] ** 2
    assert pick_first_breaks(samples, offsets, 0.0005, -0.02).times[0] == pytest.approx(0, abs=5e-4)


def test_the_path_keeps_to_the_first_arrival_past_bursts_of_noise_and_a_weak_stretch():
    samples = record(0.03, roll=4)
    samples[14:17] = record(0.12, roll=4)[14:17]
    for trace in (11, 19, 22):
        samples[trace, 6:16] += np.sin(2 * np.pi * np.arange(10) / 10)
    assert pick_first_breaks(samples, OFFSETS, 0.0005).times == pytest.approx(TRUE, abs=1.2e-3)


def test_a_record_that_ends_before_the_shot_has_no_picks():
    assert np.isnan(pick_first_breaks(record(0.02), OFFSETS, 0.0005, start=-1).times).all()


def test_errors_stay_small_on_a_clean_abrupt_arrival_and_grow_on_a_gradual_one():
    assert np.median(pick_first_breaks(record(0.005), OFFSETS, 0.0005).errors) < 0.0005 / 4
    ages = np.maximum(0.0005 * np.arange(500) - TRUE[:, None], 0) * 40
    gradual = ages**2 * np.sin(2 * np.pi * ages) * np.exp(-2 * ages)
    found = pick_first_breaks(gradual + np.random.default_rng(0).normal(0, 2e-4, ages.shape), OFFSETS, 0.0005)
    assert np.median(found.errors) > 0.0005


def test_statics_of_a_third_of_a_period_are_kept():
    offsets = 20.0 * np.r_[-12:0, 1:25]
    true = 0.03 + np.abs(offsets) / 2500 + np.random.default_rng(2).normal(0, 0.007, 36)
    ages = np.maximum(0.002 * np.arange(300) - true[:, None], 0) * 40
    samples = np.sin(2 * np.pi * ages) * np.exp(-1.5 * ages)
    found = pick_first_breaks(samples + np.random.default_rng(0).normal(0, 0.05, ages.shape), offsets, 0.002)
    assert np.percentile(np.abs(found.times - true), 90) < 0.002


def test_clear_near_traces_are_picked_where_the_rest_are_noise():
    offsets = 3.0 * np.arange(1, 25)
    true = flat_times(offsets, [500, 2000], [5])
    samples = record(0.02, times=true)
    samples[6:] = record(50.0)[6:]
    times = pick_first_breaks(samples, offsets, 0.0005).times
    assert times[:6] == pytest.approx(true[:6], abs=1e-3) and np.isnan(times[8:]).all()


@pytest.mark.parametrize(("opening", "later"), [(-1, 3), (-1, -3), (1, -3)])
def test_the_trace_beside_the_shot_is_timed_on_its_own_first_swing(opening, later):
    offsets = 5.0 * np.arange(1, 25)
    true = flat_times(offsets, [350, 2200], [8])
    samples = record(0.01, times=true)
    stronger = record(0.0, times=true + 0.01)[0]
    samples[0] = np.clip(opening * samples[0] + later * stronger, -2, 2)
    assert pick_first_breaks(samples, offsets, 0.0005).times[0] == pytest.approx(true[0], abs=5e-4)


def test_noise_ahead_of_the_near_traces_is_not_taken_for_their_first_swing():
    for seed in range(12):
        times = pick_first_breaks(record(0.15, seed), OFFSETS, 0.0005).times
        assert times[5:11] == pytest.approx(TRUE[5:11], abs=0.003)


def overlaid(dt, noise, seed, *arrivals):
    """Arrivals given as (times, hertz, height), in noise of the band that a geophone passes."""
    ages = [np.maximum(dt * np.arange(1600) - times[:, None], 0) * hertz for times, hertz, _ in arrivals]
    waves = [np.sin(2 * np.pi * age) * np.exp(-age) / 0.79 for age in ages]
    hiss = gaussian_filter1d(np.random.default_rng(seed).normal(size=ages[0].shape), 3)
    return sum(wave * one[2] for wave, one in zip(waves, arrivals, strict=True)) + noise * hiss / hiss.std()


@pytest.mark.parametrize(("noise", "louder"), [(0.05, 15), (0.15, 6), (0.25, 15)])
@pytest.mark.parametrize("scale", [1, 4])
def test_a_weak_head_wave_is_picked_ahead_of_a_far_stronger_direct_wave(noise, louder, scale):
    offsets = 4.0 * scale * np.arange(1, 37)
    true = flat_times(offsets, [500, 2200], [5.6 * scale])
    for seed in range(3):
        arrivals = (true, 50 / scale, 1), (offsets / 500, 30 / scale, louder)
        times = pick_first_breaks(
            overlaid(0.00025 * scale, noise, seed, *arrivals), offsets, 0.00025 * scale
        ).times
        assert np.percentile(np.abs(times - true), 90) < scale / 50 / 4


@pytest.mark.parametrize(("speed", "delay"), [(340, 0), (np.inf, 0.03)], ids=["air wave", "cross-talk"])
def test_faint_early_noise_that_lines_up_is_not_taken_for_a_head_wave(speed, delay):
    offsets = 1.5 * np.arange(1, 25)
    for seed in range(4):
        samples = overlaid(0.00025, 0.004, seed, (offsets / 180, 40, 1), (delay + offsets / speed, 55, 0.06))
        assert pick_first_breaks(samples, offsets, 0.00025).times[8:] == pytest.approx(
            offsets[8:] / 180, abs=0.003
        )
