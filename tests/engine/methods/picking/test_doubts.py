"""A planted bad pick is the most doubtful, on the times of a flat refractor."""

import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.travel_times import TravelTimes
from seisdeck.engine.methods.picking.doubts import line_doubts, neighbour_misses


def line(late=(), by=0.0):
    sources, receivers = np.repeat([0.0, 30.0, 69.0], 24), np.tile(3.0 * np.arange(24), 3)
    times = 0.01 + np.abs(receivers - sources) / 2000
    times[list(late)] += by
    return TravelTimes(
        source_x=sources,
        receiver_x=receivers,
        source_z=0 * times,
        receiver_z=0 * times,
        times=times,
        errors=np.full(72, 2e-4),
        shots=np.split(np.arange(72), 3),
        periods=[0.02] * 3,
    )


def test_true_picks_are_doubted_only_for_their_errors():
    assert line_doubts(line()).sizes == pytest.approx(2e-4)


def test_a_stray_pick_is_doubted_and_its_neighbours_are_not():
    doubts = line_doubts(line([40], 0.003))
    assert doubts.neighbours[40] == pytest.approx(0.003)
    assert np.delete(doubts.sizes, 40) == pytest.approx(2e-4)


def test_a_smooth_branch_on_a_later_cycle_is_caught_by_its_reciprocal():
    doubts = line_doubts(line(range(14, 24), 0.008))
    assert doubts.reciprocals[[23, 48]] == pytest.approx([0.008, -0.008])
    assert doubts.sizes[23] == pytest.approx(np.hypot(2e-4, 0.004))


def test_levels_may_come_in_any_order_and_with_gaps():
    depths = np.array([50.0, 10, 40, 20, 70, 30, 60, 80, 90, 100])
    times = depths / 2500 + 0.002 * (depths == 60)
    times[3] = np.nan
    misses = neighbour_misses(depths, times)
    assert misses[6] == pytest.approx(0.002)
    assert np.isnan(misses[3])
