import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from seisdeck.engine import SeisdeckError, bandpass
from seisdeck.engine.methods.signal.filters import notch

DT = 0.002
IMPULSE = np.eye(1, 4000, 2000)[0]
FREQUENCIES = np.fft.rfftfreq(4000, DT)[1:-1]
NOISE = np.random.default_rng(2).standard_normal((2, 3, 200))


def response(filtered):
    return np.fft.rfft(np.roll(filtered, -2000))[1:-1]


def butterworth_power(low, high, order):
    """1/(1 + x^2n), on the frequency axis of the bilinear transform."""
    at, bottom, top = (np.tan(np.pi * DT * one) for one in (FREQUENCIES, low or 0, high or 0))
    x = (at**2 - bottom * top) / (at * (top - bottom)) if high else bottom / at
    return 1 / (1 + x ** (2 * order))


@pytest.mark.parametrize(("low", "high"), [(10, 60), (None, 40), (0, 240), (25, None)])
def test_the_response_is_butterworths(low, high):
    assert_allclose(response(bandpass(IMPULSE, DT, low, high)), butterworth_power(low, high, 4), atol=1e-6)
    causal = bandpass(IMPULSE, DT, low, high, 3, causal=True)
    assert_allclose(np.abs(response(causal)) ** 2, butterworth_power(low, high, 3), atol=1e-6)
    assert not causal[:2000].any() and causal[2000] > 0


@pytest.mark.parametrize("causal", [False, True])
def test_an_offset_does_not_ring(causal):
    assert_allclose(bandpass(np.full(20, 7.0), DT, 10, 60, causal=causal), 0, atol=1e-9)
    assert_allclose(bandpass(np.full(20, 7.0), DT, 0, 60, causal=causal), 7)


def test_a_trend_passes_a_low_corner_right_to_the_ends():
    trend = np.linspace(0, 1, 2000)
    assert_allclose(bandpass(trend, DT, None, 2), trend, atol=0.005)


def test_open_corners_give_a_copy():
    copy = bandpass(NOISE, DT, None, 0)
    assert_array_equal(copy, NOISE)
    assert not np.shares_memory(copy, NOISE)


def test_any_array_is_filtered_along_its_last_axis():
    whole = bandpass(NOISE, DT, 10, 60)
    assert_allclose(bandpass(NOISE[1, 2].tolist(), DT, 10, 60), whole[1, 2])
    assert_allclose(bandpass(NOISE[0] + 1j * NOISE[1], DT, 10, 60), whole[0] + 1j * whole[1])


def test_integer_counts_do_not_wrap_around():
    counts = np.tile(np.array([30_000, -30_000], np.int16), 50)
    assert_allclose(bandpass(counts, DT, 10, 60), bandpass(counts.astype(float), DT, 10, 60))


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"samples": []}, "empty"),
        ({"samples": NOISE[..., :0]}, "empty"),
        ({"samples": 3.0}, "shape"),
        ({"samples": [[1, 2], [3]]}, "equal length"),
        ({"samples": [1, np.nan, 2]}, r"NaN or infinite at index \[1\]"),
        ({"samples": [1.7e308, -1.7e308] * 20}, "too large"),
        ({"dt": 0}, "dt cannot be 0"),
        ({"dt": np.nan}, "dt is NaN"),
        ({"low": np.nan}, "low is NaN"),
        ({"low": -5}, "low cannot be -5"),
        ({"low": 1e-4}, "too low"),
        ({"low": 60}, "not below the high one"),
        ({"high": [50, 60]}, "high has the shape"),
        ({"high": 250}, "Nyquist frequency, 250 Hz"),
        ({"order": 0}, "order cannot be 0"),
        ({"order": 2.5}, "whole number"),
        ({"order": 500}, "order cannot be 500"),
    ],
)
def test_bad_arguments_are_refused(wrong, cause):
    with pytest.raises(SeisdeckError, match=cause):
        bandpass(**{"samples": NOISE, "dt": DT, "low": 10, "high": 60} | wrong)


@pytest.mark.parametrize(("harmonics", "removed"), [(1, [50]), (2, [50, 100]), (9, [50, 100, 150, 200])])
def test_the_notch_removes_the_multiples_below_nyquist(harmonics, removed):
    gain = response(notch(IMPULSE, DT, 50, 2, harmonics))
    assert FREQUENCIES[np.abs(gain) < 1e-3].tolist() == removed
    assert_allclose(np.interp([20, 49, 51, 75], FREQUENCIES, gain), [1, 0.5, 0.5, 1], atol=0.01)
