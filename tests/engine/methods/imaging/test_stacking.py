import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from seisdeck.engine import SeisdeckError, stack_traces
from seisdeck.engine.methods.imaging.stacking import METHODS, signal_scales
from support import plain, relative_rms

TEN = np.array([0.19, 0.73, 0.61, 0.32, 0.11, 0.19, 0.06, 0.71, 0.64, 0.05])[:, None]
SAMPLES = np.random.default_rng(3).standard_normal((14, 301)).astype(np.float32)
LIVE = np.random.default_rng(4).random(SAMPLES.shape) > 0.3
SCALES, RATIOS = np.array([1, 1, -0.5, 2, 1, 0.5]), np.array([4, 2, 1, 0.5, 2, 0.25])
GATHERS = arrays(float, (6, 12), elements=st.integers(-1000, 1000).map(lambda count: count / 100))


def test_the_ten_number_example():
    found = [round(float(stack_traces(TEN, "iterative", count)[0]), 2) for count in [*range(1, 11), 20]]
    assert found == [0.36, 0.24, 0.18, 0.15, 0.12, 0.11, 0.10, 0.09, 0.08, 0.08, 0.06]


@settings(max_examples=40)
@given(GATHERS)
def test_one_iteration_is_the_mean(gather):
    np.testing.assert_allclose(stack_traces(gather, "iterative", 1), gather.mean(axis=0), atol=1e-5)


@settings(max_examples=40)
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


@pytest.mark.parametrize("iterations", [1, 4, 9])
def test_iterative_stack(iterations):
    assert (
        relative_rms(
            stack_traces(SAMPLES, "iterative", iterations, live=LIVE),
            plain.iterative_stack(SAMPLES, iterations, LIVE),
        )
        < 1e-5
    )


def by_definition(method, samples, live, half):
    """One time at a time, with a window of `half` samples on each side."""
    masked, trace = np.ma.array(samples.astype(float), mask=~live), []
    for at in range(samples.shape[1]):
        now, near = masked[:, at], masked[:, max(0, at - half) : at + half + 1]
        if method == "median":
            trace.append(np.ma.median(now))
        elif method == "coherence":
            trace.append(now.mean() * np.sum(near.sum(0) ** 2) / np.sum(near.count(0) * (near**2).sum(0)))
        elif method == "diversity":
            trace.append(np.ma.average(now, weights=(masked**2).mean(axis=1) ** -0.5))
        elif method == "windowed-diversity":
            trace.append(np.ma.average(now, weights=1 / (near**2).mean(axis=1)))
        else:
            trace.append(now.mean())
    return np.array(trace)


@pytest.mark.parametrize("method", ["mean", "median", "coherence", "diversity", "windowed-diversity"])
def test_against_the_definition(method):
    samples, live = SAMPLES[:, :40] * np.linspace(1, 3, 14)[:, None], LIVE[:, :40]
    found = stack_traces(np.where(live, samples, np.nan), method, live=live, window=9)
    assert found == pytest.approx(by_definition(method, samples, live, 4), abs=1e-5)


def test_the_coherence_stack_is_the_mean_times_the_semblance():
    assert stack_traces([[1.0], [3.0]], "coherence")[0] == pytest.approx(2 * 16 / 20)


def test_a_silent_window_does_not_take_all_the_weight():
    """Its energy counts as a thousandth of the mean, which is 2."""
    assert stack_traces([[0.0], [2.0]], "windowed-diversity")[0] == pytest.approx(0.5 / 500.25)


def weights_model(ratios=RATIOS, frequency=20):
    """A signal, and traces aᵢ·(s + nᵢ) whose noises are exactly unrelated: each is a tone of its own."""
    tones = np.sin(2 * np.pi * np.outer(frequency + np.arange(7), np.arange(2000)) / 2000)
    return tones[0], SCALES[:, None] * (tones[0] + tones[1:] / np.sqrt(ratios)[:, None])


def test_signal_scales_and_ratios_are_recovered():
    traces = weights_model()[1]
    np.testing.assert_allclose(signal_scales(traces @ traces.T), [SCALES, RATIOS], rtol=1e-3)


def test_two_traces_cannot_be_told_apart():
    np.testing.assert_array_equal(signal_scales(np.array([[4.0, 1], [1, 1]])), np.ones((2, 2)))


def test_no_trace_is_taken_to_be_free_of_noise():
    assert signal_scales(np.outer(SCALES, SCALES))[1] == pytest.approx(0.97 / 0.03)


def test_the_optimum_stack_has_robinsons_weights():
    traces = weights_model()[1]
    assert relative_rms(stack_traces(traces, "optimum"), (RATIOS / SCALES) @ traces / RATIOS.sum()) < 1e-3


def test_the_optimum_filter_has_those_weights_in_each_band():
    """Traces that are clean in the low band are noisy in the high one, so no one set of weights serves."""
    random, bins = np.random.default_rng(0), np.arange(8001)
    spectra = np.fft.rfft(random.standard_normal((7, 16000)))
    ratios = np.where(bins < 4000, [[8], [0.5]] * 3, [[0.5], [8]] * 3)
    noisy = spectra[0] + spectra[1:] / np.sqrt(ratios)
    signal, traces = np.fft.irfft(spectra[0]), np.fft.irfft(noisy)
    # The noise left is 1/√Σr with the true weights, and √Σ(1/r)/6 with equal ones.
    assert relative_rms(stack_traces(traces, "optimum-filter"), signal) == pytest.approx(25.5**-0.5, rel=0.25)
    assert relative_rms(stack_traces(traces, "optimum"), signal) == pytest.approx(6.375**0.5 / 6, rel=0.05)


def test_equalising_divides_out_the_size_of_the_signal():
    traces = weights_model()[1]
    expected = np.mean(traces / np.abs(SCALES)[:, None], axis=0)
    assert relative_rms(stack_traces(traces, "mean", equalise=True), expected) < 1e-3


def test_the_single_trace_output_moves_out_past_a_mute():
    live = np.array([[False], [True], [True]])
    assert stack_traces([[0.0], [1.0], [5.0]], "single-trace", 1, live=live)[0] == 1.0


def test_only_the_arguments_that_a_method_uses_are_checked():
    assert stack_traces([[1], [3], [9]], "mean", 0, live=[[1], [1], [0]], offsets=[np.nan], window=0)[0] == 2
    for method, wrong in (("coherence", {"window": 0}), ("iterative", {"iterations": 0}), ("means", {})):
        with pytest.raises(SeisdeckError):
            stack_traces(TEN, method, **wrong)
