"""A well made here: P at 2400 m/s and S at 1100 m/s, straight down, and every kind of echo from 520 m."""

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.methods.borehole.dip_filter import flat_part
from seisdeck.engine.methods.borehole.ellipses import ellipse_of
from seisdeck.engine.methods.borehole.polarisation import angle_errors, interpolated_angles, polarisation_of
from support import column, said, samples_of, write_survey
from support.files import write_segy
from support.wells import causal, direction, zero_phase

DEPTHS, SAMPLES = 200.0 + 10 * np.arange(24), np.arange(900)
SPEEDS, REFLECTOR, THETAS = {"P": 2400, "S": 1100}, 520, (150 + 4.0 * np.arange(24) + 180) % 360 - 180


def survey(folder, *stages, modes=(), dead=None, edits=""):
    def wave(kind, seconds, theta):
        return np.outer(direction(15 if kind == "P" else 105, theta), zero_phase(SAMPLES - 1000 * seconds))

    records = np.array(
        [
            sum(wave(kind, depth / speed, theta) for kind, speed in SPEEDS.items())
            + sum(
                0.2 * wave(up, REFLECTOR / SPEEDS[down] + (REFLECTOR - depth) / SPEEDS[up], theta)
                for down, up in modes
            )
            for depth, theta in zip(DEPTHS, THETAS, strict=True)
        ]
    ) + np.random.default_rng(0).normal(0, 0.003, (24, 3, 900))
    records[[] if dead is None else dead] = 0
    write_segy(
        folder / "w.sgy", records.reshape(72, -1), b41=-np.repeat(DEPTHS, 3), b29=np.tile([12, 14, 13], 24)
    )
    (folder / "written.edits.csv").write_text(f"action,file,channel,item,time,value\n{edits}")
    return open_survey(write_survey(folder, "vsp", 'files = ["w.sgy"]', "pick", *stages)).run()


@pytest.mark.parametrize(("mode", "method"), [("PP", "tx"), ("SS", "median"), ("PS", "tx"), ("SP", "median")])
def test_each_mode_finds_its_reflector(tmp_path, mode, method):
    results = survey(tmp_path, "rotate", f'reflectors modes=["{mode}"]\nmethod="{method}"', modes=[mode])
    assert column(results.tables["events"], "depth") == pytest.approx([REFLECTOR], abs=4)


def test_marked_events(tmp_path):
    early, late = (REFLECTOR / 1100 + (REFLECTOR - depth) / 2400 for depth in (400, 250))
    edits = (
        f"event,,,SP reflection/a,{early},400\nevent,,,line 1/a,{early},400\nevent,,,line 1/b,{late},250\n"
    )
    lines = f"lines={{A=[300, {250 / 2400 + 50 / 1100}, 410, {250 / 2400 + 160 / 1100}]}}"
    tables = survey(tmp_path, f"reflectors {lines}", edits=edits).tables
    assert column(tables["events"], "depth", marked=True) == pytest.approx([REFLECTOR], abs=3)
    assert [(row["direction"], row["wave"]) for row in tables["apparent"]] == [("down", "S"), ("up", "P")]
    assert column(tables["apparent"], "velocity") == pytest.approx([1100, 2400])
    assert tables["apparent"][0]["origin"] == pytest.approx(250, abs=2)


def test_the_dip_filter_halves_its_slope_at_its_frequency():
    for slope, gain in ((0, 1), (2, 0.5), (-2, 0.5), (6, 0.013)):
        section = np.sin(2 * np.pi * (np.arange(800) - slope * np.arange(61)[:, None]) / 40)
        assert flat_part(section, 2, 40)[30, 300:500] == pytest.approx(gain * section[30, 300:500], abs=0.01)


def test_flattening_on_shear_is_exported(tmp_path):
    results = survey(tmp_path, "rotate", "velocity", 'flatten wave="S"\ntime=0.3', "reflectors")
    assert "dropped" not in said(results) and "needs picks" in said(results)
    traces = samples_of(results)
    assert np.abs(traces[24:48]).argmax(axis=1).tolist() == [300] * 24


@pytest.mark.parametrize(
    ("setting", "edits"), [("windows={3=[0.18, 0.22]}", ""), ("", "window,,,P/220,0.18,0.04")]
)
def test_one_level_has_its_own_window(tmp_path, setting, edits):
    # The window is on the shear wave, whose axis is 75 degrees from the vertical.
    phis = column(survey(tmp_path, f"rotate {setting}", edits=edits).tables["rotation"], "phi")
    assert phis == pytest.approx(np.where(np.arange(24) == 2, 75, 15), abs=1)


def test_a_dead_level_is_interpolated_across_the_seam_and_marked(tmp_path):
    results = survey(tmp_path, "rotate interpolate=true", dead=8)
    row = results.tables["rotation"][8]
    assert (row["theta"], row["flag"], row["rectilinearity"]) == (
        pytest.approx(-178, abs=1),
        "interpolated",
        None,
    )
    assert "level 9 are interpolated" in said(results)
    assert interpolated_angles(np.arange(200), np.random.default_rng(0).uniform(-180, 180, 200))[1] > 80


def test_the_shear_rotation_and_the_summary_of_unsplit_waves(tmp_path):
    stages = "synthetic levels=8\ndelay=0\ndead_level=0", "pick", "rotate", "motion"
    tables = open_survey(write_survey(tmp_path, "vsp", "", *stages)).run().tables
    # In the top layer both rays are straight.
    straight = np.degrees(np.arctan2(100, 400 + 20 * np.arange(8)))
    assert column(tables["shear_rotation"], "phi") == pytest.approx(straight, abs=0.5)
    assert column(tables["shear_rotation"], "rectilinearity").min() > 0.99
    assert {(row["SV"], row["SH"]) for row in tables["motion_summary"]} == {("SV linear", "SH linear")}


def test_an_ellipse():
    phases = 2 * np.pi * np.arange(40) / 20
    found = ellipse_of(
        np.outer(direction(90, 40), np.sin(phases)) + np.outer(direction(90, 130), 0.5 * np.cos(phases))
    )
    assert found == pytest.approx((40, 0.5, 0)) and found.words == "oblique ellipse"


@pytest.mark.parametrize("period", [12, 24, 120])
def test_errors_of_the_angles_in_white_noise(period):
    random, scores = np.random.default_rng(period), []
    clean = np.outer(
        direction(35, 60), zero_phase(np.arange(-0.75 * period, 0.75 * period + 1) * 24 / period)
    )
    for _ in range(300):
        window = clean + random.normal(0, 0.05, clean.shape)
        scores.append((np.array(polarisation_of(window)[:2]) - [35, 60]) / angle_errors(window, 6))
    assert np.mean(np.abs(scores) < 1) == pytest.approx(0.68, abs=0.07)
    assert np.mean(np.abs(scores) < 2) == pytest.approx(0.95, abs=0.04)


def test_each_offset_is_rotated_by_its_own_p_wave(tmp_path):
    for name, offset, turn in (("near", 60, 0), ("far", 400, 70)):
        records = [
            np.outer(
                direction(np.degrees(np.arctan2(offset, depth)), theta + turn),
                causal(SAMPLES - np.hypot(offset, depth) / 2.4),
            )
            for depth, theta in zip(DEPTHS, THETAS, strict=True)
        ] + np.random.default_rng(0).normal(0, 0.003, (24, 3, 900))
        write_segy(
            tmp_path / f"{name}.sgy",
            records.reshape(72, -1),
            b41=-np.repeat(DEPTHS, 3),
            b29=np.tile([12, 14, 13], 24),
        )
    data = 'files=["near.sgy", "far.sgy"]\nsources=["near", "far"]\nsource_offsets={near=60, far=400}'
    results = open_survey(write_survey(tmp_path, "vsp", data, "pick", "rotate")).run()
    assert column(results.tables["rotation"], "phi", wave="far") == pytest.approx(
        np.degrees(np.arctan2(400, DEPTHS)), abs=1
    )
    peaks = np.abs(samples_of(results)).max(axis=1).reshape(2, 3, 24)
    assert peaks[:, 0].min() > 0.9 and peaks[:, 1:].max() < 0.03
