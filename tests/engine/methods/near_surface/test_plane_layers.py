import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.plane_layers import Strata, strip_layers
from support.refraction import dipping_times

DIP = np.radians(5)


def test_the_forward_model_gives_the_papers_apparent_velocities_and_intercepts():
    strata = Strata(np.array([500.0, 2000]), np.array([0, DIP]))
    assert [1 / strata.slowness(1, way) for way in (1, -1)] == pytest.approx([1499.5, 3036.6], abs=0.05)
    assert strata.delays_per_thickness(1) * np.array([8, 15]) / np.cos(DIP) == pytest.approx(
        [0.0310, 0.0581], abs=5e-5
    )
    flat = Strata(np.array([500.0, 1500, 3500]), np.zeros(3))
    assert flat.arrival_times(np.array([8, 15]), np.zeros(1))[1:, 0] == pytest.approx(
        [0.0302, 0.0497], abs=6e-5
    )


def test_stripping_undoes_the_forward_model_for_crossing_dips():
    strata = Strata(np.array([400.0, 1200, 2500, 5000]), np.radians([0, 4, -6, 9]))
    found = strip_layers(
        400, np.array([[strata.slowness(layer, way) for way in (1, -1)] for layer in (1, 2, 3)])
    )
    np.testing.assert_allclose([found.velocities, found.dips], [strata.velocities, strata.dips])


def test_arrival_times_either_side_of_a_shot():
    offsets = np.array([-60.0, -3, 3, 60])
    times = Strata(np.array([500.0, 2000]), np.array([0, DIP])).arrival_times(np.array([8.0]), offsets)
    assert times.min(axis=0) == pytest.approx(dipping_times(0, offsets, 500, 2000, 8, 5))


def test_one_direction_is_taken_as_flat_and_an_inversion_ends_the_model():
    found = strip_layers(500, np.array([[np.nan, 1 / 2000], [1 / 1500, 1 / 1500]]))
    np.testing.assert_allclose([found.velocities, found.dips], [[500, 2000], [0, 0]])
