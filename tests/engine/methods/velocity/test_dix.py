import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, dix_velocities
from seisdeck.engine.methods.velocity.dix import dix_depths

LAYERS, THICKNESSES = np.array([1500.0, 2600, 2100, 4000]), np.array([300.0, 450, 200, 900])
TIMES = np.cumsum(2 * THICKNESSES / LAYERS)
RMS = np.sqrt(np.cumsum(2 * THICKNESSES * LAYERS) / TIMES)


def test_the_layers_of_a_model_come_back():
    assert dix_velocities(TIMES.tolist(), RMS) == pytest.approx(LAYERS)
    assert dix_depths(TIMES, RMS) == pytest.approx([300, 750, 950, 1850])


def test_a_pick_at_time_zero_is_the_surface():
    assert dix_velocities([0, 1], [1500, 2000]) == pytest.approx([1500, 2000])
    assert dix_depths(np.array([0.0, 1]), np.array([1500.0, 2000])) == pytest.approx([0, 1000])


@pytest.mark.parametrize("second", [(1.2, 1400), (0.8, 1400), (1.0, 2100)])
def test_an_impossible_layer_is_passed_over(second):
    times, velocities = np.array([(1, 2000), second, (2, np.sqrt((2000**2 + 3000**2) / 2))]).T
    assert np.isnan(dix_velocities(times, velocities)[1])
    assert dix_depths(times, velocities) == pytest.approx([1000, np.nan, 2500], nan_ok=True)


@pytest.mark.parametrize("picks", [([-1, 2], [1500, 2000]), ([1, 2], [1500, -2000])])
def test_negative_picks_are_refused(picks):
    with pytest.raises(SeisdeckError, match="negative"):
        dix_velocities(*picks)
