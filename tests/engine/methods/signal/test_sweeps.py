import numpy as np
import pytest
from scipy.signal import chirp
from scipy.signal.windows import tukey

from seisdeck.engine.methods.signal.sweeps import correlate, find_spikes, linear_sweep, sweep_samples

TIMES = 0.002 * np.arange(2001)
SWEEP = chirp(TIMES, 8, 4, 55, phi=-90) * tukey(2001, 0.25)


def test_a_sweep_is_scipys_tapered_chirp_and_silent_outside():
    assert linear_sweep(TIMES, 8, 55, 4, 0.5) == pytest.approx(SWEEP, abs=1e-9)
    assert not linear_sweep(np.array([-0.3, 4.3]), 8, 55, 4, 0.5).any()


def test_correlation_is_numpys_over_the_pilots_energy():
    traces, pilots = np.split(np.random.default_rng(0).standard_normal((4, 64)), 2)
    expected = [
        np.correlate(trace, pilot, "full")[63:103] / (pilot @ pilot)
        for trace, pilot in zip(traces, pilots, strict=True)
    ]
    assert correlate(traces, pilots, 40) == pytest.approx(np.array(expected), abs=1e-6)
    assert not correlate(traces, np.zeros((1, 64)), 40).any()


def test_a_spike_is_zeroed_but_not_the_sweeps_start_a_small_bump_or_a_lone_pulse():
    traces = np.tile(np.pad(3 * SWEEP, 400), (4, 1))
    traces[1, 1500] += 300
    traces[2, 1500] += 60
    traces[3] = np.arange(2801) == 900
    assert np.argwhere(find_spikes(traces, 150, 4)).tolist() == [[1, at] for at in range(1495, 1506)]


def test_a_pilot_ends_within_its_last_taper():
    pilot = np.pad(7 * SWEEP, (0, 900)) + np.random.default_rng(0).normal(0, 0.01, 2901)
    assert 1940 < sweep_samples(pilot) <= 2001
