"""The models of Ogah and Onimisi (2008), and others with closed forms."""

import numpy as np
import pytest

from support import column, models, run_example, said

DIP = np.radians(5)


@pytest.mark.parametrize("shots", [[0, 80.3], [0, 40, 80.3]])
@pytest.mark.parametrize("later", [False, True])
def test_the_dipping_model(shots, later):
    tables = run_example("dipping", synthetic__shots=shots, synthetic__later_arrivals=later).tables
    assert column(tables["layers"], "velocity") == pytest.approx([500, 2000], rel=0.01)
    assert column(tables["layers"], "dip") == pytest.approx([0, 5], abs=0.1)
    x = column(tables["depths"], "x")
    assert len(x) == (2 if len(shots) == 2 else 27)
    assert column(tables["depths"], "depth") == pytest.approx(8 / np.cos(DIP) + x * np.tan(DIP), rel=0.01)


@pytest.mark.parametrize("later", [False, True])
def test_the_three_layer_model(later):
    tables = run_example("three-layers", synthetic__later_arrivals=later).tables
    assert column(tables["layers"], "velocity") == pytest.approx([500, 1500, 3500], rel=0.01)
    assert column(tables["layers"], "dip") == pytest.approx([0, 0, 0], abs=0.1)
    assert column(tables["depths"], "depth") == pytest.approx([8, 8, 23, 23], rel=0.01)


@pytest.mark.parametrize(
    ("snr", "velocity", "intercept"),
    [(2.67, 0.005, 0.05), (0.68, 0.01, 0.08), (0.17, 0.02, 0.1), (0.05, 0.03, 0.24)],
)
def test_the_noisy_model(snr, velocity, intercept):
    errors = models.noisy_errors(snr, range(100))
    assert (np.median(errors[:, :2], axis=0) <= [velocity, intercept]).all()
    # One standard error should cover 68%; 100 seeds pin that to within 14 points.
    assert np.mean(errors[np.isfinite(errors[:, 0]), 2:] < 1, axis=0) == pytest.approx([0.68, 0.68], abs=0.14)


@pytest.mark.parametrize("seed", range(8))
def test_pure_noise_gives_no_model(seed):
    results = run_example("noisy", synthetic__snr=1e-9, synthetic__seed=seed)
    assert not any(results.tables.values())
    assert "no coherent arrival" in said(results)


def test_the_user_can_divide_the_branches_and_bound_the_velocities():
    assert column(
        run_example("dipping", beam__crossovers=[40]).tables["branches"], "distance_min", layer=2
    ) == pytest.approx([41.75, 41.75])
    assert not run_example("noisy", beam__velocity_min=3000).tables["branches"]
    assert len(run_example("three-layers", layers__count=2).tables["layers"]) == 2


def test_what_a_line_lacks_is_said():
    assert "no reverse shot" in said(run_example("dipping", synthetic__shots=[0]))
    assert "velocity inversion" in said(run_example("dipping", layers__v1=2500))
    assert "air wave" in said(run_example("dipping", synthetic__velocities=[340, 2000]))
    assert "too few traces" in said(
        run_example("dipping", synthetic__receiver_spacing=12, synthetic__channels=7)
    )
    assert "layers.v1" in said(run_example("noisy", synthetic__first_receiver=20, layers__v1="auto"))
