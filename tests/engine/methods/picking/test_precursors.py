"""A weak arrival ahead of picks that lie on the direct wave. Times are in samples, and the period is 40."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from seisdeck.engine.methods.picking.precursors import precursor_leads

X = np.arange(1.0, 25)
DIRECT, HEAD = 10 * X, 60 + 3 * X


def leads(early, seed=0, count=24, height=1.0):
    def wave(onsets):
        ages = np.maximum(np.arange(400) - onsets[:count, None], 0) / 40
        return np.sin(2 * np.pi * ages) * np.exp(-ages)

    hiss = gaussian_filter1d(np.random.default_rng(seed).normal(size=(count, 400)), 2, axis=1)
    traces = 15 * wave(DIRECT) + height * wave(early) + 0.08 * hiss / hiss.std()
    return precursor_leads(traces, X[:count], DIRECT[:count], 0.0, 40.0)


@pytest.mark.parametrize("count", [18, 24])
def test_a_skipped_head_wave_is_measured_on_the_far_third(count):
    found, far = leads(HEAD, count=count), count - count // 3
    assert np.isnan(found[:far]).all()
    assert found[far:] == pytest.approx((DIRECT - HEAD)[far:count], abs=10)


def test_noise_passes_for_an_arrival_less_than_once_in_a_hundred_sides():
    found = [leads(HEAD, seed, count, 0) for seed in range(100) for count in (3, 6, 12, 24)]
    assert np.mean([np.isfinite(one).any() for one in found]) < 0.01


@pytest.mark.parametrize(
    "early",
    [np.full(24, 70.0), 90 + 35 * np.sin(2.0 * X) + 2 * X, 18 * X - 240],
    ids=["cross-talk", "bursts", "a slower wave"],
)
def test_what_cannot_be_a_head_wave_is_passed_over(early):
    assert np.isnan(leads(early)).all()
