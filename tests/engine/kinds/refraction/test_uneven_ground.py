"""Ground that is not plane layers, from picks that follow t = delay + delay + distance/velocity."""

import numpy as np
import pytest

from support import column, run_new, said

X = 2.0 * np.arange(48)
SHOTS = (-1, 23, 47, 71, 95)


def run_picks(folder, shots, times, **settings):
    rows = [
        f"{shot},{x},{time:.6f}"
        for shot in shots
        for x, time in zip(X, times(shot, np.abs(X - shot)), strict=True)
    ]
    (folder / "picks.csv").write_text("\n".join(["source_x,receiver_x,time", *rows]))
    return run_new(folder, "refraction", folder / "picks.csv", **settings)


def delay(depth):
    """Through 400 m/s to 2000 m/s."""
    return depth * np.sqrt(1 / 400**2 - 1 / 2000**2)


def test_two_shots_over_a_ridge_give_the_true_velocity_and_its_shape(tmp_path):
    def depth(x):
        return 5 + 1.5 * ((x - 47) / 48) ** 2

    def times(shot, distances):
        return np.minimum(distances / 400, delay(depth(shot) + depth(X)) + distances / 2000)

    planes = run_picks(tmp_path, (-1, 95), times, layers__time_terms=False)
    # Each head wave's mean slope is the relief's 9 m past the crest, which makes 1890 m/s.
    assert planes.tables["layers"][1]["velocity"] == pytest.approx(1890, rel=0.02)
    results = run_picks(tmp_path, (-1, 95), times)
    assert "not a plane" in said(results)
    assert column(results.tables["layers"], "velocity") == pytest.approx([400, 2000], rel=0.01)
    depths = results.tables["depths"]
    assert column(depths, "depth") == pytest.approx(depth(column(depths, "x")), rel=0.05)


@pytest.mark.parametrize("first_shot_shift", [0, -delay(0.6)])
def test_a_layer_too_thin_for_a_direct_wave_is_bounded(tmp_path, first_shot_shift):
    def times(shot, distances):
        return delay(0.6) + distances / 2000 + first_shot_shift * (shot == -1)

    results = run_picks(tmp_path, SHOTS, times)
    assert "the most that the nearest arrivals allow" in said(results)
    assert column(results.tables["layers"], "velocity") == pytest.approx(
        [1 / (delay(0.6) + 1 / 2000), 2000], rel=0.02
    )
    known = run_picks(tmp_path, SHOTS, times, layers__v1=400).tables["depths"]
    assert np.nanmedian(column(known, "depth")) == pytest.approx(0.3, rel=0.15)


def test_a_fast_patch_that_the_long_spreads_deny_is_no_refractor(tmp_path):
    def times(shot, distances):
        patch = (shot == 71) & (shot + 8 < X)
        return np.where(patch, 8 / 1500 + (distances - 8) / 3000, distances / 1500)

    layers = run_picks(tmp_path, SHOTS, times).tables["layers"]
    assert column(layers, "velocity") == pytest.approx([1500], rel=0.03)


def test_a_third_layer_is_found_through_noisy_picks(tmp_path):
    def times(shot, distances):
        lines = [distances / 400, 0.015 + distances / 1500, 0.029 + distances / 2700]
        return np.min(lines, axis=0) + np.random.default_rng(shot + 1).normal(0, 0.0012, len(X))

    layers = run_picks(tmp_path, SHOTS, times).tables["layers"]
    assert column(layers, "velocity") == pytest.approx([400, 1500, 2700], rel=0.1)
