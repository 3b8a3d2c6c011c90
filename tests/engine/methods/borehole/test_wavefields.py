"""A direct wave and its reflection, in samples. The shot is at `ZERO`, and the reflector at `TWO_WAY`."""

import numpy as np
import pytest

from seisdeck.engine.methods.borehole import wavefields

ZERO, PERIOD, TWO_WAY = 20, 16, 360.6
ARRIVALS = ZERO + 40 + 4.3 * np.arange(24)


def event(samples, length=400):
    squares = (np.pi * (np.arange(length) - np.reshape(samples, (-1, 1))) / PERIOD) ** 2
    return (1 - 2 * squares) * np.exp(-squares)


def reflection(two_way):
    return event(two_way - (ARRIVALS - ZERO))


@pytest.mark.parametrize(("method", "leak"), [("median", 0.1), ("dip", 1 / 3)])
def test_the_downgoing_field_keeps_each_levels_amplitude(method, leak):
    sizes = np.random.default_rng(0).uniform(1, 4, (24, 1))
    found = wavefields.downgoing(
        sizes * (event(ARRIVALS) + 0.3 * reflection(TWO_WAY)), ARRIVALS, PERIOD, method, 9
    )
    assert np.abs(found / sizes - event(ARRIVALS))[5:-5].max() < 0.3 * leak


def test_a_reflection_is_flat_in_two_way_time_and_the_corridor_keeps_its_size():
    section, corridor = wavefields.in_two_way_time(
        reflection(TWO_WAY) + event(ARRIVALS - 30), ARRIVALS, ZERO, 20
    )
    assert section.shape == (24, 400 + 138)
    assert np.abs(section - event(TWO_WAY, 538)).max() < 0.01
    assert np.abs(corridor - event(TWO_WAY, 538)).max() < 0.01


def test_the_corridor_leaves_out_what_comes_long_after_the_first_arrival():
    late = event(ARRIVALS + 60) * (np.arange(24) < 10)[:, None]
    assert np.abs(wavefields.in_two_way_time(late, ARRIVALS, ZERO, 20)[1]).max() < 0.01


def test_only_strong_flat_events_below_several_levels_are_reflections():
    flat = event(200.3, 600) - 0.6 * event(TWO_WAY, 600) + 0.1 * event(440, 600)
    section = flat * np.ones((24, 1)) * (np.arange(600) > (2 * ARRIVALS - ZERO)[:, None])
    section[3] += 20 * event(520, 600)[0]
    section[0] += 3 * event(125, 600)[0]
    assert wavefields.find_reflections(section, ARRIVALS, ZERO, PERIOD) == pytest.approx(
        [200.3, TWO_WAY], abs=0.1
    )


@pytest.mark.parametrize("lag", [-3, 0, 6])
def test_the_lag_of_the_main_peak(lag):
    assert wavefields.peak_lag(-event(ARRIVALS + lag), ARRIVALS, PERIOD) == lag


DEPTHS = np.array([100.0, 200, 300, 400, 500])
TIMES = np.array([0.1, 0.2, 0.25, 0.3, 0.35])


@pytest.mark.parametrize(("two_way", "depth"), [(0.1, 50), (0.45, 250), (0.9, 700)])
def test_reflector_depths_above_within_and_below_the_levels(two_way, depth):
    assert wavefields.reflector_depth(DEPTHS, TIMES, two_way) == pytest.approx(depth)


def test_a_tube_wave_is_traced_to_where_it_set_out():
    assert wavefields.tube_wave_origin(DEPTHS, TIMES, 500, 0.25 + 200 / 800, 800) == pytest.approx(
        300, abs=0.3
    )
    assert np.isnan(wavefields.tube_wave_origin(DEPTHS, TIMES, 500, 0.3, 800))


def test_the_median_follows_a_wavelet_that_changes_down_the_well():
    section = event(ARRIVALS) + 0.5 * event(ARRIVALS + 60) * (np.arange(24) > 17)[:, None]
    assert np.abs(wavefields.downgoing(section, ARRIVALS, PERIOD, "median", 5) - section).max() < 0.03
