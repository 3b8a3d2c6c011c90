import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, dispersion_image, open_survey
from seisdeck.engine.core.edits import apply_edits
from seisdeck.engine.core.panels import Cursor
from seisdeck.engine.survey.edit_file import edits_bytes, edits_path, read_edits
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import column, said, write_survey
from support.coverage import assert_honest
from support.files import write_segy
from support.surface_waves import GROUNDS, curve_misses, run_ground, synthetic_survey, true_velocities

SOIL = GROUNDS["soil"]
OFFSETS, TIMES = 10 + 2.0 * np.arange(24), 0.001 * np.arange(1000)


def warnings(results):
    return [one["message"] for one in results.findings if one["level"] != "info"]


def waves(folder, *modes):
    """A record of waves given as (velocity against frequency, amplitude against frequency)."""
    hertz = np.fft.rfftfreq(2000, 0.001)[1:]
    spectra = sum(
        size(hertz) * np.exp(-2j * np.pi * hertz * (0.1 + OFFSETS[:, None] / speed(hertz)))
        for speed, size in modes
    )
    samples = np.fft.irfft(np.c_[np.zeros(24), spectra])
    samples += np.random.default_rng(0).normal(0, 0.02 * samples.std(), samples.shape)
    write_segy(folder / "shot.sgy", samples, b37=OFFSETS, b81=OFFSETS)
    return open_survey(write_survey(folder, "masw", 'files = ["shot.sgy"]', "dispersion")).run()


def band(hertz):
    return np.exp(-((np.log(hertz / 25) / 0.8) ** 2))


def fundamental(hertz):
    return 140 + 120 * np.exp(-hertz / 12)


def test_the_image_of_one_wave_is_the_array_response():
    samples, velocities = np.sin(2 * np.pi * 20 * (TIMES - OFFSETS[:, None] / 200)), np.arange(101.0, 400, 2)
    half = np.pi * 20 * 2 * (1 / velocities - 1 / 200)
    expected = np.abs(np.sin(24 * half) / (24 * np.sin(half)))
    assert dispersion_image(samples, -OFFSETS, 0.001, [20], velocities)[0] == pytest.approx(
        expected, abs=1e-5
    )
    with pytest.raises(SeisdeckError, match="Nyquist"):
        dispersion_image(samples, OFFSETS, 0.001, [600], velocities)


@pytest.mark.parametrize("name", GROUNDS)
def test_the_curve_is_the_fundamental_mode(tmp_path, name):
    ground = GROUNDS[name]
    results = run_ground(tmp_path, ground, snr=30)
    misses = np.abs(curve_misses(results, ground)[1])
    assert np.median(misses) < 0.005 and misses.max() < 0.04
    lengths, spacing = (
        column(results.tables["dispersion"], "wavelength", mode=0),
        ground.get("receiver_spacing", 2),
    )
    assert spacing < lengths.min() < lengths.max() / 3 < spacing * ground.get("channels", 24) / 3
    assert not warnings(results)


def test_the_errors_cover_the_truth(tmp_path):
    runs = [(ground, seed) for ground in (SOIL, GROUNDS["peat"]) for seed in range(4)]
    found = [curve_misses(run_ground(tmp_path, ground, snr=0.3, seed=seed), ground) for ground, seed in runs]
    _, misses, errors = np.concatenate(found, axis=1)
    # The errors have a floor for uneven ground, and this ground is flat.
    assert_honest(misses, errors, slack=0.16)


def test_a_louder_higher_mode_is_labelled_and_not_followed(tmp_path):
    def louder(hertz):
        return 1.4 * band(hertz) * np.clip((hertz - 25) / 8, 0, 1)

    rows = waves(tmp_path, (fundamental, band), (lambda hertz: 1.7 * fundamental(hertz), louder)).tables[
        "dispersion"
    ]
    for mode, factor in ((0, 1), (1, 1.7)):
        hertz = column(rows, "frequency", mode=mode)
        assert hertz.min() < 35 and hertz.max() > 50
        assert column(rows, "velocity", mode=mode) == pytest.approx(factor * fundamental(hertz), rel=0.03)


def test_the_air_wave_is_not_taken_for_stiff_ground(tmp_path):
    def stiff(hertz):
        return 4 * fundamental(hertz / 2)

    results = waves(
        tmp_path, (stiff, lambda hertz: band(hertz / 2)), (lambda hertz: 340, lambda hertz: band(hertz / 5))
    )
    assert column(results.tables["dispersion"], "velocity", mode=0).min() > 500
    assert "air wave" in said(results)


def test_a_curve_that_climbs_is_in_doubt(tmp_path):
    assert "mode is in doubt" in said(waves(tmp_path, (lambda hertz: 150 + hertz, band)))


@pytest.mark.parametrize("name", GROUNDS)
def test_noise_gives_a_finding_and_no_curve(tmp_path, name):
    results = run_ground(tmp_path, GROUNDS[name], "dispersion", "profile", snr=1e-9)
    assert not any(results.tables.values())
    assert "no coherent surface wave" in said(results)


def test_dead_and_reversed_channels_are_named_and_do_no_harm(tmp_path):
    results = run_ground(tmp_path, SOIL, shots=[-10], snr=30, dead_channels=[5, 6], reversed_channels=[2, 15])
    assert "channel 2, 15" in next(one for one in warnings(results) if "reversed" in one)
    assert "are dead" in said(results)
    _, misses, errors = np.abs(curve_misses(results, SOIL))
    assert np.median(misses) < 0.005 and (misses < 3 * errors).all()


def test_a_shot_inside_the_spread(tmp_path):
    results = run_ground(tmp_path, SOIL, shots=[16], snr=30)
    assert "shot inside the spread" in said(results)
    assert np.median(np.abs(curve_misses(results, SOIL)[1])) < 0.01


def test_too_few_channels(tmp_path):
    results = run_ground(tmp_path, SOIL, "dispersion", "profile", channels=4)
    assert "too few channels" in said(results)
    assert not results.tables["dispersion"]


def test_a_short_record_is_named_and_its_far_traces_left_out(tmp_path):
    results = run_ground(tmp_path, SOIL, length=0.4, shots=[-10], snr=30)
    assert "records are too short" in said(results)
    assert np.percentile(np.abs(curve_misses(results, SOIL)[1]), 90) < 0.03


def test_unknown_geometry_is_refused(tmp_path):
    write_segy(tmp_path / "shot.sgy", np.sin(np.arange(24)[:, None] + 100 * TIMES))
    with pytest.raises(SeisdeckError, match="geometry"):
        open_survey(write_survey(tmp_path, "masw", 'files = ["shot.sgy"]', "dispersion")).run()


def test_a_rolled_spread_gives_a_curve_at_each_position(tmp_path):
    rows = run_ground(tmp_path, SOIL, positions=2, last_vs=[180, 280, 400]).tables["dispersion"]
    for x, vs in ((23, SOIL["vs"]), (31, [180, 280, 400])):
        hertz = column(rows, "frequency", mode=0, x=x)
        assert column(rows, "velocity", mode=0, x=x) == pytest.approx(
            true_velocities(hertz, [4, 8], vs), rel=0.04
        )


def test_the_limits_bound_the_picks(tmp_path):
    rows = run_ground(tmp_path, SOIL, "dispersion frequency_max = 30\nwavelength_max = 15").tables[
        "dispersion"
    ]
    assert 28 < column(rows, "frequency").max() <= 30
    assert 13 < column(rows, "wavelength").max() <= 15
    with pytest.raises(SeisdeckError, match="not under"):
        run_ground(tmp_path, SOIL, "dispersion velocity_min = 300\nvelocity_max = 200")


def press(path, key, frequency, velocity):
    """A key on the image; then the fundamental's velocities by frequency, and which picks are manual."""
    panel = start_run(read_survey(path)).outcomes[-1].result.panels[0]
    index = int(np.abs(panel.build(0).positions - frequency).argmin())
    change = next(one for one in panel.actions if one.key == key).perform(Cursor(0, index, velocity))
    edits = apply_edits(read_edits(edits_path(path)), change.put, change.remove)
    edits_path(path).write_bytes(edits_bytes(edits))
    rows = [row for row in open_survey(path).run().tables["dispersion"] if row["mode"] == 0]
    return {row["frequency"]: row["velocity"] for row in rows}, [
        row["frequency"] for row in rows if row["manual"]
    ]


def test_the_keys_edit_the_curve(tmp_path):
    path, true = synthetic_survey(tmp_path, SOIL), true_velocities(np.array([20.0]), **SOIL)[0]
    picks, manual = press(path, "space", 20, 250)
    assert (picks[20], manual) == (250, [20])
    assert press(path, "s", 20, 1.08 * true)[0][20] == pytest.approx(true, rel=0.01)
    assert press(path, ".", 20, 0)[0][20] > true
    assert 20 not in press(path, "d", 20, 0)[0]
    picks, manual = press(path, "R", 20, 0)
    assert (picks[20], manual) == (pytest.approx(true, rel=0.01), [])
    assert max(press(path, "x", 50, 0)[0]) < 50
    picks, manual = press(path, "c", 20, true)
    assert max(picks) > 55 and len(manual) > 30


def test_leakage_below_the_band_is_no_fundamental(tmp_path):
    rock = {"vs": [160, 900], "thicknesses": [5]}
    assert np.median(np.abs(curve_misses(run_ground(tmp_path, rock, snr=1e4), rock)[1])) < 0.005


def test_a_band_below_what_a_short_record_holds_gives_no_curve(tmp_path):
    results = run_ground(tmp_path, SOIL, "dispersion frequency_max = 3", length=0.05)
    assert "no coherent surface wave" in said(results)
