import numpy as np
import pytest

from seisdeck.engine.methods.picking.event_following import follow_event

OFFSETS, TIMES = 50.0 * np.arange(-12, 13), 0.1 + 0.002 * np.arange(500)
DIPPING = np.sqrt(0.6**2 + 2e-5 * OFFSETS + (OFFSETS / 2000) ** 2)


def ricker(ages):
    return (1 - 2 * (np.pi * 30 * ages) ** 2) * np.exp(-((np.pi * 30 * ages) ** 2))


def causal(ages):
    return np.sin(2 * np.pi * 30 * np.maximum(ages, 0)) * np.exp(-20 * np.maximum(ages, 0))


@pytest.mark.parametrize("wavelet", [ricker, causal])
def test_a_dipping_event_is_timed_at_its_peak_or_onset_and_a_noisy_trace_is_dropped(wavelet):
    samples = wavelet(TIMES - DIPPING[:, None])
    samples[5] = np.random.default_rng(0).normal(0, 1, 500)
    found = follow_event(samples, OFFSETS, 0.002, 0.1, 0.602, 2030, 1 / 30)
    assert np.flatnonzero(np.isnan(found)).tolist() == [5]
    assert np.delete(found, 5) == pytest.approx(np.delete(DIPPING, 5), abs=7e-4)


def test_noise_gives_no_event():
    noise = np.random.default_rng(0).normal(0, 1, (25, 500))
    assert np.isnan(follow_event(noise, OFFSETS, 0.002, 0.1, 0.6, 2000, 1 / 30)).all()
