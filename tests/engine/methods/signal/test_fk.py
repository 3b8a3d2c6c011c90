import numpy as np
import pytest
from numpy.testing import assert_allclose

from seisdeck.engine.methods.signal.fk import fk_filter, fk_spectrum, ramp
from seisdeck.engine.methods.signal.wavelets import ricker
from support import relative_rms

DT, SPACING = 0.004, 5.0
TIMES, POSITIONS = DT * np.arange(250), SPACING * np.arange(48)[:, None]


def event(slowness):
    return ricker(TIMES - 0.5 - slowness * (POSITIONS - 120), 20) * np.hanning(48)[:, None]


@pytest.mark.parametrize("slowness", [0.001, -0.0005])
def test_a_plane_wave_lies_at_its_frequency_and_wavenumber(slowness):
    wave = np.cos(2 * np.pi * 25 * (TIMES - slowness * POSITIONS))
    wavenumbers, frequencies, spectrum = fk_spectrum(wave, DT, SPACING)
    row, column = np.unravel_index(np.abs(spectrum).argmax(), spectrum.shape)
    assert wavenumbers[row] == pytest.approx(25 * slowness, abs=0.001)
    assert frequencies[column] == pytest.approx(25, abs=0.4)


def test_a_response_of_one_changes_nothing():
    noise = np.random.default_rng(0).standard_normal((7, 31))
    assert_allclose(fk_filter(noise, DT, SPACING, np.ones_like), noise, atol=1e-12)


def test_events_are_parted_by_their_slowness():
    mixed = event(0.0015) + event(0.0002) + event(-0.0015)
    kept = fk_filter(mixed, DT, SPACING, lambda slowness: ramp(slowness, 0.0007, 0.001))
    assert relative_rms(kept, event(0.0015)) < 0.05


def test_nothing_wraps_round_to_the_far_edges():
    corner = ricker(TIMES - 0.04, 20) * (POSITIONS == 0)
    spread = np.abs(fk_filter(corner, DT, SPACING, lambda slowness: ramp(np.abs(slowness), 0.001, 0.0005)))
    assert max(spread[-1].max(), spread[:, -1].max()) < 0.01 * spread.max()


def test_the_ramp_is_a_half_cosine_either_way():
    values = np.array([0, 2, 3, 3.5, 5, 9])
    assert_allclose(ramp(values, 2, 5), [0, 0, 0.25, 0.5, 1, 1])
    assert_allclose(ramp(values, 5, 2), [1, 1, 0.75, 0.5, 0, 0])
