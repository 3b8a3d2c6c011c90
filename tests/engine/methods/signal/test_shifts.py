import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from seisdeck.engine.methods.signal.shifts import delay, sinc_weights


def test_the_weights_are_lanczos_4():
    distances = np.arange(-3.5, 4)
    halfway = np.sin(np.pi * distances) * np.sin(np.pi * distances / 4) / distances**2
    expected = [np.eye(8)[3], halfway / halfway.sum(), np.eye(8)[4]]
    assert_allclose(sinc_weights(np.array([0, 0.5, 1])), expected, atol=1e-12)


def test_whole_shifts_are_exact_and_positive_is_later():
    samples = np.tile([1, 2, 3, 4], (5, 1))
    expected = [[0, 1, 2, 3], [3, 4, 0, 0], [1, 2, 3, 4], [0] * 4, [0] * 4]
    assert_array_equal(delay(samples, np.array([1, -2, 1e-9, 1e30, -1e30])), expected)
    assert_array_equal(delay(samples[:2], np.array([3, -1]), 6), [[0, 0, 0, 1, 2, 3], [2, 3, 4, 0, 0, 0]])


def test_a_long_shift_into_a_long_trace_is_not_cut_short():
    assert_array_equal(delay(np.ones((1, 1)), np.array([29]), 30), np.eye(1, 30, 29))
    assert_array_equal(delay(np.eye(1, 30, 29), np.array([-29]), 1), [[1]])


def test_fractional_shifts_move_a_pulse_without_changing_it():
    def pulses(centres):
        return np.exp(-(((np.arange(60) - centres[:, None]) / 3) ** 2))

    shifts = np.array([0.25, -0.5, 7.8, -11.1])
    assert_allclose(delay(pulses(np.full(4, 30)), shifts), pulses(30 + shifts), atol=0.003)
