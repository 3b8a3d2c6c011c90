import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, bandpass, open_survey
from support import relative_rms, said, samples_of, write_survey
from support.files import write_segy

TIMES = 0.002 * np.arange(2000)
MIDDLE = slice(600, 1400)


def tone(frequency, delay=0.0):
    return np.sin(2 * np.pi * frequency * (TIMES - delay))


def process(folder, samples, *stages, **words):
    write_segy(folder / "in.sgy", np.atleast_2d(samples), 0.002, **words)
    return open_survey(write_survey(folder, "reflection", 'files = ["in.sgy"]', *stages)).run()


@pytest.mark.parametrize(("frequency", "gain"), [(3, 0), (10, 0.5), (25, 1), (60, 0.5), (160, 0)])
def test_the_bandpass_is_zero_phase_and_6_db_down_at_its_corners(frequency, gain):
    np.testing.assert_allclose(
        bandpass(tone(frequency), 0.002, 10, 60)[MIDDLE], gain * tone(frequency)[MIDDLE], atol=0.01
    )


def test_minimum_phase_puts_nothing_before_an_onset():
    filtered = bandpass(np.eye(1, 400, 200), 0.002, 10, 60, causal=True)[0]
    assert not filtered[:200].any() and filtered[200:].any()


def test_a_corner_past_nyquist_is_refused(tmp_path):
    with pytest.raises(
        SeisdeckError, match=r"written.toml, \[\[stage\]\] 1 \(bandpass\): 300 Hz .*Nyquist frequency, 250 Hz"
    ):
        process(tmp_path, tone(20), "bandpass high = 300")


def test_the_notch_finds_the_hum(tmp_path):
    results = process(tmp_path, tone(20) + tone(60) + tone(120), "notch harmonics = 2")
    assert relative_rms(samples_of(results)[0, MIDDLE], tone(20)[MIDDLE]) < 0.02
    assert "60 Hz" in said(results)


def test_gains(tmp_path):
    decaying = tone(25) * np.exp(-TIMES)
    assert samples_of(process(tmp_path, decaying, "gain window = 0.2"))[0, MIDDLE].std() == pytest.approx(
        1, abs=0.02
    )
    assert (
        relative_rms(samples_of(process(tmp_path, decaying, 'gain method = "power"'))[0], decaying * TIMES**2)
        < 1e-6
    )
    assert samples_of(process(tmp_path, [tone(25), 9 * tone(25)], 'gain method = "balance"')).std(
        axis=1
    ) == pytest.approx([1, 1])


def test_statics_shift_by_fractions_of_a_sample_and_to_a_datum(tmp_path):
    stage = "static shift = 0.0007\nchannels = [2]\nshifts = [0.01]\ndatum = 100\nvelocity = 2000"
    shifted = samples_of(process(tmp_path, [tone(30)] * 2, stage, b41=104, b45=106))
    np.testing.assert_allclose(
        shifted[:, MIDDLE], [tone(30, -0.0043)[MIDDLE], tone(30, 0.0057)[MIDDLE]], atol=0.005
    )


def test_channels_are_killed_and_reversed(tmp_path):
    edited = samples_of(process(tmp_path, [tone(30)] * 3, "edit kill = [1]\nreverse = [3]"))
    np.testing.assert_allclose(edited, np.outer([0, 1, -1], tone(30)), atol=1e-6)


def test_the_mute_follows_offset(tmp_path):
    muted = samples_of(
        process(
            tmp_path, [2 + tone(30)] * 3, "mute offsets = [0, 1000]\ntimes = [0.1, 1.1]", b37=[0, -500, 1000]
        )
    )
    assert (muted != 0).argmax(axis=1).tolist() == [50, 300, 550]


def test_fk_removes_slow_events_and_warns_of_aliasing(tmp_path):
    def event(t0, velocity):
        squares = (np.pi * 15 * (TIMES - t0 - offsets[:, None] / velocity)) ** 2
        return (1 - 2 * squares) * np.exp(-np.minimum(squares, 50))

    offsets = 4.0 * np.arange(96)
    filtered = samples_of(
        process(tmp_path, event(1, 8000) + event(0.6, 400), "fk velocity = 900", b37=offsets)
    )
    assert relative_rms(filtered[20:-20], event(1, 8000)[20:-20]) < 0.1
    assert "aliasing" in said(process(tmp_path, event(1, 8000), "fk velocity = 900", b37=10 * offsets))


def test_shaping_turns_a_minimum_phase_wavelet_into_the_one_asked_for(tmp_path):
    ages = np.maximum(TIMES - 1, 0)
    shaped = samples_of(
        process(
            tmp_path,
            np.exp(-60 * ages) * np.sin(2 * np.pi * 20 * ages),
            "decon length = 0.2\nshape_to = 25\nprewhitening = 1e-5",
        )
    )[0]
    ages = TIMES - 1.002
    wanted = np.sin(2 * np.pi * 25 * ages) * np.cos(np.pi * ages / 0.08) * (ages >= 0) * (ages <= 0.04)
    assert np.corrcoef(shaped, wanted)[0, 1] > 0.99
