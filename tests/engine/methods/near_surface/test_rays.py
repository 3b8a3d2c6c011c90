"""The two ray tracers, against closed forms and scikit-fmm."""

import numpy as np
import pytest

from seisdeck.engine.methods.near_surface.rays.gridded import Mesh, trace_rays
from seisdeck.engine.methods.near_surface.rays.layered import nodes_along, trace_layers
from support.grounds import eikonal_times, layered
from support.refraction import dipping_times, flat_times

SOURCES, RECEIVERS = np.repeat([-1.0, 30.3, 71.0], 36), np.tile(2.0 * np.arange(36), 3)
APART, X, DEPTHS = np.abs(SOURCES - RECEIVERS), np.arange(-2.0, 73), 4 * (1.05 ** np.arange(50) - 1)
NODES = nodes_along(np.unique([SOURCES, RECEIVERS]), 2, 4)


def hill(x):
    return 3 * np.sin(x / 11)


def test_a_gradient_gives_its_arcs():
    rays = trace_rays(
        Mesh(X, 0 * X, DEPTHS), np.tile(1 / (400 + 80 * DEPTHS), (len(X), 1)), SOURCES, RECEIVERS
    )
    assert rays.times == pytest.approx(2 / 80 * np.arcsinh(80 * APART / 800), rel=0.002)
    x, depth = rays.paths()[35].T
    assert np.hypot(x - 34.5, depth + 5) == pytest.approx(np.hypot(35.5, 5), rel=0.03)


def test_a_level_gradient_under_a_slope():
    mesh = Mesh(X, 0.2 * X, DEPTHS)
    times = trace_rays(mesh, 1 / (1400 - 20 * (0.2 * X[:, None] - DEPTHS)), SOURCES, RECEIVERS).times
    ends = (1400 - 4 * SOURCES) * (1400 - 4 * RECEIVERS)
    assert times == pytest.approx(np.arccosh(1 + 400 * 1.04 * APART**2 / (2 * ends)) / 20, rel=0.002)


def test_a_sharp_layer_on_the_grid():
    depths = np.sort(np.append(DEPTHS, [3.999, 4.001]))
    slowness = np.tile(1 / np.where(depths < 4, 500, 2000), (len(X), 1))
    times = trace_rays(Mesh(X, 0 * X, depths), slowness, SOURCES, RECEIVERS).times
    assert times == pytest.approx(flat_times(APART, [500, 2000], [4]), rel=0.002)


def test_a_slow_body_under_a_hill_agrees_with_fast_marching():
    def velocity(x, depth):
        return (500 + 60 * depth) * (1 - 0.4 * np.exp(-(((x - 40) / 8) ** 2) - ((depth - 6) / 3) ** 2))

    slowness = 1 / velocity(X[:, None], DEPTHS)
    rays = trace_rays(Mesh(X, hill(X), DEPTHS), slowness, SOURCES, RECEIVERS)
    assert rays.times == pytest.approx(eikonal_times(velocity, SOURCES, RECEIVERS, 0.1, 35, hill), abs=2.5e-4)
    assert rays.lengths() @ slowness.ravel() == pytest.approx(rays.times, rel=0.002)


def test_plane_layers_give_their_head_waves():
    dipping = trace_layers(
        NODES, 0 * NODES, np.array([4 + NODES * np.tan(0.1)]), [500, 2000], SOURCES, RECEIVERS
    )
    assert dipping.times == pytest.approx(
        dipping_times(SOURCES, RECEIVERS, 500, 2000, 4, np.degrees(0.1)), rel=0.002
    )
    flat = trace_layers(NODES, 0 * NODES, np.outer([4, 12], NODES**0), [500, 1500, 3000], SOURCES, RECEIVERS)
    assert flat.times == pytest.approx(flat_times(APART, [500, 1500, 3000], [4, 8]), rel=0.002)


def test_a_channel_under_a_hill_agrees_with_fast_marching_and_has_true_derivatives():
    def base(x):
        return 4 + 5 * np.exp(-(((x - 35) / 7) ** 2))

    def rays(top=600.0, deeper=0.0):
        return trace_layers(
            NODES, hill(NODES), np.array([base(NODES) + deeper]), [top, 2200], SOURCES, RECEIVERS
        )

    marched = eikonal_times(layered([600, 2200], base), SOURCES, RECEIVERS, 0.1, 15, hill)
    assert rays().times == pytest.approx(marched, abs=2.5e-4)
    derivatives = rays().derivatives(X).toarray()
    assert derivatives[:, 2:].sum(axis=1) == pytest.approx(
        (rays(deeper=1e-4).times - rays().times) / 1e-4, abs=5e-5
    )
    assert derivatives[:, 0] == pytest.approx((rays(600 / 1.0001).times - rays().times) / 1e-4, abs=2e-4)
