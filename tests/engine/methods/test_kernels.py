import numpy as np
import pytest

from seisdeck.engine import correct_moveout, deconvolve, scan_velocities, stack_traces
from support import plain, relative_rms

SAMPLES = np.random.default_rng(3).standard_normal((14, 301)).astype(np.float32)
OFFSETS = np.linspace(-310, 1490, 14)


def test_moveout():
    velocities = np.linspace(1500, 3000, 301)
    (found, live), (expected, expected_live) = (
        one(SAMPLES, OFFSETS, velocities, 0.004) for one in (correct_moveout, plain.correct_moveout)
    )
    np.testing.assert_array_equal(live, expected_live)
    assert relative_rms(found, expected) < 0.002


def test_moveout_counts_time_from_the_shot_and_carries_mutes():
    times = 0.3 + 0.002 * np.arange(500)
    spikes = np.exp(-(((times - np.hypot(0.6, OFFSETS[:, None] / 2000)) / 0.01) ** 2))
    live = np.ones(spikes.shape, bool)
    live[3] = False
    corrected, alive = correct_moveout(spikes, OFFSETS, 2000, 0.002, 0.3, None, 0.2, live)
    kept = np.hypot(0.6, OFFSETS / 2000) - 0.6 <= 0.2
    kept[3] = False
    np.testing.assert_array_equal(alive[:, 150], kept)
    np.testing.assert_allclose(corrected[:, 150], kept, atol=0.01)


def test_semblance():
    velocities = np.arange(1500, 3000, 170)
    assert (
        relative_rms(
            scan_velocities(SAMPLES, OFFSETS, velocities, 0.004).semblance,
            plain.semblance(SAMPLES, OFFSETS, velocities, 0.004),
        )
        < 1e-3
    )


@pytest.mark.parametrize("iterations", [1, 4, 9])
def test_iterative_stack(iterations):
    live = np.random.default_rng(4).random(SAMPLES.shape) > 0.3
    assert (
        relative_rms(
            stack_traces(SAMPLES, "iterative", iterations, live=live),
            plain.iterative_stack(SAMPLES, iterations, live),
        )
        < 1e-5
    )


@pytest.mark.parametrize(("gap", "length"), [(1, 1), (1, 25), (6, 45)])
def test_deconvolution(gap, length):
    coloured = SAMPLES.cumsum(axis=1)
    assert relative_rms(deconvolve(coloured, gap, length), plain.deconvolve(coloured, gap, length)) < 1e-3
