"""The faults that the data's own notes list, and no others."""

import pytest

from seisdeck.engine.survey.qc import check_records, record_files
from support import DATA


def tables(*targets, settings=None):
    return check_records(record_files([DATA / one for one in targets]), settings).record()["tables"]


def test_the_land_lines_bad_stations():
    found = tables("reflection/land-line/shots.sgy")
    faults = {row["x"]: row["verdict"] for row in found["stations"] if row["verdict"] != "good"}
    assert faults == {
        800: "dead",
        820: "dead",
        1940: "dead",
        1160: "reversed",
        2200: "reversed",
        1500: "noisy",
    }
    assert {row["verdict"] for row in found["records"]} == {"good"}


@pytest.mark.parametrize("placed", [True, False])
def test_the_two_early_triggers(placed):
    settings = (
        {"data.geometry": str(DATA / "refraction/summit-early-triggers/geometry.csv")} if placed else {}
    )
    records = tables("refraction/summit-line", "refraction/summit-early-triggers", settings=settings)[
        "records"
    ]
    shifts = {row["file"]: row["trigger"] for row in records if row["verdict"] != "good"}
    assert shifts == pytest.approx({"Rec_00006.seg2": -0.0695, "Rec_00009.seg2": -0.0607}, abs=0.005)


def test_the_geode_line_is_good():
    assert [row["verdict"] for row in tables("refraction/geode-line")["records"]] == ["good"] * 5
