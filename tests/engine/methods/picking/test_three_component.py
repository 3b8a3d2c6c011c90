import numpy as np
import pytest

from seisdeck.engine.methods.picking.three_component import (
    Timed,
    is_strongest,
    main_axes,
    pick_first_arrival,
    pick_shear,
)
from support.wells import (
    DEPTHS,
    P_TIMES,
    PERIOD,
    S_TIMES,
    causal,
    direction,
    tool_turns,
    well_records,
    zero_phase,
)


def both(records, feature="auto", zero=0):
    first = pick_first_arrival(records, DEPTHS, zero, feature)
    return first, pick_shear(
        records, DEPTHS, first, zero, feature, main_axes(records, first.times, first.period)
    )


@pytest.mark.parametrize(
    ("wavelet", "feature", "within"), [(causal, "onset", 0.5), (zero_phase, "centre", 0.15)]
)
@pytest.mark.parametrize("s", [0.7, 20])
def test_p_and_s_are_timed_whichever_is_stronger(wavelet, feature, within, s):
    records = well_records(wavelet, s=s)
    first, shear = both(records)
    assert (first.feature, shear.feature) == (feature, feature)
    assert first.times == pytest.approx(P_TIMES, abs=within)
    assert shear.times == pytest.approx(S_TIMES, abs=within)
    assert (first.period, shear.period) == pytest.approx((PERIOD, PERIOD), rel=0.25)
    assert is_strongest(records, first) == (s < 1)


@pytest.mark.parametrize(
    ("feature", "sign", "cycles"),
    [("peak", 1, 0.25), ("trough", 1, 0.75), ("peak", -1, 0.75), ("trough", -1, 0.25)],
)
def test_peaks_and_troughs_are_those_of_z(feature, sign, cycles):
    found = pick_first_arrival(well_records(p=sign), DEPTHS, 0, feature)
    assert found.times == pytest.approx(P_TIMES + cycles * PERIOD, abs=0.5)


def test_what_comes_before_the_shot_is_ignored():
    records = np.pad(well_records(), ((0, 0), (0, 0), (200, 0)))
    records[:, 0] += 0.15 * causal(np.arange(800) - 40)
    records[..., :200] += np.random.default_rng(0).normal(0, 0.005, (12, 3, 200))
    first, shear = both(records, zero=200)
    assert [*first.times, *shear.times] == pytest.approx(200 + np.append(P_TIMES, S_TIMES), abs=0.5)


def test_a_weak_burst_is_overruled_by_the_neighbours_and_a_dead_level_has_no_pick():
    records = well_records()
    records[4, 0] += 0.15 * causal(np.arange(600) - 30)
    records[8] = 0
    for found, times in zip(both(records), (P_TIMES, S_TIMES), strict=True):
        np.testing.assert_allclose(found.times, np.where(np.arange(12) == 8, np.nan, times), atol=0.5)
        assert np.flatnonzero(np.isnan(found.errors)).tolist() == [8]


def test_a_level_with_its_own_delay_keeps_it():
    times = P_TIMES + np.tile([0, 3.3, -2.6], 4)
    assert pick_first_arrival(well_records(p_times=times), DEPTHS, 0, "auto").times == pytest.approx(
        times, abs=0.5
    )


def test_one_clear_vertical_trace_needs_no_neighbours():
    assert pick_first_arrival(well_records()[:1, :1], DEPTHS[:1], 0, "auto").times == pytest.approx(
        P_TIMES[:1], abs=0.5
    )


def test_noisy_arrivals_are_found_by_lining_up():
    first, shear = both(well_records(s=1, noise=0.12))
    assert [*first.times, *shear.times] == pytest.approx(np.append(P_TIMES, S_TIMES), abs=1.5)


def test_noise_is_no_arrival_and_no_shear_wave():
    assert np.isnan(pick_first_arrival(well_records(p=0, s=0), DEPTHS, 0, "auto").times).all()
    assert np.isnan(both(well_records(s=0))[1].times).all()


def test_main_axes_lie_along_the_motion():
    axes = main_axes(well_records() + 5, P_TIMES, PERIOD)
    assert [
        abs(axis @ direction(30, theta)) for axis, theta in zip(axes, tool_turns(0), strict=True)
    ] == pytest.approx(np.ones(12), abs=1e-3)


@pytest.mark.parametrize("noise", [0.04, 0.1])
def test_errors_are_of_the_size_of_the_scatter(noise):
    found = [
        pick_first_arrival(well_records(zero_phase, noise=noise, seed=seed), DEPTHS, 0, "centre")
        for seed in range(4)
    ]
    assert 0.25 < np.sqrt(np.mean([((one.times - P_TIMES) / one.errors) ** 2 for one in found])) < 2


def test_motion_too_soon_after_p_for_any_rock_is_not_the_shear_wave():
    p_times, s_times = P_TIMES / 4 + 280, P_TIMES / 2 + 440
    records = well_records(zero_phase, p_times=p_times, s_times=s_times)
    records += well_records(zero_phase, p=0, s=5, noise=0, s_times=1.18 * p_times)
    first = Timed(p_times, np.ones(12), PERIOD, "centre")
    axes = np.array([direction(30, theta) for theta in tool_turns(0)])
    assert pick_shear(records, DEPTHS, first, 0, "centre", axes).times == pytest.approx(s_times, abs=0.15)


@pytest.mark.parametrize("levels", [[6], [0, 5, 9]])
def test_an_early_burst_as_strong_as_p_is_passed_over(levels):
    records = well_records()
    for level in levels:
        records[level] += np.outer([0.8, 0.5, 0.3], causal(np.arange(600) - 10.0 - 3 * level))
    assert pick_first_arrival(records, DEPTHS, 0, "onset").times == pytest.approx(P_TIMES, abs=1)


@pytest.mark.parametrize("seed", range(4))
def test_shear_bursts_at_scattered_times_are_no_arrival(seed):
    records = well_records(s_times=np.random.default_rng(seed).uniform(290, 560, len(DEPTHS)))
    first = pick_first_arrival(records, DEPTHS, 0, "onset")
    axes = main_axes(records, first.times, first.period)
    assert np.isnan(pick_shear(records, DEPTHS, first, 0, "onset", axes).times).all()
