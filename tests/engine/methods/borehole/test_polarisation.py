import numpy as np
import pytest

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.borehole.polarisation import (
    Polarisation,
    find_polarisation,
    polarisation_of,
    rotate_components,
    rotation_matrix,
    shear_correction,
    with_steady_signs,
)

PHASES = 2 * np.pi * np.arange(40) / 20
# A 3-4-12 box, whose diagonal is 13.
AXIS, ACROSS = np.array([12, -3, 4]) / 13, np.array([0, -4, -3]) / 5
PHI, THETA = np.degrees([np.arctan(5 / 12), np.arctan2(4, -3)])
ELLIPSE = np.outer(AXIS, np.sin(PHASES)) + 0.5 * np.outer(ACROSS, np.cos(PHASES))


@pytest.mark.parametrize("scale", [1, -1, 1e200, 1e-200])
def test_an_ellipse_gives_its_long_axis_whatever_its_size_and_centre(scale):
    found = find_polarisation(scale * (ELLIPSE + np.array([[3], [1], [-2]])))
    assert found == pytest.approx((PHI, THETA, 1 - 0.5**2))
    assert found.axis == pytest.approx(AXIS)


def test_motion_on_one_component_is_enough_and_none_gives_no_axis():
    assert find_polarisation([[0, 1, 0], [0, 0, 0], [0, 0, 0]])[::2] == (0, 1)
    assert np.isnan([find_polarisation(np.ones((3, 9))), polarisation_of(np.ones((3, 0)))]).all()


def test_rotation_puts_each_motion_on_its_own_component():
    assert rotate_components(ELLIPSE, PHI, THETA) == pytest.approx(
        np.array([np.sin(PHASES), 0 * PHASES, 0.5 * np.cos(PHASES)])
    )
    assert rotate_components([1, 0, 0], 30, 77) == pytest.approx([0.75**0.5, -0.5, 0])
    assert rotation_matrix(PHI, THETA) @ rotation_matrix(PHI, THETA).T == pytest.approx(np.eye(3))


def test_stacks_analytic_signals_and_dead_levels_can_be_rotated():
    one = rotate_components(ELLIPSE, 20, 50)
    assert rotate_components([ELLIPSE, 2 * ELLIPSE], 20, 50) == pytest.approx(np.array([one, 2 * one]))
    assert rotate_components((1 + 2j) * ELLIPSE, 20, 50) == pytest.approx((1 + 2j) * one)
    dead = np.zeros((3, 9))
    assert np.isnan(rotate_components(dead, *find_polarisation(dead)[:2])).all()


def test_errors_are_those_of_an_eigenvector():
    # λ₁ = 4 and λ₂ = 1 give √(4/100)/3 radians.
    assert Polarisation(30, 0, 0.75).errors(100) == pytest.approx(np.degrees([0.2 / 3, 0.4 / 3]))
    assert Polarisation(0, 0, 0).errors(100) == (90, 180)


@pytest.mark.parametrize("delta", [-35, 20])
def test_delta_is_the_tilt_of_the_shear_ray(delta):
    turn = np.radians(delta)
    assert shear_correction(*np.outer([-np.sin(turn), np.cos(turn)], np.sin(PHASES))) == pytest.approx(delta)


@pytest.mark.parametrize("first", [70, 83])
def test_axes_that_passed_the_horizontal_are_turned_back(first):
    axes = [
        Polarisation(*one, 1) for one in [(first, 30), (88, 30), (np.nan, np.nan), (87, -150), (85, -150)]
    ]
    found = with_steady_signs(axes, np.outer([1, 1, 0, -1, -1], np.sin(PHASES)))
    np.testing.assert_allclose(
        np.array(found)[:, :2], [(first, 30), (88, 30), (np.nan, np.nan), (93, 30), (95, 30)]
    )


def test_a_steep_axis_is_never_turned():
    axes = [Polarisation(20, 0, 1), Polarisation(30, 0, 1)]
    assert with_steady_signs(axes, np.outer([1, -1], np.sin(PHASES))) == axes


@pytest.mark.parametrize("function", [find_polarisation, lambda motion: rotate_components(motion, 10, 20)])
@pytest.mark.parametrize(
    ("motion", "words"),
    [
        (ELLIPSE.T, "three rows"),
        (ELLIPSE[:2], "three rows"),
        (PHASES, "shape"),
        (np.zeros((3, 0)), "empty"),
        (ELLIPSE * np.nan, "NaN"),
        (ELLIPSE + np.inf, "infinite"),
        ([[1, 2], [1], [2]], "equal length"),
        (None, "numbers"),
    ],
)
def test_bad_components_are_refused(function, motion, words):
    with pytest.raises(SeisdeckError, match=words):
        function(motion)


@pytest.mark.parametrize("angles", [(np.nan, 0), (np.nan, np.nan), (0, np.inf), ([1, 2], 0), (0, "north")])
def test_bad_angles_are_refused(angles):
    with pytest.raises(SeisdeckError, match=r"phi|theta"):
        rotate_components(ELLIPSE, *angles)
