"""Headings say what a column is, in what unit, and whether its times are one-way or two-way."""

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.probe.loading.pick_table import read_pick_table
from seisdeck.engine.kinds.reflection.loading.velocity_file import read_velocities
from seisdeck.engine.kinds.vsp.loading.pick_file import read_picks
from seisdeck.engine.kinds.vsp.loading.time_table import read_times
from support import DATA, column, needs_field_data, run_new, said, write_survey


def saved(folder, text):
    (folder / "t.csv").write_text(text, "utf-8")
    return folder / "t.csv"


def times_in(folder, text, **columns):
    table = read_times(saved(folder, text), columns, None, None, Units())
    depths, waves, findings = table.depths, table.waves, table.findings
    return depths.tolist(), waves, "\n".join(map(str, findings))


@pytest.mark.parametrize("mark", [",", ";", "\t", " ", "    "])
@pytest.mark.parametrize(
    ("heading", "under", "per_second"),
    [
        ("Time (TWT)", "", 2),
        ("Time (OWT)", "", 1),
        ("Time (ms, TWT)", "", 2000),
        ("TWT [ms]", "", 2000),
        ("Time (TWT) (ms)", "", 2000),
        ("Time [ms] (OWT)", "", 1000),
        ("Time (two-way, ms)", "", 2000),
        ("Time (2-way in msec)", "", 2000),
        ("Time(TWT/us)", "", 2e6),
        ("time_ms_twt", "", 2000),
        ("time_twt_ms", "", 2000),
        ("Time", "(ms, TWT)", 2000),
        ("Time (ms)", "TWT", 2000),
        ("Time (TWT)", "ms", 2000),
    ],
)
def test_units_and_way_in_any_combination(tmp_path, heading, under, per_second, mark):
    rows = [("Depth (m)", heading), *[("m", under)] * bool(under)]
    rows += [(f"{depth}", f"{depth / 2000 * per_second:g}") for depth in (100, 200, 300)]
    depths, waves, remarks = times_in(tmp_path, "\n".join(map(mark.join, rows)))
    assert depths == [100, 200, 300]
    assert list(waves.values()) == [pytest.approx([0.05, 0.1, 0.15])]
    assert "too long" not in remarks


def test_two_way_time_in_brackets_gives_the_true_velocity(tmp_path):
    saved(tmp_path, "Depth (m),Time (TWT)\n100,0.1\n200,0.2\n300,0.3\n")
    results = open_survey(write_survey(tmp_path, "vsp", 'files = ["t.csv"]', "velocity")).run()
    assert column(results.tables["average"], "velocity") == pytest.approx([2000] * 3)
    assert "two-way" in said(results)


@pytest.mark.parametrize(
    "other",
    [
        "TVDKB",
        "MD",
        "Depth (MD)",
        "Elevation",
        "Easting",
        "Source X",
        "Vint",
        "Vp_m_s",
        "Va (m/s)",
        "Level No.",
        "FFID",
    ],
)
def test_what_is_no_time_is_no_wave(tmp_path, other):
    depths, waves, remarks = times_in(tmp_path, f"{other},TVD,P\n131,100,0.05\n236,200,0.1\n350,300,0.15\n")
    assert (depths, list(waves)) == ([100, 200, 300], ["P"])
    assert other in remarks


def test_counters_and_depths_are_known_by_their_values_too(tmp_path):
    _, waves, _ = times_in(tmp_path, "Lfd,Depth,Teufe,S\n1,100,-70,100\n2,200,-170,200\n3,350,-320,350\n")
    assert list(waves) == ["S"]


@pytest.mark.parametrize(("heading", "first"), [("Time", 0.07), ("Time (ms)", 0.05), ("Time, s", 0.06)])
def test_an_exact_heading_wins(tmp_path, heading, first):
    text = 'Depth,Time (ms),"Time, s",Time\n100,50,0.06,0.07\n200,100,0.12,0.14\n'
    assert times_in(tmp_path, text, P=heading)[1]["P"] == pytest.approx([first, 2 * first])


def test_a_time_of_zero_or_less_is_no_pick(tmp_path):
    _, waves, remarks = times_in(tmp_path, "depth,S\n100,-1\n200,-1\n300,0\n400,0.4\n")
    np.testing.assert_array_equal(waves["S"], [np.nan, np.nan, np.nan, 0.4])
    assert "0 or less on line 2-4" in remarks
    picks, findings = read_picks(saved(tmp_path, "level,Time (TWT) [ms]\n1,-1\n2,300\n"))
    np.testing.assert_array_equal([time for _, _, time in picks], [np.nan, 0.15])
    assert "0 or less on line 2" in str(findings[-1])
    text = "reflection,offset,Time (OWT),Time (TWT)\n1,100,0.5,1\n1,200,-1,-1\n1,300,0,0\n1,400,0.6,1.2\n"
    (probe,), findings = read_pick_table(saved(tmp_path, text), None, Units())
    assert probe.reflections[0].times.tolist() == [1, 1.2]
    assert "0 or less on line 3-4" in str(findings[0])


@pytest.mark.parametrize(
    ("heading", "velocity"), [("Vrms (km/s)", 1.524), ("Velocity ft/s", 5000), ("V", 1524)]
)
def test_velocity_tables_convert_their_units(tmp_path, heading, velocity):
    text = f"CDP,Time (ms) (OWT),{heading}\n1,250,{velocity}\n2,250,{velocity}\n"
    _, times, velocities, _ = read_velocities(saved(tmp_path, text), Units())
    assert (times[0], velocities[0]) == pytest.approx((0.5, 1524))


def test_a_velocity_table_in_unmarked_milliseconds_is_refused(tmp_path):
    with pytest.raises(SeisdeckError, match="milliseconds"):
        read_velocities(saved(tmp_path, "time,velocity\n0,1500\n500,1800\n"), Units())


@needs_field_data
@pytest.mark.parametrize("columns", [{}, {"P": "First break ms"}, {"depth": "Depth", "P": "First break, s"}])
def test_two_time_columns(columns):
    table = read_times(DATA / "vsp/two-time-columns.csv", columns, None, None, Units())
    depths, waves = table.depths, table.waves
    assert [depths / times for times in waves.values()] == [pytest.approx(2000)] * (1 if columns else 2)


@needs_field_data
def test_three_depth_columns(tmp_path):
    results = run_new(tmp_path, "vsp", DATA / "vsp/three-depth-columns.txt")
    assert {row["wave"] for row in results.tables["average"]} == {"Two Way Time"}
    assert column(results.tables["interval"], "velocity")[[0, -1]] == pytest.approx([2000, 3000], rel=0.002)
    assert "from the column 'TVDSRD'" in said(results)


def test_a_probe_is_one_however_its_accent_is_stored(tmp_path):
    text = "probe,reflection,offset,time\nP\u00e9,1,100,1.0\nPe\u0301,1,200,1.1\n"
    (probe,), _ = read_pick_table(saved(tmp_path, text), None, Units())
    assert probe.reflections[0].times.tolist() == [1, 1.1]


def test_a_mistyped_action_in_the_edits_is_warned_of(tmp_path):
    saved(tmp_path, "depth,P\n100,0.05\n200,0.1\n")
    survey = write_survey(tmp_path, "vsp", 'files = ["t.csv"]')
    (tmp_path / "written.edits.csv").write_text("action,file,channel,item,time,value\npick.,,,P/100,0.06,\n")
    assert "not applied: 'pick.'" in said(open_survey(survey).run())
