import numpy as np
import pytest

from seisdeck.engine.methods.borehole.forward_model import Earth

UNIFORM = Earth(np.zeros(1), np.array([2000.0]), np.array([1000.0]), 560, 30, 0.01)
TWO_LAYERS = Earth(np.array([0.0, 400]), np.array([1500.0, 2000]), np.array([750.0, 1000]), 900, 30, 0.01)


def test_rays_through_two_layers():
    assert TWO_LAYERS.ray(TWO_LAYERS.vp, 700, 700) == pytest.approx(
        (500 / 1500 + 500 / 2000, np.degrees(np.arcsin(0.8)))
    )
    assert TWO_LAYERS.ray(TWO_LAYERS.vp, 700, 0, reflected=True) == pytest.approx(
        (400 / 1500 + 700 / 2000, 180)
    )


def test_the_p_source_gives_a_direct_wave_and_one_from_its_image():
    found = np.array([[time, *motion] for time, motion in UNIFORM.arrivals(0, 400, 300, 90)])
    assert found == pytest.approx(np.array([[0.25, 0.8, 0, 0.6], [0.39, -0.15 * 12 / 13, 0, 0.15 * 5 / 13]]))
    assert len(list(UNIFORM.arrivals(0, 600, 300, 90))) == 1


@pytest.mark.parametrize(("source", "pushed", "share"), [(1, [-0.6, 0.8, 0], 0.75**0.5), (2, [0, 0, 1], 0.5)])
def test_a_shear_source_is_split_along_and_across_the_fast_direction(source, pushed, share):
    (_, weak), (early, fast), (late, slow) = UNIFORM.arrivals(source, 400, 300, 0)
    assert (early, late, np.linalg.norm(weak)) == pytest.approx((0.5, 0.51, 0.1))
    assert fast == pytest.approx(share * np.array([-0.6 * 0.75**0.5, 0.8 * 0.75**0.5, 0.5]))
    assert fast + slow == pytest.approx(pushed)
