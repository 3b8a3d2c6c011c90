import numpy as np
import pytest

from seisdeck.engine.methods.near_surface import datum
from seisdeck.engine.methods.near_surface.station_delays import solve_station_delays


def line(steps, curve, seed, outliers=0.0, spacing=12.5):
    """Picks of 40 shots on a rolling spread, with 1 ms of noise; then the solution and the true delays."""
    random = np.random.default_rng(seed)
    shots = np.repeat(np.arange(40), len(steps))
    on = 3 * np.arange(40) - min(0, steps[0])
    geophones = on[shots] + np.tile(steps, 40)
    x = spacing * np.arange(geophones.max() + 1)
    true = 0.012 + 0.005 * np.sin(x / spacing / 11) + random.normal(0, 0.003, len(x))
    sources = true[on] + random.normal(0, 0.002, 40)
    times = sources[shots] + true[geophones] + curve(x[on][shots], x[geophones])
    times += random.normal(0, 0.001, len(times)) + 0.03 * (random.random(len(times)) < outliers)
    found = solve_station_delays(
        x[on], x, shots, geophones, np.abs(x[geophones] - x[on][shots]), times, np.zeros(40)
    )
    inner = np.bincount(geophones) >= 4
    return found, np.r_[found.sources - sources, (found.receivers - true)[inner]]


SPLIT, END_ON = np.r_[-30:-2, 3:31], np.arange(4, 52)


@pytest.mark.parametrize("steps", [SPLIT, END_ON], ids=["split", "end-on"])
@pytest.mark.parametrize("outliers", [0, 0.12])
def test_one_refractor(steps, outliers):
    found, misses = line(steps, lambda a, b: np.abs(b - a) / 2100, 1, outliers)
    assert np.sqrt(np.mean(misses**2)) < 0.0008
    assert 1 / found.slowness == pytest.approx(2100, rel=0.01)
    assert found.scatter == pytest.approx(0.001, rel=0.25)


def test_a_deeper_refractor_is_not_taken_for_delays():
    found, misses = line(SPLIT, lambda a, b: np.minimum(abs(b - a) / 1700, abs(b - a) / 3500 + 0.065), 2)
    assert np.sqrt(np.mean(misses**2)) < 0.0008
    assert 1 / found.slowness == pytest.approx(1700, rel=0.02)


def test_a_refractor_that_speeds_up_along_the_line_is_not_taken_for_delays():
    # v = 1800 + 0.2 x, whose travel time is a logarithm.
    _, misses = line(SPLIT, lambda a, b: np.abs(np.log((1800 + 0.2 * b) / (1800 + 0.2 * a))) / 0.2, 3)
    assert misses.std() < 0.001


DISTANCES = np.tile(np.arange(5.0, 245, 5), 10)


@pytest.mark.parametrize("lag", [0, 0.001, -0.001])
def test_the_direct_wave_gives_the_top_velocity(lag):
    times = np.minimum(DISTANCES / 550, 0.03 + DISTANCES / 1900) + lag
    assert datum.direct_velocity(DISTANCES, times) == pytest.approx(550, rel=0.03)


@pytest.mark.parametrize("intercept", [0, 0.004, 0.01])
def test_head_waves_alone_show_no_top_layer(intercept):
    far = 4 * DISTANCES
    assert datum.direct_velocity(far, intercept + far / 1900) is None


def test_the_vertical_share_turns_a_delay_into_a_static():
    delay, static = 9 * np.sqrt(1 / 500**2 - 1 / 2000**2), 9 / 500 - 9 / 2000
    assert delay * datum.vertical_share(500, 2000) == pytest.approx(static)


@pytest.mark.parametrize(("slope", "held"), [(0, 0), (2e-4, 2e-4), (1 / 600, 1 / 2000), (-1e-3, 0)])
def test_relief_that_the_delays_hold_is_not_counted_twice(slope, held):
    elevations = 300 + 8 * np.sin(np.arange(100) / 7)
    assert datum.timed_relief(elevations, 0.01 + slope * elevations, 2000) == pytest.approx(held, abs=1e-9)


def test_smoothing_damps_a_wave_as_a_gaussian_does():
    x = np.arange(0, 4000.0, 5)
    middle = x[300:500]
    expected = np.exp(-0.5 * (100 / 150) ** 2) * np.sin(middle / 150)
    assert datum.smoothed(x, np.sin(x / 150), middle, 100) == pytest.approx(expected, abs=0.01)
