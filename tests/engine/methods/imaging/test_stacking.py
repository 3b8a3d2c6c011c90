import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from seisdeck.engine import stack_traces
from seisdeck.engine.methods.imaging.stacking import METHODS
from support import models

TEN = np.array([0.19, 0.73, 0.61, 0.32, 0.11, 0.19, 0.06, 0.71, 0.64, 0.05])[:, None]
GATHERS = arrays(float, (6, 12), elements=st.integers(-1000, 1000).map(lambda count: count / 100))


def test_the_ten_number_example():
    found = [round(float(stack_traces(TEN, "iterative", count)[0]), 2) for count in [*range(1, 11), 20]]
    assert found == [0.36, 0.24, 0.18, 0.15, 0.12, 0.11, 0.10, 0.09, 0.08, 0.08, 0.06]


@given(GATHERS)
def test_one_iteration_is_the_mean(gather):
    np.testing.assert_allclose(stack_traces(gather, "iterative", 1), gather.mean(axis=0), atol=1e-5)


@given(GATHERS, st.permutations(range(6)), st.sampled_from([-8.0, -1.0, 0.25, 1024.0]), st.integers(1, 8))
def test_order_scale_and_sign(gather, order, scale, iterations):
    expected = scale * stack_traces(gather, "iterative", iterations)
    np.testing.assert_allclose(
        stack_traces(scale * gather[order], "iterative", iterations), expected, atol=1e-5 * abs(scale)
    )


@pytest.mark.parametrize("method", METHODS)
def test_like_traces_pass_unchanged_and_muted_samples_do_not_count(method):
    trace, live = np.sin(np.arange(200) / 3), np.ones((5, 200), bool)
    live[0], live[:, :10] = False, False
    np.testing.assert_allclose(
        stack_traces(np.where(live, trace, 99), method, live=live), trace * live[1], atol=0.02
    )


def test_a_live_zero_counts():
    assert stack_traces([[4.0], [0.0]], "iterative", 2)[0] == 1.0


def test_the_single_trace_output_clips_the_nearest_trace():
    assert stack_traces([[9.0], [1.0], [2.0]], "single-trace", 1, offsets=[300, -100, 200])[0] == 1.0
    assert stack_traces([[9.0], [1.0], [2.0]], "single-trace", 1, offsets=[50, 100, 200])[0] == 4.0


def test_median_and_diversity_weights():
    assert stack_traces([[1.0], [2.0], [4.0], [90.0]], "median")[0] == 3.0
    assert stack_traces([[1.0], [3.0]], "diversity")[0] == pytest.approx(2 / (1 + 1 / 3))
    assert stack_traces([[1.0], [3.0]], "windowed-diversity")[0] == pytest.approx((1 + 1 / 3) / (1 + 1 / 9))


def test_six_iterations_gain_10_db_on_the_multiples():
    mean, iterative = (
        models.primary_to_multiple(models.three_layer_stack(method)) for method in ("mean", "iterative")
    )
    assert mean == pytest.approx(-6.8, abs=0.5)
    assert iterative - mean >= 10


def test_estimated_optimum_weights_are_within_1_db_of_the_true_ones():
    assert np.median([models.optimum_loss(seed) for seed in range(50)]) < 1
