import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.layered_model import invert, mean_slowness
from support.coverage import assert_honest, assert_right_size
from support.refraction import branches_of, dipping_times, flat_times, line_of

X = 2.0 * np.arange(48)


def model_of(line, count, time_terms, floor=1e-5):
    branches = branches_of(line, count, floor)
    slowness, error = mean_slowness([one for one in branches if one.layer == 1])
    return invert(line, branches, (1 / slowness, error / slowness**2), count, time_terms)


@pytest.mark.parametrize("time_terms", [False, True])
@pytest.mark.parametrize("dip", [-2, 4])
def test_a_dipping_refractor(dip, time_terms):
    line = line_of([-1, 47, 95], X, lambda shot, x: dipping_times(shot, x, 500, 2200, 6, dip))
    model = model_of(line, 2, time_terms)
    assert model.velocities[0] == pytest.approx([500, 2200], rel=0.002)
    assert model.dips[0] == pytest.approx([0, dip], abs=0.02)
    assert model.depths[0][0] == pytest.approx(6 + model.positions * np.tan(np.radians(dip)), rel=0.005)
    assert model.predicted == pytest.approx(line.times, abs=3e-5)
    assert model.by_time_terms == time_terms


@pytest.mark.parametrize("time_terms", [False, True])
def test_three_layers_under_a_slope(time_terms):
    slope = np.radians(8)

    def times(shot, x):
        return flat_times(np.abs(x - shot) / np.cos(slope), [400, 1200, 3600], [3, 8])

    model = model_of(line_of([-1, 47, 95], X, times, lambda x: 50 - x * np.tan(slope)), 3, time_terms)
    assert model.velocities[0] == pytest.approx([400, 1200, 3600], rel=0.002)
    assert model.dips[0] == pytest.approx([8, 8, 8], abs=0.05)
    assert np.median(model.depths[0], axis=1) == pytest.approx(np.array([3, 11]) / np.cos(slope), rel=0.003)
    assert model.elevations == pytest.approx(50 - model.positions * np.tan(slope))


@pytest.mark.parametrize("time_terms", [False, True])
def test_the_errors_of_velocity_dip_and_depth_cover_the_truth(time_terms):
    chance, models = np.random.default_rng(0), []
    for _ in range(40):
        line = line_of(
            [-1, 47, 95],
            X,
            lambda shot, x: dipping_times(shot, x, 500, 2200, 6, 2) + chance.normal(0, 5e-4, len(x)),
        )
        models.append(model_of(line, 2, time_terms, 2e-4))
    assert models[-1].misfit(line) == pytest.approx(5e-4, rel=0.25)
    velocities, dips, depths = (
        np.array([getattr(one, name) for one in models]) for name in ("velocities", "dips", "depths")
    )
    # Forty lines pin a share to within 22 points.
    assert_honest(velocities[:, 0] - [500, 2200], velocities[:, 1], 0.22)
    assert_right_size(dips[:, 0, 1] - 2, dips[:, 1, 1])
    assert_honest(depths[:, 0] - 6 - models[0].positions * np.tan(np.radians(2)), depths[:, 1], 0.22)


def test_time_terms_take_the_velocity_from_where_the_relief_cancels():
    def delay(x):
        return (5 + 1.5 * ((x - 47) / 48) ** 2) * np.sqrt(1 / 400**2 - 1 / 2000**2)

    def times(shot, x):
        return np.minimum(np.abs(x - shot) / 400, delay(shot) + delay(x) + np.abs(x - shot) / 2000)

    assert model_of(line_of([-1, 95], X, times), 2, True).velocities[0] == pytest.approx(
        [400, 2000], rel=0.005
    )
