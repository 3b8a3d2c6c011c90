import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from support import said, samples_of, write_survey


def made(folder, **settings):
    path = write_survey(folder, "masw", "", "synthetic dt = 0.002\nmodes = 1")
    return open_survey(path, {f"synthetic.{key}": value for key, value in settings.items()}).run()


def test_a_rolling_spread_moves_over_changing_ground(tmp_path):
    results = made(tmp_path, vs=[200], thicknesses=[], last_vs=[300], positions=3, roll=6, shots=[-20])
    for number, (gather, vs) in enumerate(zip(results.gathers(), (200, 250, 300), strict=True)):
        assert gather.headers["source_x"][0] == -20 + 6 * number
        assert gather.headers["receiver_x"][-1] == 46 + 6 * number
        phases = np.unwrap(np.angle(np.fft.rfft(gather.samples)[:, 25]))
        # Where Vp is twice Vs, Rayleigh waves travel at 0.9325 Vs.
        assert 2 * np.pi * 25 * 46 / (phases[0] - phases[-1]) == pytest.approx(0.9325 * vs, rel=0.003)


def test_faults_are_planted_in_a_split_spread(tmp_path):
    results = made(tmp_path, shots=[4], channels=5, dead_channels=[2], reversed_channels=[5])
    samples = samples_of(results)
    assert np.isfinite(samples).all() and samples[0].any()
    assert samples[4] == pytest.approx(-samples[0])
    assert "channel 2 is dead" in said(results)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"thicknesses": [3]}, "need 2 thicknesses"),
        ({"last_vs": [100]}, "last_vs has 1"),
        ({"vs": [500, 250, 400]}, "faster than the half-space"),
        ({"vp": [160, 500, 800]}, "vp is less"),
        ({"high": 300}, "dt is too long"),
        ({"dead_channels": [25]}, "no channel 25"),
    ],
)
def test_impossible_settings_are_named(tmp_path, settings, message):
    with pytest.raises(SeisdeckError, match=message):
        made(tmp_path, **settings)
