"""Lags between neighbours, and the times that suit both them and each trace's own onset. All in samples."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from seisdeck.engine.methods.picking.joint_timing import Evidence, joint_times
from seisdeck.engine.methods.picking.lags import neighbour_lags
from support.shot_records import TRAITS, random_record

X = 4.0 + np.arange(30)
LINE = 150 + 4 * X
NOTHING = Evidence(LINE, np.full(30, np.inf))


def arrivals(onsets, period=40.0, noise=0.0, seed=0):
    periods = np.reshape(period, (-1, 1))
    ages = np.maximum(np.arange(onsets.max() + 5 * periods.max()) - onsets[:, None], 0) / periods
    hiss = gaussian_filter1d(np.random.default_rng(seed).normal(size=ages.shape), 2)
    return np.sin(2 * np.pi * ages) * np.exp(-ages) + noise * hiss / hiss.std()


def joint(traces, first, own, kept=None):
    return joint_times(traces, X, 40.0, first, own, NOTHING, np.zeros(30, bool) if kept is None else kept)


@pytest.mark.parametrize("period", [16, 40, 400])
def test_lags_are_found_to_a_hundredth_of_a_period_from_rough_times(period):
    true = period * (3 + np.cumsum(np.random.default_rng(0).uniform(-0.5, 0.5, 8)))
    rough = true + 0.07 * period * (-1) ** np.arange(8)
    lags, errors = neighbour_lags(arrivals(true, period) * np.arange(1, 9)[:, None] + 5, rough, period)
    assert lags == pytest.approx(np.diff(true), abs=period / 100)
    assert errors.max() < period / 100


def test_a_lag_is_no_evidence_where_the_lobes_do_not_match():
    traces = arrivals(LINE[:7])
    traces[1], traces[4] = 0, -traces[4]
    errors = neighbour_lags(traces, LINE[:7], 40.0)[1]
    assert np.isinf(errors).tolist() == [True, True, False, True, True, False]


def test_a_noisier_pair_has_a_larger_error():
    quiet, noisy = (neighbour_lags(arrivals(LINE, noise=one), LINE, 40.0)[1] for one in (0.02, 0.3))
    assert np.median(noisy) > 3 * np.median(quiet)


def test_lags_keep_the_statics_that_rough_onsets_hide():
    random = np.random.default_rng(1)
    true = LINE + random.normal(0, 2, 30)
    own = Evidence(true + random.normal(0, 3, 30), np.full(30, 3.0))
    assert np.std(joint(arrivals(true), LINE, own) - true) < 0.3


def test_a_wild_onset_moves_nothing():
    own = Evidence(LINE + 20 * (X == 20), np.full(30, 0.5))
    assert joint(arrivals(LINE), LINE, own) == pytest.approx(LINE, abs=0.05)


def test_a_kept_time_stays_and_leads_its_faint_neighbours():
    times = joint(arrivals(LINE), LINE + 3 * (X == 20), Evidence(LINE, np.full(30, 20.0)), X == 20)
    assert times[16] == LINE[16] + 3
    assert times[[15, 17]] == pytest.approx(LINE[[15, 17]] + 3, abs=0.5)


def test_traces_of_noise_alone_follow_the_curve_of_the_rest():
    lost, traces = (X > 14) & (X < 22), arrivals(LINE)
    traces[lost] = 0
    own = Evidence(LINE + 8 * lost * (-1) ** X, np.where(lost, 10.0, 0.3))
    assert joint(traces, own.values, own) == pytest.approx(LINE, abs=2)


def test_high_hills_are_not_flattened_under_faint_onsets():
    true = LINE + 60 * np.sin(X / 4)
    times = joint(arrivals(true, noise=0.2), true, Evidence(true, np.full(30, 6.0)))
    assert np.std(times - true) < 1.5


def test_a_broadening_lobe_does_not_tilt_the_times():
    traces, own = arrivals(LINE, np.linspace(30, 50, 30)), Evidence(LINE, np.full(30, 1.5))
    drift = np.sum(neighbour_lags(traces, LINE, 40.0)[0] - np.diff(LINE))
    assert drift > 2.5
    assert np.ptp(joint(traces, LINE, own) - LINE) < drift / 6


def test_onsets_that_noise_makes_late_are_not_taken_for_a_sharpening_lobe():
    late = 6 * np.linspace(0, 1, 30) ** 2
    own = Evidence(LINE + late, 0.3 + late)
    assert np.abs(joint(arrivals(LINE), LINE, own) - LINE).max() < 1.5


@pytest.mark.parametrize("trait", TRAITS)
def test_picks_on_known_ground_are_close_and_their_errors_cover_them(trait):
    misses, errors = np.abs(np.hstack([random_record(trait, seed).misses() for seed in range(12)]))
    assert np.mean(misses < 0.1) > 0.9
    assert np.mean(misses < 2 * errors) > 0.85 and np.nanmedian(errors) < 3 * np.nanmedian(misses)
