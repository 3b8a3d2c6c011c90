import numpy as np
import pytest

from seisdeck.engine.methods.imaging.stack_power import SIGNIFICANT, coherent_band, maximise_stack_power

SHOTS, STEPS = 30, np.r_[-12:0, 1:13]
FREQUENCIES = np.arange(1.0, 90)


def solve(size, noise, seed, signal=1.0, scatter=0.0):
    """Flat gathers of a 30 Hz Ricker wavelet. The misses are less a parabola, which no stack can see."""
    random = np.random.default_rng(seed)
    shots = np.repeat(np.arange(SHOTS), len(STEPS))
    geophones = 2 * shots + np.tile(STEPS, SHOTS) + 12
    stations = np.array([shots, SHOTS + geophones])
    true = random.normal(0, size, stations.max() + 1)
    wavelet = (FREQUENCIES / 30) ** 2 * np.exp(-((FREQUENCIES / 30) ** 2))
    earth, hiss = (random.normal(size=(*shape, 89, 2)) @ [1, 1j] for shape in ((), (len(shots),)))
    late = true[stations].sum(axis=0) + random.normal(0, scatter, len(shots))
    spectra = signal * earth * np.exp(-2j * np.pi * FREQUENCIES * late[:, None])
    spectra = ((spectra + noise * hiss) * wavelet).astype(np.complex64)
    found = maximise_stack_power(spectra, FREQUENCIES, 2 * shots + geophones, stations, 1 / 30, 1 / 30, 8)
    misses = np.split(found.delays - true, [SHOTS])
    misses = [misses[0], misses[1][12:-12]]
    x = [np.arange(len(one)) for one in misses]
    flat = [one - np.polyval(np.polyfit(at, one, 2), at) for at, one in zip(x, misses, strict=True)]
    return found, np.concatenate(flat)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("size", [0.002, 0.007])
def test_statics_are_found_without_a_cycle_skip(size, seed):
    # At 7 ms a station, a third of the traces are off by over 0.3 of a period.
    found, misses = solve(size, 1.0, seed)
    assert np.abs(misses).max() < 1 / 30 / 4
    assert misses.std() < 0.25 * size
    assert found.after > found.before


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_not_aligned_into_reflections(seed):
    found, _ = solve(0.003, 1.0, seed, signal=0)
    assert np.mean(found.significance > SIGNIFICANT) < 0.05
    assert found.after == pytest.approx(1, abs=0.06)


def test_the_band_follows_the_signal_and_not_louder_noise():
    random = np.random.default_rng(0)

    def spectra(centre, count):
        return (random.normal(size=(count, 89, 2)) @ [1, 1j]) * np.exp(-(((FREQUENCIES - centre) / 8) ** 2))

    _, _, period = coherent_band((spectra(45, 1) + 3 * spectra(12, 12) for _ in range(40)), FREQUENCIES)
    assert 1 / period == pytest.approx(45, rel=0.1)


def test_shifts_that_belong_to_no_station_move_none():
    found, _ = solve(0.0, 0.5, 0, scatter=0.005)
    assert np.mean(found.delays != 0) < 0.1
