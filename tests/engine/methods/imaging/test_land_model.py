"""The synthetic land line against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from seisdeck.engine.methods.imaging.land_model import LandModel

QUIET = LandModel(shots=3, noise=0, roll=0, dt=0.0005)


def test_first_breaks_over_even_weathering_are_those_of_two_layers():
    model = replace(QUIET, roughness=0, spread="end-on", spacing=5.0)
    distances = 5.0 * np.arange(1, 49)
    intercept = 2 * 10 * np.sqrt(1800**2 - 600**2) / (600 * 1800)
    expected = np.minimum(distances / 600, distances / 1800 + intercept)
    assert model.first_breaks(1) == pytest.approx(expected)
    assert model.dt * (np.abs(model.record(1)) > 1e-3).argmax(axis=1) == pytest.approx(expected, abs=6e-4)


def test_a_reflection_is_late_by_the_delays_of_both_its_stations():
    model = replace(QUIET, times=(0.6,), velocities=(2500.0,), amplitudes=(1.0,), dip=0, fold=0)
    source, stations = model.source_stations[2], model.receiver_stations[2]
    expected = np.hypot(0.6, 20 * (stations - source) / 2500) + model.delays[source] + model.delays[stations]
    assert 0.5 + model.dt * model.record(2)[:, 1000:].argmax(axis=1) == pytest.approx(expected, abs=3e-4)
    assert model.delays.std() > 0.003


def test_bad_stations_stay_put_as_the_spread_rolls():
    faulty = replace(QUIET, dead=(10,), reversed=(12,))
    for shot, first in enumerate((0, 2, 4)):
        assert not faulty.record(shot)[10 - first].any()
        assert np.array_equal(faulty.record(shot)[12 - first], -QUIET.record(shot)[12 - first])
