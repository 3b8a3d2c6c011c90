"""Geometry, faults and pick files, on records of 500 over 2000 m/s at 5 m."""

import re

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey, pick_first_breaks
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.pick_files import read_picks
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import column, new_survey, run_new, said, sine_wavelet
from support.files import seg2_bytes, write_segy

X = 3.0 * np.arange(24)
INTERCEPT = 10 * np.sqrt(1 / 500**2 - 1 / 2000**2)


def true_times(distances):
    return np.minimum(distances / 500, INTERCEPT + distances / 2000)


def shoot(folder, name, source, located=lambda row: f"{X[row]}", late=0.0, flipped=(), more=(), receivers=X):
    samples = sine_wavelet(0.0005 * np.arange(400) - late - true_times(np.abs(receivers - source))[:, None])
    samples[list(flipped)] *= -1

    def strings(row):
        return [
            "SAMPLE_INTERVAL 0.0005",
            f"SOURCE_LOCATION {source}",
            f"RECEIVER_LOCATION {located(row)}",
            *(text.format(row + 1) for text in more),
        ]

    (folder / name).write_bytes(seg2_bytes(samples, trace_strings=strings))
    return folder / name


def assert_true_model(results):
    assert column(results.tables["layers"], "velocity") == pytest.approx([500, 2000], rel=0.01)
    assert column(results.tables["depths"], "depth") == pytest.approx(5, rel=0.01)


def test_split_and_off_end_shots_with_a_repeat(tmp_path):
    results = run_new(
        tmp_path,
        "refraction",
        *(shoot(tmp_path, f"{name}.dat", x) for name, x in enumerate([-20, -1.5, -1.5, 34.5, 70.5])),
    )
    assert_true_model(results)
    assert "are stacked" in said(results)
    assert len(results.tables["picks"]) == 4 * 24


@pytest.mark.parametrize(
    ("located", "more", "cause"),
    [
        (lambda row: "0 0 0", (), "all zero"),
        (lambda row: f"5.6417{row:02} 50.5978{row:02} 238", (), "degrees"),
        (str, ["RECEIVER_STATION_NUMBER {}"], "station numbers"),
    ],
)
def test_headers_that_are_no_distances_are_refused_and_a_spacing_serves(tmp_path, located, more, cause):
    files = [
        shoot(tmp_path, "a.dat", -1.5, located, more=more),
        shoot(tmp_path, "b.dat", 76.5, located, more=more, receivers=X + 6),
    ]
    with pytest.raises(SeisdeckError, match=f"{cause}.*geometry"):
        run_new(tmp_path, "refraction", *files)
    assert_true_model(
        run_new(
            tmp_path,
            "refraction",
            *files,
            data__receiver_spacing=3,
            data__roll=6,
            data__source_positions=[-1.5, 76.5],
        )
    )


def test_a_reversed_channel_is_flagged_and_still_picked(tmp_path):
    results = run_new(tmp_path, "refraction", shoot(tmp_path, "a.dat", -1.5, flipped=[14]))
    assert "channel 15 looks reversed" in said(results)
    assert column(results.tables["picks"], "time") == pytest.approx(true_times(X + 1.5), abs=2e-4)
    assert_true_model(results)


@pytest.mark.parametrize("fault", ["50 Hz mains hum", "60 Hz mains hum", "cross-talk"])
def test_electrical_pick_up_is_reported_and_does_not_move_the_picks(tmp_path, fault):
    times, chance = 0.0005 * np.arange(1000), np.random.default_rng(1)
    samples = sine_wavelet(times - true_times(X + 6)[:, None]) + chance.normal(0, 0.01, (24, 1000))
    if fault == "cross-talk":
        samples += chance.normal(0, 3, (24, 1)) * np.exp(-times / 0.0005)
    else:
        samples += 0.5 * np.sin(2 * np.pi * (int(fault[:2]) + 0.05) * times + chance.uniform(0, 6, (24, 1)))
    write_segy(tmp_path / "a.sgy", samples, 0.0005, b73=0, b81=X + 6)
    results = run_new(tmp_path, "refraction", tmp_path / "a.sgy")
    assert fault in said(results)
    assert column(results.tables["picks"], "time") == pytest.approx(true_times(X + 6), abs=5e-4)
    assert column(results.tables["layers"], "velocity") == pytest.approx([500, 2000], rel=0.03)


def test_topography_tilts_the_model(tmp_path):
    (tmp_path / "ground.txt").write_text("-10 100.2\n90 98.2\n")
    tables = run_new(
        tmp_path,
        "refraction",
        shoot(tmp_path, "a.dat", -1.5),
        shoot(tmp_path, "b.dat", 70.5),
        data__topography="ground.txt",
    ).tables
    assert column(tables["layers"], "dip") == pytest.approx(np.degrees(np.arctan(0.02)), abs=0.1)
    assert column(tables["depths"], "elevation") == pytest.approx([95.03, 93.59], abs=0.06)


def test_manual_picks_survive_filters_and_follow_the_trigger(tmp_path):
    survey = new_survey(tmp_path, "refraction", shoot(tmp_path, "a.dat", -1.5))
    survey.with_suffix(".edits.csv").write_text(
        "action,file,channel,item,time,value\npick,a.dat,5,,0.0333,\npick,a.dat,6,,,\npick,gone.dat,1,,0.1,\n"
    )
    results = open_survey(survey, {"bandpass.high": 200, "data.triggers": [0.001]}).run()
    assert column(results.tables["picks"], "time", channel=5) == pytest.approx([0.0343])
    assert len(column(results.tables["picks"], "time", channel=6)) == 0
    assert "gone.dat channel 1, which is not in the survey" in said(results)


@pytest.mark.parametrize("suffix", [".sgt", ".vs", ".csv"])
def test_pick_files_round_trip_and_make_a_survey_alone(tmp_path, suffix):
    files = [shoot(tmp_path, "a.dat", 0), shoot(tmp_path, "b.dat", 69)]
    run, path = (
        start_run(read_survey(new_survey(tmp_path, "refraction", *files))),
        tmp_path / f"picks{suffix}",
    )
    run.export(path)
    for results in (
        run_new(tmp_path, "refraction", path),
        run_new(tmp_path, "refraction", *files, pick__file=path.name, pick__automatic=False),
    ):
        # The geophones at the shots are picked at 0, which in a file is no pick.
        written = [row for row in run.tables["picks"].rows if row["time"] > 1e-9]
        assert len(written) >= 46
        for name in ("source_x", "receiver_x", "time"):
            assert column(results.tables["picks"], name) == pytest.approx(column(written, name), abs=1e-8)
        assert_true_model(results)
    if suffix == ".sgt":
        lines = path.read_text().splitlines()
        assert (lines[0].split()[0], lines[1], lines[2], lines[27], lines[29].split()[:2]) == (
            "24",
            "#x y",
            "0 0",
            "#s g t err",
            ["1", "2"],
        )


def test_sgt_headings_set_the_column_order(tmp_path):
    (tmp_path / "p.sgt").write_text(
        "2 # points\n# x z\n0 7\n10 8\n2\n# g valid t s\n2 1 0.02 1\n1 0 0.03 2\n"
    )
    picks = read_picks(tmp_path / "p.sgt", Units())[0]
    line = picks.geometry
    assert np.array([line.source_x, line.receiver_x, picks.times, line.receiver.z]).ravel().tolist() == [
        0,
        10,
        0.02,
        8,
    ]


def test_a_wavelet_that_broadens_with_distance_hardly_slows_the_refractor(tmp_path):
    """1200 over 3500 m/s at 40 m, where the two end shots' head waves only just overlap."""
    chance, receivers = np.random.default_rng(0), 10.0 * np.arange(24)
    for source in (-5, 115, 235):
        distances = np.abs(receivers - source)[:, None]
        times = np.minimum(distances / 1200, 80 * np.sqrt(1 / 1200**2 - 1 / 3500**2) + distances / 3500)
        ages = np.maximum(0.00025 * np.arange(1200) - times, 0) * 70 / (1 + distances / 150)
        samples = ages * np.exp(-2 * ages) * np.sin(2 * np.pi * ages) * (230 / distances) ** 1.5
        samples += chance.normal(0, 0.012, ages.shape)
        write_segy(tmp_path / f"{source}.sgy", samples, 0.00025, b73=source, b81=receivers)
    layers = run_new(tmp_path, "refraction", tmp_path / "*.sgy").tables["layers"]
    assert column(layers, "velocity") == pytest.approx([1200, 3500], rel=0.03)


def test_first_breaks_forty_periods_into_a_record():
    distances = 50.0 * np.arange(1, 24)
    times = np.minimum(distances / 800, 0.15 + distances / 3500)
    ages = np.maximum(0.0005 * np.arange(3000) - times[:, None], 0) * 90
    samples = np.sin(2 * np.pi * ages) * np.exp(-ages) + np.random.default_rng(0).normal(0, 0.02, ages.shape)
    assert pick_first_breaks(samples, distances, 0.0005).times == pytest.approx(times, abs=5e-4)


def test_a_head_wave_that_the_picks_skip_is_warned_of_until_they_are_led_to_it(tmp_path):
    """400 over 1600 m/s. The head wave is far weaker, and leads on too few traces to be taken."""
    receivers = 2.0 * np.arange(1, 13)
    direct, head = receivers / 400, 0.028 + receivers / 1600

    def wave(onsets, hertz):
        ages = np.maximum(0.00025 * np.arange(800) - onsets[:, None], 0) * hertz
        return np.sin(2 * np.pi * ages) * np.exp(-ages)

    samples = wave(np.minimum(direct, head), 70) + 10 * wave(direct, 42)
    samples += np.random.default_rng(0).normal(0, 0.12, samples.shape)
    write_segy(tmp_path / "shot.sgy", samples, 0.00025, b73=0, b81=receivers)
    results = run_new(tmp_path, "refraction", tmp_path / "shot.sgy")
    assert results.tables["picks"][-1]["time"] == pytest.approx(direct[-1], abs=0.002)
    (lead,) = re.findall(
        r"weaker arrival ahead of its far picks, by about (\d+) ms on channel 12", said(results)
    )
    assert int(lead) == pytest.approx(1000 * (direct - head)[-1], abs=4)
    (tmp_path / "own.csv").write_text(f"source_x,receiver_x,time\n0,24,{head[-1]}\n")
    mended = open_survey(
        new_survey(tmp_path, "refraction", tmp_path / "shot.sgy", pick__file="own.csv")
    ).run()
    assert "weaker arrival" not in said(mended)
    anchors = np.where(np.isin(receivers, (18, 24)), head, np.nan)
    led = pick_first_breaks(samples, receivers, 0.00025, anchors=anchors)
    assert led.times == pytest.approx(np.minimum(direct, head), abs=0.002) and np.isnan(led.leads).all()


def test_open_channels_beside_a_shot_give_no_branch_however_well_their_pick_up_lines_up(tmp_path):
    offsets = 3.0 * np.arange(-7.5, 16)
    times = np.abs(offsets) / 500
    samples = sine_wavelet(0.001 * np.arange(256) - times[:, None])
    samples += np.random.default_rng(0).normal(0, np.where(offsets > 0, 0.01, 0.6)[:, None], samples.shape)
    for gain, sides in ((1, {"forward", "reverse"}), (1e-4, {"forward"})):
        scaled = samples * np.where(offsets > 0, 1, gain)[:, None]
        write_segy(tmp_path / "shot.sgy", scaled, 0.001, b73=45, b81=2 * offsets + 45)
        (tmp_path / str(gain)).mkdir()
        branches = run_new(tmp_path / str(gain), "refraction", tmp_path / "shot.sgy").tables["branches"]
        assert {row["side"] for row in branches} == sides
