import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisdeck.engine.methods.signal.amplitude import agc, balance, time_power


def test_agc_divides_by_the_rms_of_a_centred_window():
    expected = [3 / np.sqrt(25 / 2), -4 / np.sqrt(25 / 3), 0, 12 / np.sqrt(144 / 2)]
    assert_allclose(agc(np.array([[3.0, -4, 0, 12]]), 3), [expected])


def test_agc_does_not_count_muted_samples():
    samples = np.array([[0, 0, 5.0, -5, 5, 0]])
    assert_allclose(agc(samples, 3, samples != 0), np.sign(samples))


def test_agc_raises_weak_signal_but_not_rounding_error():
    gained = agc(np.repeat([[1e3, 1e-1, 1e-9], [0, 0, 0]], 20, axis=1), 5)
    assert_allclose(gained[:, [10, 30, 50]], [[1, 1, 0], [0, 0, 0]], atol=1e-4)


@pytest.mark.parametrize(
    ("power", "expected"), [(2, [0, 0, 0.5, 18]), (-1, [0, 0, 4, 2 / 3]), (0, [2, 2, 2, 2])]
)
def test_time_power_counts_from_the_shot(power, expected):
    assert_allclose(time_power(np.full((1, 4), 2.0), np.array([-1, 0, 0.5, 3]), power), [expected])


def test_balance_gives_each_trace_an_rms_of_one():
    samples = np.array([[6.0, 0, 0, 0], [0, -2, 2, 0], [0, 0, 0, 0]])
    assert_allclose(balance(samples), np.sign(samples) * [[2], [np.sqrt(2)], [0]])
    assert_allclose(balance(samples, samples != 0), np.sign(samples))
