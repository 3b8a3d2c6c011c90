import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, correct_moveout
from seisdeck.engine.methods.velocity.moveout import reflection_times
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


def test_the_hyperbola():
    assert reflection_times(0.4, np.array([-600, 0, 600]), 2000) == pytest.approx([0.5, 0.4, 0.5])


@pytest.mark.parametrize("stretch", [None, 0, np.inf])
def test_without_moveout_only_what_is_before_the_shot_is_muted(stretch):
    corrected, live = correct_moveout(SAMPLES.tolist(), OFFSETS, np.inf, 0.004, -0.04, stretch)
    assert not live[:, :10].any() and live[:, 10:].all()
    np.testing.assert_allclose(corrected, SAMPLES * live, atol=1e-5)


def test_a_sample_is_muted_when_its_nearest_source_is():
    live = np.random.default_rng(0).random(SAMPLES.shape) > 0.3
    sources = np.hypot(np.arange(301), OFFSETS[:, None] / (2100 * 0.004))
    nearest = np.take_along_axis(live, np.minimum(np.rint(sources), 300).astype(int), axis=1)
    clear = np.abs(sources % 1 - 0.5) > 0.01
    corrected, alive = correct_moveout(
        np.where(live, SAMPLES, np.nan), OFFSETS, 2100, 0.004, 0, None, None, live
    )
    np.testing.assert_array_equal(alive[clear], (nearest & (sources <= 300))[clear])
    assert np.isfinite(corrected).all() and not corrected[~alive].any()


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"velocities": [2000, 2500]}, "2 velocities for traces of 301"),
        ({"velocities": 0}, "above zero"),
        ({"velocities": 1e-18}, "too many samples"),
        ({"offsets": np.append(OFFSETS[1:], 1e25)}, "too many samples"),
        ({"start": 1e5}, "too many samples"),
        ({"stretch": 0.5}, "at least 1"),
        ({"max_shift": -0.1}, "at least 0"),
        ({"samples": 1e60 * SAMPLES.astype(float)}, "infinite"),
    ],
)
def test_what_the_kernel_cannot_take_is_refused(wrong, cause):
    with pytest.raises(SeisdeckError, match=cause):
        correct_moveout(**{"samples": SAMPLES, "offsets": OFFSETS, "velocities": 2000, "dt": 0.004} | wrong)


@pytest.mark.parametrize("copies", [2, 3, 4, 5, 8, 11, 21])
@pytest.mark.parametrize("length", [7, 8, 200, 203])
def test_traces_that_share_an_offset_are_corrected_as_each_is_alone(copies, length):
    random = np.random.default_rng(copies)
    offsets = np.tile([0.0, 150, -400], copies)
    live = random.random((len(offsets), length)) > 0.05
    samples = random.normal(size=live.shape) * live
    together = correct_moveout(samples, offsets, 1800, 0.004, live=live)
    for row in range(len(offsets)):
        alone = correct_moveout(samples[[row]], offsets[[row]], 1800, 0.004, live=live[[row]])
        assert together[0][row] == pytest.approx(alone[0][0], abs=1e-5)
        assert (together[1][row] == alone[1][0]).all()
