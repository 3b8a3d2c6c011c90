"""A deviated well against its true model, and Boreas 1 against its contractor's table."""

import lasio
import numpy as np
import pytest

from support import DATA, column, needs_field_data, read_csv, run_new

pytestmark = needs_field_data
WELLS = DATA / "vsp"
SITE = {
    "data__deviation": str(WELLS / "deviated/deviation.csv"),
    "data__reference_height": 25,
    "data__source_depth": 5,
    "data__source_offset": 60,
    "data__source_azimuth": 270,
    "data__datum_velocity": 1500,
}
BOREAS = {
    "data__deviation": str(WELLS / "deviation-boreas1.txt"),
    "data__reference_height": 21.8,
    "data__columns": {"depth": "Depth", "P": "OWT"},
}


@pytest.mark.parametrize(
    ("name", "site"), [("times-by-md.csv", SITE), ("records.sgy", SITE), ("records.sgy", {})]
)
def test_the_deviated_well(tmp_path, name, site):
    results = run_new(tmp_path, "vsp", WELLS / "deviated" / name, **site)
    truth, average, interval = (
        read_csv(WELLS / "deviated/truth.csv"),
        results.tables["average"],
        results.tables["interval"],
    )
    assert column(average, "depth") == pytest.approx(column(truth, "TVDSS"), abs=0.5)
    assert column(average, "vertical_time") == pytest.approx(column(truth, "VerticalOWT"), abs=0.001)
    for top, base, velocity in ((100, 600, 1900), (600, 1100, 2400), (1100, 1500, 3000), (1500, 2000, 3600)):
        inside = (column(interval, "top") >= top) & (column(interval, "base") <= base)
        assert inside.sum() >= 5
        assert column(interval, "velocity")[inside] == pytest.approx(velocity, rel=0.03)
    assert not [one for one in results.findings if one["level"] == "warning"]


def boreas_table():
    rows = [line.split()[1:] for line in (WELLS / "checkshot-boreas1.txt").read_text().splitlines()[2:]]
    return np.array(rows, float).reshape(-1, 3)


def test_boreas_vertical_depths_match_the_contractors(tmp_path):
    table = boreas_table()
    picks = run_new(tmp_path, "vsp", WELLS / "checkshot-boreas1.txt", **BOREAS).tables["picks"]
    assert column(picks, "measured_depth") == pytest.approx(np.sort(table[:, 0]))
    assert column(picks, "depth") == pytest.approx(np.sort(table[:, 1]), abs=1)


@pytest.mark.parametrize("site", [BOREAS, {}])
def test_boreas_drift_covers_the_logged_interval(tmp_path, site):
    sonic = str(WELLS / "boreas1.las")
    rows = run_new(tmp_path, "vsp", WELLS / "checkshot-boreas1.txt", data__sonic=sonic, **site).tables[
        "drift"
    ]
    # The sonic starts at 2820.5 m, the levels end at 5114 m, and they are 15.1 m apart.
    assert column(rows, "measured_depth")[[0, -1]] == pytest.approx([2820.5 + 7.6, 5114], abs=7.6)
    assert np.diff(column(rows, "depth")).max() < 50
    # Between levels with no gap in the log, a plain sum of the file's values gives the same drift.
    log, table = lasio.read(sonic), boreas_table()
    for top, base in ((2831.0, 3239.0), (4200.0, 5000.0)):
        ends = table[np.abs(table[:, :1] - [top, base]).argmin(axis=0)]
        logged = log["DTCO"][(log.index >= ends[0, 0]) & (log.index <= ends[1, 0])]
        _, thickness, time = ends[1] - ends[0]
        found = np.interp(ends[:, 0], column(rows, "measured_depth"), column(rows, "drift"))
        assert found[1] - found[0] == pytest.approx(
            time - logged.mean() * 1e-6 / 0.3048 * thickness, abs=2e-4
        )
