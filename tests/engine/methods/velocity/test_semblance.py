import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, scan_velocities
from seisdeck.engine.methods.velocity.semblance import semblance_along_time
from support import plain, relative_rms

SAMPLES = np.random.default_rng(3).standard_normal((14, 301)).astype(np.float32)
OFFSETS = np.linspace(-310, 1490, 14)


def test_semblance():
    velocities = np.arange(1500, 3000, 170)
    assert (
        relative_rms(
            scan_velocities(SAMPLES, OFFSETS, velocities, 0.004).semblance,
            plain.semblance(SAMPLES, OFFSETS, velocities, 0.004),
        )
        < 1e-3
    )


@pytest.mark.parametrize("size", [1e-60, 1, 1e60])
def test_constant_traces_have_a_closed_form_at_any_size(size):
    samples = size * np.array([[1.0], [2.0], [-4.0]]) * np.ones(50)
    samples[:, -1] = 0
    scan = scan_velocities(samples, [0, 0, 0], [2000], 0.004, window=5)
    assert scan.semblance[0, :48] == pytest.approx(1 / (3 * 21), rel=1e-4)
    assert scan.power[0, 2:46] == pytest.approx(5 * (1 / 3 / 4) ** 2, rel=1e-4)


@pytest.mark.parametrize("start", [-0.1, 0.0, 0.3])
@pytest.mark.parametrize("stretch", [1.3, np.inf])
def test_a_trace_counts_from_its_first_live_sample_to_its_last(start, stretch):
    at, first, last = np.arange(301), 30 + 7 * np.arange(14)[:, None], 290 - 5 * np.arange(14)[:, None]
    live = (at >= first) & (at <= last)
    live[5] = False
    t0, moveouts = start / 0.004 + at, np.abs(OFFSETS)[:, None] / (2345 * 0.004)
    sources = np.hypot(t0, moveouts) - start / 0.004
    counted = (sources >= first) & (sources <= last) & (t0 >= np.floor(moveouts / np.sqrt(stretch**2 - 1)))
    scan = scan_velocities(SAMPLES * live, OFFSETS, [2345], 0.004, start, 11, stretch, live)
    np.testing.assert_array_equal(scan.fold[0], np.delete(counted, 5, axis=0).sum(axis=0))


def test_a_late_start_does_not_move_the_peak():
    times, trials = 0.4 + 0.004 * np.arange(200), np.arange(1500, 3000, 100)
    samples = np.exp(-np.minimum(((times - np.hypot(0.6, OFFSETS / 2200)[:, None]) / 0.012) ** 2, 50))
    power = scan_velocities(samples, OFFSETS, trials, 0.004, 0.4).power
    assert np.unravel_index(power.argmax(), power.shape) == (7, 50)


def test_silence_has_no_semblance():
    assert not scan_velocities(0 * SAMPLES, OFFSETS, [2000], 0.004).semblance.any()
    assert not scan_velocities(SAMPLES, OFFSETS, [2000], 0.004, live=SAMPLES > 99).fold.any()


def test_a_window_longer_than_the_record_takes_all_of_it():
    scan = scan_velocities(SAMPLES, 0 * OFFSETS, [2000], 0.004, window=10**12)
    assert scan.semblance[0] == pytest.approx(
        np.sum(SAMPLES.sum(0) ** 2) / (14 * np.sum(SAMPLES**2)), rel=0.01
    )


def test_semblance_of_aligned_traces():
    samples = np.array([[1.0, 1, 2], [3, -1, 0]])
    assert semblance_along_time(samples, samples != 0, 1) == pytest.approx([16 / 20, 0, 1])
    assert semblance_along_time(samples, samples != 0, 3) == pytest.approx([16 / 24, 20 / 28, 4 / 8])


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"stretch": 1}, "mute everything"),
        ({"window": 0}, "at least 1"),
        ({"samples": SAMPLES[:, :1]}, "one sample"),
        ({"velocities": np.full(70_000, 2000)}, "past the limit"),
    ],
)
def test_what_cannot_be_scanned_is_refused(wrong, cause):
    with pytest.raises(SeisdeckError, match=cause):
        scan_velocities(**{"samples": SAMPLES, "offsets": OFFSETS, "velocities": [2000], "dt": 0.004} | wrong)
