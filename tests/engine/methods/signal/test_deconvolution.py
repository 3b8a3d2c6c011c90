import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz

from seisdeck.engine import SeisdeckError, deconvolve
from seisdeck.engine.methods.signal.deconvolution import autocorrelation, shape

NOISE = np.random.default_rng(1).standard_normal((3, 120))
DECAY = 0.6 ** np.arange(80.0)[None]


@pytest.mark.parametrize("scale", [1e-25, -1, 1e25])
def test_spiking_turns_a_decay_into_its_first_sample(scale):
    assert_allclose(deconvolve(scale * DECAY, 1, 5, 0) / scale, np.eye(1, 80), atol=1e-5)


def test_a_gap_removes_reverberations_and_keeps_the_wavelet():
    bounces = np.kron((-0.5) ** np.arange(20), np.eye(1, 10)[0])
    ringing = np.convolve(bounces, [1, 2, -1])[None, :200]
    assert_allclose(deconvolve(ringing, 10, 1, 0), [[1, 2, -1] + [0] * 197], atol=1e-5)


@pytest.mark.parametrize(("gap", "length", "design"), [(1, 1, (0, 2)), (1, 8, (0, 120)), (4, 13, (20, 90))])
def test_the_filter_solves_the_normal_equations_of_the_design_window(gap, length, design):
    coloured = NOISE.cumsum(axis=1)
    for trace, found in zip(coloured, deconvolve(coloured, gap, length, 0.05, design), strict=True):
        window = trace[slice(*design)]
        lags = np.correlate(window, window, "full")[len(window) - 1 :]
        normal = toeplitz(lags[:length]) + 0.05 * lags[0] * np.eye(length)
        taps = np.r_[1, np.zeros(gap - 1), -np.linalg.solve(normal, lags[gap : gap + length])]
        assert_allclose(found, np.convolve(trace, taps)[:120], atol=1e-3)


def test_a_trace_that_is_silent_in_the_design_window_is_kept():
    assert_array_equal(deconvolve(np.eye(2, 30, 20), 1, 3, design=(0, 10)), np.eye(2, 30, 20))


def test_lags_may_come_from_dividing_times():
    assert_array_equal(deconvolve(NOISE, 0.3 / 0.1, 5.0), deconvolve(NOISE.tolist(), 3, 5))


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"samples": NOISE[0]}, "shape"),
        ({"samples": NOISE[None]}, "shape"),
        ({"samples": NOISE[:0]}, "empty"),
        ({"samples": [[1, 2], [3]]}, "equal length"),
        ({"samples": NOISE * np.nan}, "NaN"),
        ({"samples": NOISE * 1e60}, "too large"),
        ({"gap": 0}, "gap cannot be 0"),
        ({"gap": 0.024}, "samples, not seconds"),
        ({"length": 2.5}, "whole number"),
        ({"length": np.inf}, "length is NaN or infinite"),
        ({"length": 119}, "do not fit a design window of 120"),
        ({"design": (50, 56)}, "do not fit a design window of 6"),
        ({"prewhitening": np.nan}, "prewhitening is NaN"),
        ({"prewhitening": -0.1}, "prewhitening cannot"),
        ({"design": (0, 121)}, "within the 120 samples"),
        ({"design": (60, 10)}, "within the 120 samples"),
        ({"design": (-1, 60)}, "design cannot be -1"),
        ({"design": (0, 50, 90)}, "3 values"),
    ],
)
def test_bad_arguments_are_refused(wrong, cause):
    with pytest.raises(SeisdeckError, match=cause):
        deconvolve(**{"samples": NOISE, "gap": 2, "length": 5} | wrong)


def test_shaping_replaces_the_wavelet_and_keeps_its_strength():
    shaped = shape(DECAY * [[1e-2], [-3], [0]], np.array([1, 2, -1]), 12, 0, (0, 80))
    assert_allclose(shaped, np.outer([1e-2, -3, 0], [1, 2, -1] + [0] * 77), atol=1e-4)


def test_autocorrelation_does_not_wrap_around():
    assert_allclose(autocorrelation(np.array([[1, 2, 3, 4]]), 4), [[30, 20, 11, 4]])


def test_prewhitening_damps_the_shaping_filter():
    # A spike's zero lag is 1 + p. The filter is desired/(1 + p), and the wavelet's scale restores that.
    assert_allclose(shape(np.eye(1, 20), np.array([1, 2]), 4, 0.5, (0, 20))[0, :3], [1, 2, 0], atol=1e-12)
    # For a doublet (1, a) and two taps, the spiking filter is (1, -a/r), with r the raised zero lag.
    doublet, r = np.array([[1, 0.5, 0, 0]]), 1.25 * 1.5
    assert_allclose(shape(doublet, np.array([1]), 2, 0.5, (0, 4)), [[1, 0.5 - 0.5 / r, -0.25 / r, 0]])
