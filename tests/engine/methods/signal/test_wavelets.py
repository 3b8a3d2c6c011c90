import numpy as np
from numpy.testing import assert_allclose

from seisdeck.engine.methods.signal.wavelets import ricker, tapered_sine


def test_the_tapered_sine_starts_upward_and_ends_at_its_length():
    ages = np.array([-0.01, 0, 0.01, 0.02, 0.03, 0.045, 0.05])
    assert_allclose(tapered_sine(ages, 25, 0.045), [0, 0, np.cos(np.pi / 9), 0, -0.5, 0, 0], atol=1e-12)


def test_the_ricker_wavelet_has_its_peak_zeros_and_troughs():
    zero, trough = np.sqrt([0.5, 1.5]) / (np.pi * 30)
    found = ricker(np.array([0, zero, -zero, trough, -trough, 5]), 30)
    assert_allclose(found, [1, 0, 0, -2 * np.exp(-1.5), -2 * np.exp(-1.5), 0], atol=1e-12)
