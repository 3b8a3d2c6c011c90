"""Columns of pick files and topography are taken by their meaning. The ground is 500 over 2000 m/s at 4 m."""

import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from support import column, new_survey, run_new, said
from support.refraction import flat_times

SHOT, X = np.repeat([0.0, 46.0], 24), np.tile(2.0 * np.arange(24), 2)
TIME = flat_times(np.abs(X - SHOT), [500, 2000], [4])
VALUES = {
    "s": SHOT, "g": X, "t": TIME, "s#": SHOT / 2 + 1, "g#": X / 2 + 1, "z": np.full(48, 100),
    "se": 5e5 + 0.6 * SHOT, "sn": 4e6 + 0.8 * SHOT, "ge": 5e5 + 0.6 * X, "gn": 4e6 + 0.8 * X,
}  # fmt: skip


def write(path, headings, columns, values=VALUES):
    rows = zip(*(values[key] for key in columns.split()), strict=True)
    path.write_text(
        "\n".join([headings, *(",".join(f"{value:.10g}" for value in row) for row in rows)]).strip()
    )
    return path


def assert_true_ground(results):
    assert column(results.tables["layers"], "velocity") == pytest.approx([500, 2000], rel=0.002)
    assert column(results.tables["depths"], "depth") == pytest.approx(4, rel=0.005)


@pytest.mark.parametrize(
    ("headings", "columns", "words"),
    [
        (
            "shot,geophone,shot position,geophone position,time",
            "s# g# s g t",
            "and not from 'shot', 'geophone'",
        ),
        ("Shot no,Station,Xs,Xr,time", "s# g# s g t", "taken from 'Xs', 'Xr'"),
        ("source,receiver,sx,sy,gx,gy,t", "s# g# se sn ge gn t", "map coordinates are taken from"),
        ("shot easting,shot northing,easting,northing,elevation,time", "se sn ge gn z t", "projected"),
        ("shot (m),geophone (m),time", "s g t", ""),
    ],
)
def test_the_columns_of_a_pick_table(tmp_path, headings, columns, words):
    results = run_new(tmp_path, "refraction", write(tmp_path / "p.csv", headings, columns))
    assert_true_ground(results)
    assert words in said(results)


def test_numbers_under_a_vague_heading_are_warned_of(tmp_path):
    path = write(tmp_path / "p.csv", "shot,geophone,time", "s# g# t")
    assert "may be station numbers" in said(run_new(tmp_path, "refraction", path))


@pytest.mark.parametrize(
    ("headings", "columns", "cause"),
    [
        ("shot station,geophone station,time", "s# g# t", "holds station numbers"),
        ("shot_x,gx,rec_x,time", "s g g# t", "could be the receiver's x"),
        ("source_x,receiver_x,receiver_y,time", "se ge gn t", "the shots have none"),
    ],
)
def test_a_table_that_cannot_be_settled_is_refused(tmp_path, headings, columns, cause):
    with pytest.raises(SeisdeckError, match=cause):
        run_new(tmp_path, "refraction", write(tmp_path / "p.csv", headings, columns))


def test_an_edit_stays_on_its_pick_when_other_columns_give_the_positions(tmp_path):
    path = write(tmp_path / "p.csv", "shot,geophone,shot position,geophone position,time", "s# g# s g t")
    survey = new_survey(tmp_path, "refraction", path)
    survey.with_suffix(".edits.csv").write_text(
        "action,file,channel,item,time,value\npick,p.csv at 24,3,,0.5,\n"
    )
    assert column(open_survey(survey).run().tables["picks"], "time", source_x=46, receiver_x=4) == [0.5]


def sgt(path, heading, point, times=TIME):
    points = [" ".join(map(str, point(x))) for x in X[:24]]
    picks = [f"{s:g} {g:g} {t:.7f}" for s, g, t in zip(VALUES["s#"], VALUES["g#"], times, strict=True)]
    path.write_text("\n".join(["24", heading, *points, "48", "#s g t", *picks]))
    return path


@pytest.mark.parametrize(
    ("name", "heading", "point", "elevation"),
    [
        ("a.sgt", "#x y z", lambda x: (5e5 + 0.6 * x, 4e6 + 0.8 * x, 100), 96),
        ("a.sgt", "#x y z", lambda x: (5e5, 4e6 + x, 100), 96),
        ("a.sgt", "#x y", lambda x: (5e5 + 0.8 * x, 4e6 - 0.6 * x), np.nan),
        ("a.txt", "#x y", lambda x: (x, 100), 96),
        ("a.dat", "#x/m z/m", lambda x: (x, 100), 96),
    ],
)
def test_an_sgt_file_under_any_name_and_on_any_map(tmp_path, name, heading, point, elevation):
    results = run_new(tmp_path, "refraction", sgt(tmp_path / name, heading, point))
    assert_true_ground(results)
    assert column(results.tables["depths"], "elevation") == pytest.approx(elevation, abs=0.02, nan_ok=True)


@pytest.mark.parametrize("blank", [0, -1])
def test_a_time_of_zero_or_less_is_no_pick(tmp_path, blank):
    times = np.where(np.abs(X - SHOT) > 40, blank, TIME)
    table = write(tmp_path / "p.csv", "source_x,receiver_x,time", "s g t", VALUES | {"t": times})
    for path in (table, sgt(tmp_path / "a.sgt", "#x y", lambda x: (x, 0), times)):
        results = run_new(tmp_path, "refraction", path)
        assert_true_ground(results)
        assert "no pick, on 6 traces" in said(results)


GROUND = {key: values[:24] for key, values in VALUES.items()} | {"z": 100 + 0.01 * X[:24], "0": np.zeros(24)}


@pytest.mark.parametrize("line", ["s g t", "se sn ge gn t"])
@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("X,Y,Elev", "g 0 z"),
        ("Height,Station,Distance", "z g# g"),
        ("Point,Easting,Northing,Elevation", "g# ge gn z"),
        ("x,y", "g z"),
        ("", "g# g z"),
        ("", "ge gn z"),
    ],
)
def test_the_columns_of_a_topography(tmp_path, line, headings, columns):
    write(tmp_path / "t.csv", headings, columns, GROUND)
    picks = write(tmp_path / "p.csv", "sx,gx,t" if len(line) == 5 else "sx,sy,gx,gy,t", line)
    results = run_new(tmp_path, "refraction", picks, data__topography="t.csv")
    assert column(results.tables["depths"], "elevation") == pytest.approx([96, 96.46], abs=0.02)
    assert ("t.csv: positions are taken from" in said(results)) == (len(columns.split()) > 2)


def test_a_topography_that_misses_the_line_is_warned_of(tmp_path):
    write(tmp_path / "t.csv", "x,z", "g# z", GROUND)
    picks = write(tmp_path / "p.csv", "sx,gx,t", "s g t")
    assert "runs from 1 to 24 m" in said(run_new(tmp_path, "refraction", picks, data__topography="t.csv"))


def test_y_at_one_end_only_is_refused(tmp_path):
    path = write(tmp_path / "p.csv", "source_x,source_y,receiver_x,time", "se sn ge t")
    with pytest.raises(SeisdeckError, match="the shots have a y coordinate, but the geophones have none"):
        run_new(tmp_path, "refraction", path)
