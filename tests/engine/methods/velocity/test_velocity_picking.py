import numpy as np
import pytest

from seisdeck.engine.methods.velocity.velocity_picking import (
    _best_chain,
    _look_like_multiples,
    _side_lobes,
    pick_velocities,
    usual_scan,
)
from support.gathers import PERIOD, STRETCH, TIMES, TRIALS, gather, scanned

PRIMARIES = [(0.4, 1810), (0.7, 2140), (1.05, 2460), (1.5, 2890)]


def picked(traces):
    picks = pick_velocities(scanned(traces), traces, TRIALS, PERIOD, PERIOD, STRETCH)
    return picks.times, picks.velocities


def assert_picks(traces, events, tolerance):
    times, velocities = picked(traces)
    assert times == pytest.approx([event[0] for event in events], abs=0.009)
    assert velocities == pytest.approx([event[1] for event in events], rel=tolerance)


def test_clear_primaries_are_picked_and_nothing_else():
    assert_picks(gather(*PRIMARIES), PRIMARIES, 0.01)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("noise", "tolerance"), [(0.1, 0.01), (0.6, 0.03)])
def test_every_primary_is_picked_through_noise_and_a_loud_trace(noise, tolerance, seed):
    """A weak peak of noise that happens to fit the chain may be picked as well."""
    traces = gather(*PRIMARIES, noise=noise, seed=seed)
    traces.samples[7] = np.random.default_rng(seed).normal(0, 100, len(TIMES))
    times, velocities = picked(traces)
    for t0, velocity in PRIMARIES:
        assert velocities[np.abs(times - t0) < 0.009] == pytest.approx([velocity], rel=tolerance)


def test_loud_multiples_are_passed_over():
    primaries = [(0.3, 1500), (0.75, 2000, 0.5), (1.35, 2500, 0.5)]
    multiples = [(0.3 * order, 1500, -((-1) ** order)) for order in range(2, 6)]
    assert_picks(gather(*primaries, *multiples), primaries, 0.02)


@pytest.mark.parametrize("fold", [6, 24, 60])
def test_noise_gives_no_picks(fold):
    assert len(picked(gather(noise=1, seed=fold, offsets=np.linspace(50, 1200, fold)))[0]) == 0


def test_two_traces_give_no_picks():
    assert len(picked(gather(*PRIMARIES, offsets=np.array([200.0, 600])))[0]) == 0


def test_the_usual_scan_follows_the_spread_and_the_unit():
    assert [usual_scan(length, 1) for length in (100, 500, 3000)] == [
        (140, 3500, 10),
        (800, 7000, 20),
        (1300, 7000, 20),
    ]
    assert usual_scan(0.5, 0.001) == (0.8, 7, 0.02)


@pytest.mark.parametrize(
    ("peaks", "multiple"),
    [
        ([(0.4, 1500, 1), (0.8, 1510, 1)], True),
        ([(0.8, 1500, 1), (1.24, 1500, 1)], False),
        ([(0.8, 1500, 1), (1.21, 1500, 1)], True),
        ([(0.4, 1500, 1), (0.8, 1560, 1)], False),
        ([(0.4, 1500, 0.3), (0.8, 1500, 0.8)], False),
        ([(0.4, 1500, 0.5), (0.8, 1500, 0.8)], True),
        ([(0.4, 1500, 1), (0.45, 1500, 1)], False),
        ([(2.0, 1500, 1), (2.2, 1500, 1)], False),
    ],
)
def test_a_multiple_is_one_bounce_after_a_strong_peak_of_its_velocity(peaks, multiple):
    assert _look_like_multiples(*np.array(peaks).T, 0.02).tolist() == [False, multiple]


@pytest.mark.parametrize(
    ("peak", "lobe"),
    [
        ((1.03, 2020, 0.2), True),
        ((1.03, 2020, 0.5), False),
        ((1.1, 2400, 0.2), False),
        ((1.03, 2600, 0.2), False),
    ],
)
def test_a_side_lobe_is_weak_and_near_at_every_offset(peak, lobe):
    assert _side_lobes(*np.array([(1, 2000, 0.8), peak]).T, 0.02, 1500).tolist() == [False, lobe]


@pytest.mark.parametrize("scale", [0.1, 1])
@pytest.mark.parametrize(
    ("time", "interval", "weight", "cover", "kept"),
    [
        (2, 1.2, 0.12, 1, True),
        (2, 1.2, 0.05, 1, False),  # not worth a pick
        (1.06, 1.2, 0.9, 1, False),  # too close
        (2, 0.9, 0.35, 1, True),
        (2, 0.9, 0.2, 1, False),  # a slower layer needs more evidence
        (2, 0.75, 0.9, 1, False),
        (2, 2.0, 0.45, 1, True),
        (2, 2.0, 0.3, 1, False),  # and so does a much faster one
        (2, 2.0, 0.9, 0.3, False),  # above all under a peak that rests on few traces
        (2, 2.0, 0.9, 0.7, True),
        (2, 2.4, 0.9, 1, False),
    ],
)
def test_the_chain_wants_a_plausible_layer(time, interval, weight, cover, kept, scale):
    """Under a strong peak at 1 s lies a layer that is `interval` times as fast."""
    velocities = 2000 * np.sqrt([1, (1 + interval**2 * (time - 1)) / time])
    chain = _best_chain(
        np.array([1, time]), velocities, scale * np.array([1, weight]), np.array([cover, 1]), 0.02
    )
    assert chain == ([0, 1] if kept else [0])
