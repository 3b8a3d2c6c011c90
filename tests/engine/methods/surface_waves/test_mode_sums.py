import numpy as np
import pytest

from seisdeck.engine import read_traces
from seisdeck.engine.methods.surface_waves.rayleigh import Ground
from seisdeck.engine.methods.surface_waves.records import rayleigh_modes, shot_records, with_noise
from support import DATA, needs_field_data, read_csv

MODEL_3 = Ground(
    *map(np.array, ([0.0, 2, 6, 14], [80.0, 180, 120, 360], [360.0, 1000, 1400, 1400], [1800.0] * 4))
)
# Poisson's ratio 1/4, whose Rayleigh velocity has a closed form.
UNIFORM = Ground(np.zeros(1), np.array([200.0]), np.array([200 * np.sqrt(3)]), np.array([2000.0]))
RAYLEIGH = 200 * np.sqrt(2 - 2 / np.sqrt(3))


@pytest.mark.parametrize("cuts", [0, 2])
def test_a_half_space_is_excited_as_lamb_found(cuts):
    ground = Ground(3.0 * np.arange(cuts + 1), *(np.repeat(one, cuts + 1) for one in UNIFORM[1:]))
    frequencies = np.array([5.0, 20.0, 200.0])
    (mode,) = rayleigh_modes(ground, frequencies, 3)

    # Lamb's pole, with wavenumbers in units of the shear wave's.
    def rayleigh_function(k):
        return (2 * k**2 - 1) ** 2 - 4 * k**2 * np.sqrt((k**2 - 1 / 3) * (k**2 - 1))

    pole = 200 / RAYLEIGH
    residue = -np.sqrt(pole**2 - 1 / 3) * 1e-7 / rayleigh_function(pole + 1e-7)
    expected = residue * (2 * np.pi * frequencies / RAYLEIGH) / (2 * 2000 * 200**2)
    assert mode.amplitudes / expected == pytest.approx(1, rel=1e-3)
    assert mode.group_velocities == pytest.approx(RAYLEIGH, rel=1e-3)


@needs_field_data
def test_modes_are_the_published_ones_and_groups_follow_their_slope():
    rows = read_csv(DATA / "surface-waves" / "model-3-curves.csv")
    modes = rayleigh_modes(MODEL_3, np.geomspace(2.0, 70, 400), 4)
    for number, mode in enumerate(modes):
        frequencies, velocities = np.array(
            [(float(row["frequency"]), float(row["velocity"])) for row in rows if int(row["mode"]) == number]
        ).T
        found = np.interp(frequencies, mode.frequencies, mode.velocities, np.nan, np.nan)
        assert np.nanmax(np.abs(found / velocities - 1)) < 0.01
        slowness = np.gradient(mode.frequencies / mode.velocities, mode.frequencies)
        assert np.median(np.abs(mode.group_velocities * slowness - 1)) < 0.001


@needs_field_data
def test_the_wavefield_is_that_of_a_full_simulation_where_higher_modes_dominate():
    def across_spread(samples):
        spectra = np.fft.rfft(samples)[:, 2 * 10 : 2 * 45]
        return spectra / np.linalg.norm(spectra, axis=0)

    simulated = across_spread(next(read_traces(DATA / "surface-waves" / "model-3.su")).samples)

    def likeness(modes):
        ours = shot_records(MODEL_3, 10 + 2.0 * np.arange(24), 0.001, 2000, damping=0, modes=modes)
        return np.abs((across_spread(ours) * simulated.conj()).sum(axis=0))

    assert likeness(8).mean() > 0.95
    assert likeness(8)[:10].mean() > 0.85 > 0.5 > likeness(1)[:10].mean()


def test_waves_spread_in_circles_and_are_damped():
    spectra = np.fft.rfft(shot_records(UNIFORM, np.array([-50.0, 100.0]), 0.002, 1000, damping=0.03))
    frequencies = np.array([15, 25, 40])
    near, far = spectra[:, 2 * frequencies]
    expected = np.sqrt(0.5) * np.exp(-(0.03 + 1j) * 2 * np.pi * frequencies * 50 / RAYLEIGH)
    assert far / near == pytest.approx(expected, rel=0.01)


def test_a_short_record_is_cut_and_does_not_wrap_round():
    short, long = (shot_records(MODEL_3, np.array([80.0]), 0.002, count) for count in (150, 1500))
    assert np.abs(short - long[:, :150]).max() < 0.03 * np.abs(long).max()


def test_noise_has_the_power_asked_for():
    records = np.array([[1.0], [2.0], [30.0]]) * np.ones(4000)
    noise = with_noise(records, 16, np.random.default_rng(1)) - records
    assert noise.std(axis=1) == pytest.approx(0.5, rel=0.05)
