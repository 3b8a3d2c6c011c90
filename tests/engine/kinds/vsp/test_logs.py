"""A sonic of 3000 m/s from 500 to 1500 m, in ground of 2900 m/s above 1000 m and 3060 m/s below."""

import io

import lasio
import numpy as np
import pytest
import segyio

from seisdeck.engine import SeisdeckError
from seisdeck.engine.survey.results import start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import EXAMPLE, column, new_survey, read_csv, run_new, said

LEVELS = np.arange(100.0, 1601, 50)
LOGGED = np.arange(500.0, 1501)


def true_time(depths):
    return np.minimum(depths, 1000) / 2900 + np.maximum(depths - 1000, 0) / 3060


def true_drift(depths):
    return true_time(depths) - true_time(500) - (depths - 500) / 3000


def write_well(
    folder,
    curve="DT.US/M",
    value=1e6 / 3000,
    index="DEPT.M",
    depths=LOGGED,
    wrap=False,
    more="",
    heading="depth",
):
    times = np.c_[LEVELS, true_time(LEVELS), 2 * true_time(LEVELS)]
    np.savetxt(folder / "times.csv", times, "%.7f", ",", header=f"{heading},P,S", comments="")
    rows = zip(depths, np.broadcast_to(value, len(depths)), np.where(LOGGED < 1000, 2.2, 2.5), strict=True)
    (folder / "well.las").write_text(
        f"~V\nVERS. 2.0 :\nWRAP. {'YES' if wrap else 'NO'} :\n~W\nNULL. -1 :\nWELL. Trial 1 :\n{more}\n"
        f"~C\n{index} :\n{curve} :\nRHOB.G/C3 :\n~A\n"
        + "".join(f"{depth}{chr(10) if wrap else ' '}{sonic} {density}\n" for depth, sonic, density in rows)
    )
    return folder / "times.csv"


def run_well(folder, settings=None, **log):
    return run_new(folder, "vsp", write_well(folder, **log), data__sonic="well.las", **settings or {})


@pytest.mark.parametrize(
    "log",
    [
        {},
        {"curve": "DTCO.usec/ft", "value": 101.6, "index": "DEPT.F", "depths": LOGGED / 0.3048},
        {"curve": "VP.KM/S", "value": 3, "wrap": True},
        {"curve": "AC.", "value": 101.6, "depths": LOGGED[::-1]},
        {"index": "TVDSS.M", "depths": -LOGGED},
        {"heading": "TVDSS", "depths": LOGGED + 30, "more": "EKB.M 30 :"},
    ],
)
def test_drift_is_the_check_shot_less_the_sonic(tmp_path, log):
    rows = run_well(tmp_path, **log).tables["drift"]
    assert column(rows, "depth") == pytest.approx(np.arange(500, 1501, 50))
    assert column(rows, "drift") == pytest.approx(true_drift(column(rows, "depth")), abs=1e-6)


def test_the_log_goes_down_the_hole_as_the_levels_do(tmp_path):
    (tmp_path / "hole.csv").write_text("MD,INC,AZI\n0,60,0\n4000,60,0\n")
    settings = {"data__deviation": "hole.csv", "data__reference_height": 20, "data__vertical_times": True}
    rows = run_well(tmp_path, settings, heading="TVDSS", depths=2 * (LOGGED + 20)).tables["drift"]
    assert column(rows, "drift") == pytest.approx(true_drift(np.arange(500, 1501, 50)), abs=1e-6)
    assert rows[0]["measured_depth"] == pytest.approx(1040)


def test_a_gap_adds_no_drift(tmp_path):
    results = run_well(tmp_path, value=np.where((LOGGED > 600) & (LOGGED < 800), -1, 1e6 / 3000))
    assert np.ptp(column(results.tables["drift"], "drift")[2:7]) < 1e-6
    assert column(results.tables["drift"], "residual") == pytest.approx(0, abs=1e-6)
    assert "200 m of gaps" in said(results)


@pytest.mark.parametrize(
    ("log", "words"),
    [({"curve": "DT.US/F"}, "which is no drift"), ({"depths": LOGGED + 2000}, "under two levels")],
)
def test_a_log_that_does_not_belong_is_warned_of(tmp_path, log, words):
    assert words in said(run_well(tmp_path, **log))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("~A", "", "no ~A section"),
        ("DEPT.M", "TIME.S", "no unit of depth"),
        ("DT.US/M", "DT.S/M", "no ground has"),
        ("DT.US/M :\nRHOB", "GR.API :\nCALI", "no sonic or density"),
        (" 2.2\n510.0", "\n510.0", "line 22.*2 values for 3 curves"),
    ],
)
def test_a_bad_log_is_refused(tmp_path, old, new, words):
    times, log = write_well(tmp_path), tmp_path / "well.las"
    log.write_text(log.read_text().replace(old, new))
    with pytest.raises(SeisdeckError, match=words):
        run_new(tmp_path, "vsp", times, data__sonic="well.las")


def test_the_moduli_take_the_logs_density(tmp_path):
    tables = run_well(tmp_path).tables
    found = [column(tables["interval_ratios"], "shear_modulus", depth=depth)[0] for depth in (125, 725, 1225)]
    assert found == pytest.approx([np.nan, 2200 * 1450**2 / 1e9, 2500 * 1530**2 / 1e9], rel=1e-3, nan_ok=True)
    assert column(tables["layers"], "density")[-1] == pytest.approx(2500, abs=1)


def test_the_calibrated_sonic_and_the_pairs_are_exported(tmp_path):
    run = start_run(read_survey(new_survey(tmp_path, "vsp", write_well(tmp_path), data__sonic="well.las")))
    for name in ("a.las", "a.csv", "a_time_depth.las", "time-depth.csv"):
        run.export(tmp_path / name)
    sonic, pairs = (
        lasio.read(io.StringIO((tmp_path / name).read_text())) for name in ("a.las", "a_time_depth.las")
    )
    assert (sonic.well["WELL"].value, sonic.curves["DT"].unit) == ("Trial 1", "US/M")
    assert 1e6 / sonic["DT"][[100, 900]] == pytest.approx([2900, 3060], rel=1e-4)
    assert sonic["OWT"] == pytest.approx(true_time(LOGGED), abs=1e-5)
    assert pairs["TWT"] == pytest.approx(2 * true_time(LEVELS), abs=2e-6)
    assert column(read_csv(tmp_path / "a.csv"), "DT (us/m)") == pytest.approx(sonic["DT"])
    assert column(read_csv(tmp_path / "time-depth.csv"), "TVDSRD (m)") == pytest.approx(LEVELS)
    with pytest.raises(SeisdeckError, match="is an input"):
        run.export(tmp_path / "well.las")


def test_the_corridor_stack_is_exported_in_two_way_time(tmp_path):
    run = start_run(read_survey(EXAMPLE / "8-vsp.toml"), "reflectors")
    run.export(tmp_path / "corridor.segy")
    with segyio.open(tmp_path / "corridor.segy", ignore_geometry=True) as file:
        assert file.tracecount == 1
        strongest = file.samples[np.abs(file.trace[0]).argmax()] / 1000
    assert np.abs(column(run.tables["events"].rows, "two_way") - strongest).min() < 0.01
