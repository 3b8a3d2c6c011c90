"""A straight hole that slants 30° toward the north-east, in ground of 2500 m/s: all is in closed form."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from seisdeck.engine import SeisdeckError, open_survey
from support import column, new_survey, run_new, said
from support.files import write_segy
from support.wells import zero_phase

MEASURED = 300.0 + 25 * np.arange(24)
HOLE = np.array([np.sqrt(1 / 8), np.sqrt(1 / 8), np.sqrt(3 / 4)])  # north, east, down
TOOL = MEASURED[:, None] * HOLE - [0, 0, 12]
SOURCE = np.array([0, -250, 4.0])
TIMES = np.linalg.norm(TOOL - SOURCE, axis=1) / 2500
REFLECTOR = 1000.0
SITE = {
    "data__deviation": "hole.csv",
    "data__reference_height": 12,
    "data__source_depth": 4,
    "data__source_offset": 250,
    "data__source_azimuth": 270,
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "hole.csv").write_text("MD,INC,AZI\n0,30,45\n900,30,45\n")
    return tmp_path


def run_table(folder, heading="MD,P", columns=(MEASURED, TIMES), **settings):
    np.savetxt(folder / "times.csv", np.transpose(columns), "%.7f", ",", header=heading, comments="")
    return run_new(folder, "vsp", folder / "times.csv", **settings)


def warnings(results):
    return [one["message"] for one in results.findings if one["level"] == "warning"]


def write_records(folder, gimballed=False, depths=TOOL[:, 2], placed=True):
    """P, a reflection, and an SH wave from a tool that spins. Samples are 1 ms."""
    clock, traces = np.arange(1000), []
    for level, spin in enumerate(np.random.default_rng(1).uniform(0, 6, len(TOOL))):
        ray, mirrored = TOOL[level] - SOURCE, TOOL[level] - SOURCE * [1, 1, -1] - [0, 0, 2 * REFLECTOR]
        across = np.cross([0, 0, 1], ray)
        motion = sum(
            size * np.outer(way / np.linalg.norm(way), zero_phase(clock - np.linalg.norm(path) / speed))
            for size, way, path, speed in (
                (1, ray, ray, 2.5),
                (0.3, mirrored, mirrored, 2.5),
                (0.2, across, ray, 1.4),
            )
        )
        tilt = Rotation.identity() if gimballed else Rotation.align_vectors([HOLE], [[0, 0, 1]])[0]
        traces += list(((tilt * Rotation.from_rotvec([0, 0, spin])).as_matrix().T @ motion)[[2, 0, 1]])
    words = {"b41": -100 * np.repeat(depths, 3), "b69": -100, "b29": np.tile([12, 14, 13], len(TOOL))}
    if placed:
        east, north = 100 * np.repeat(TOOL[:, 1::-1], 3, axis=0).T
        words |= {
            "b49": 400,
            "b71": -100,
            "b73": 5e7 - 25000,
            "b77": 6e8,
            "b81": 5e7 + east,
            "b85": 6e8 + north,
        }
    noise = np.random.default_rng(2).normal(0, 1e-3, np.shape(traces))
    return write_segy(folder / "well.sgy", traces + noise, **words)


@pytest.mark.parametrize(
    ("heading", "depths"),
    [("MD", MEASURED), ("Depth", MEASURED), ("TVD", TOOL[:, 2] + 12), ("TVDSS", TOOL[:, 2])],
)
def test_each_kind_of_depth_is_converted_once(folder, heading, depths):
    results = run_table(folder, f"{heading},P", (depths, TIMES), **SITE)
    assert column(results.tables["picks"], "depth") == pytest.approx(TOOL[:, 2], abs=1e-3)
    assert column(results.tables["picks"], "measured_depth") == pytest.approx(MEASURED, abs=1e-3)
    assert column(results.tables["average"], "vertical_time") == pytest.approx(TOOL[:, 2] / 2500, abs=1e-5)
    assert not warnings(results)


def test_times_that_are_vertical_already_are_left_alone(folder):
    results = run_table(folder, "MD,Vertical time", (MEASURED, TOOL[:, 2] / 2500), **SITE)
    assert column(results.tables["average"], "velocity") == pytest.approx(2500, rel=1e-4)


@pytest.mark.parametrize(
    ("left_out", "words"),
    [
        ("deviation", "the well is taken as vertical"),
        ("source_azimuth", "direction is not given"),
        ("source_offset", "from a source at the well head"),
    ],
)
def test_a_missing_setting_is_warned_of(folder, left_out, words):
    settings = {key: value for key, value in SITE.items() if key != f"data__{left_out}"}
    assert words in " ".join(warnings(run_table(folder, **settings)))


def test_a_table_with_both_depths_gives_away_a_wrong_reference_height(folder):
    results = run_table(
        folder, "MD,TVDSS,P", (MEASURED, TOOL[:, 2], TIMES), **SITE | {"data__reference_height": 0}
    )
    assert "data.reference_height = 12" in " ".join(warnings(results))


def test_near_and_far_columns_each_have_their_offset(folder):
    times = [np.hypot(MEASURED, offset) / 2500 for offset in (40, 700)]
    offsets = {"data__source_offsets": {"near": 40, "far": 700}}
    results = run_table(folder, "depth,near,far", (MEASURED, *times), **offsets)
    assert column(results.tables["average"], "velocity") == pytest.approx(2500, rel=1e-4)
    with pytest.raises(SeisdeckError, match="names 'fra'"):
        run_table(folder, "depth,near,far", (MEASURED, *times), data__source_offsets={"fra": 700})


@pytest.mark.parametrize(
    "text",
    [
        "Depth (ft);Azimuth;Dip\n0;45;-60\n3000;45;-60\n",
        "Survey of well 7\nMeasured Depth\tIncl (rad)\tAzim (rad)\tTVD\n"
        "20\t0.5235988\t0.7853982\t0\n900\t0.5235988\t0.7853982\t0\n",
    ],
)
def test_other_layouts_of_a_deviation_survey(folder, text):
    (folder / "hole.csv").write_text(text)
    assert column(run_table(folder, **SITE).tables["picks"], "depth") == pytest.approx(TOOL[:, 2], abs=1e-3)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("MD,INC\n0,0\n900,3", "no column 'AZI'"),
        ("MD,INC,AZI\n0,0,\n900,270,30", "line 3.*270 is not an inclination"),
        ("MD,INC,AZI\n0,0,0\n900,3,\n950,3,4", "line 3.*missing"),
        ("MD,INC,AZI\n900,2,0\n900,3,0", "listed twice"),
    ],
)
def test_a_bad_deviation_survey_is_refused(folder, rows, words):
    (folder / "hole.csv").write_text(rows)
    with pytest.raises(SeisdeckError, match=words):
        run_table(folder, **SITE)


@pytest.mark.parametrize("how", ["headers", "both", "settings", "gimballed"])
def test_records_are_placed_rotated_and_imaged(folder, how):
    cable = {"depths": MEASURED, "placed": False} if how == "settings" else {}
    settings = SITE if how in ("both", "settings") else {}
    results = run_new(folder, "vsp", write_records(folder, how == "gimballed", **cable), **settings)
    ray = TOOL - SOURCE
    assert column(results.tables["rotation"], "depth") == pytest.approx(TOOL[:, 2], abs=0.01)
    assert column(results.tables["rotation"], "phi") == pytest.approx(
        np.degrees(np.arctan2(np.hypot(*ray.T[:2]), ray[:, 2])), abs=1
    )
    _, sv, sh = (np.abs(gather.samples) for gather in results.gathers())
    late, echo = (
        TIMES * 2500 / 1.4,
        np.linalg.norm(TOOL - SOURCE * [1, 1, -1] - [0, 0, 2 * REFLECTOR], axis=1) / 2.5,
    )
    clear = np.flatnonzero(np.abs(late - echo) > 30)
    at = clear, np.rint(late[clear]).astype(int)
    assert sh[at].min() > 0.19
    assert sv[at].max() < 0.01
    assert ("gimballed." in said(results)) == (how == "gimballed")
    assert column(results.tables["events"], "depth")[0] == pytest.approx(REFLECTOR, abs=5)


def test_settings_that_contradict_the_headers_are_warned_of(folder):
    results = run_new(folder, "vsp", write_records(folder), **SITE | {"data__source_azimuth": 90})
    assert "The settings and the headers differ" in " ".join(warnings(results))


def test_edits_keep_their_levels_when_a_deviation_is_added(folder):
    path = new_survey(folder, "vsp", write_records(folder, depths=MEASURED, placed=False), **SITE)
    reflected = np.linalg.norm(TOOL[4] - SOURCE * [1, 1, -1] - [0, 0, 2 * REFLECTOR]) / 2500
    path.with_suffix(".edits.csv").write_text(
        f"action,file,channel,item,time,value\npick,,,P/350,{TIMES[2]},\nevent,,,reflection/400/1,{reflected},400\n"
    )
    tables = open_survey(path).run().tables
    assert column(tables["picks"], "level", manual=True) == [3]
    assert column(tables["events"], "depth", marked=True) == pytest.approx([REFLECTOR], abs=3)


def test_near_and_far_sources_are_placed_by_their_headers(folder):
    offsets, depths = np.repeat([40.0, 500.0], len(MEASURED)), np.tile(MEASURED, 2)
    traces = zero_phase(np.arange(600) - np.hypot(offsets, depths)[:, None] / 2.5)
    traces += np.random.default_rng(0).normal(0, 1e-3, traces.shape)
    records = write_segy(folder / "two.sgy", traces, b41=-depths, b73=offsets)
    average = run_new(folder, "vsp", records, data__sources=["P", "P far"]).tables["average"]
    assert len({row["wave"] for row in average}) == 2
    assert column(average, "velocity") == pytest.approx(2500, rel=0.01)
