import numpy as np
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from support import (
    DATA,
    column,
    field,
    needs_field_data,
    read_csv,
    run_example,
    run_new,
    said,
    samples_of,
    write_survey,
)

pytestmark = needs_field_data


def test_gosses_bluff_to_the_last_digit():
    rows, expected = (
        run_example("gosses").tables["velocities"],
        read_csv(DATA / "published/gosses_bluff_expected.csv"),
    )
    for ours, theirs in zip(rows, expected, strict=True):
        assert {name: round(ours[name], 5 if name.startswith("t0") else 1) for name in theirs} == {
            name: float(value) for name, value in theirs.items()
        }


# Milliseconds from the published picks, at the median and the 90th percentile: what no change may worsen.
@pytest.mark.parametrize(
    ("name", "bars"),
    [("geode-line", (0.74, 2.1)), ("summit-line", (0.55, 1.35)), ("summit-noisy-line", (0.81, 1.94))],
)
def test_automatic_first_breaks(tmp_path, name, bars):
    misses = field.against_published(field.run_line(tmp_path, name), name)[0]
    assert len(misses) == len(read_csv(DATA / "refraction" / name / "picks.csv"))
    median, worst_tenth = np.percentile(1000 * misses, [50, 90])
    assert median <= bars[0] and worst_tenth <= bars[1]


@pytest.mark.parametrize("files", ["*.dat", "*.sgt", "*.vs", "picks.csv"])
def test_the_geode_model(tmp_path, files):
    tables = run_new(tmp_path, "refraction", DATA / "refraction/geode-line" / files).tables
    assert column(tables["layers"], "velocity") == pytest.approx([321, 2070], rel=0.1)
    assert 6 <= np.median(column(tables["depths"], "depth")) <= 9


def test_the_noisy_line_has_the_velocity_of_its_published_picks(tmp_path):
    published = read_csv(DATA / "refraction/summit-noisy-line/picks.csv")
    distances = np.abs(column(published, "receiver_x") - column(published, "source_x"))
    slowness = np.polyfit(distances[distances > 10], column(published, "time")[distances > 10], 1)[0]
    layers = field.run_line(tmp_path, "summit-noisy-line").tables["layers"]
    assert column(layers, "velocity")[1:] == pytest.approx([1 / slowness], rel=0.03)
    assert layers[0]["misfit"] < 0.001


@pytest.mark.parametrize(
    ("kind", "files", "cause"),
    [
        ("refraction", "refraction/summit-line/*.seg2", "station numbers"),
        ("refraction", "refraction/summit-noisy-line/*.sg2", "all zero"),
        ("refraction", "formats/seg2/daqlink-gps.sg2", "degrees"),
        ("reflection", "reflection/no-offsets.su", "every offset is zero"),
    ],
)
def test_files_without_geometry_ask_for_it(tmp_path, kind, files, cause):
    with pytest.raises(SeisdeckError, match=f"{cause}.*geometry"):
        run_new(tmp_path, kind, DATA / files)


def test_against_seismic_unix():
    bars = {"nmo": 0.03, "stack": 0.03, "semblance": 0.02, "spiking": 0.001, "predictive": 0.001}
    assert {name: miss for name, miss in field.seismic_unix_misses().items() if not miss <= bars[name]} == {}


def test_untuned_marine_velocities(tmp_path):
    assert np.abs(field.marine_misses(tmp_path)).max() <= 0.03


def test_the_land_shot_and_the_corrected_gulf_gather(tmp_path):
    land = run_new(tmp_path, "reflection", DATA / "reflection/land-shot.su")
    assert "scalar 32" in said(land) and np.isfinite(samples_of(land)).all()
    gulf = open_survey(
        write_survey(tmp_path, "reflection", f'files = ["{DATA}/reflection/gulf-multiples-nmo.su"]', "stack")
    ).run()
    (trace,) = np.abs(samples_of(gulf))
    assert 0.004 * np.argmax(trace > 0.5 * trace.max()) == pytest.approx(1.89, abs=0.03)


def test_all_184_salton_sea_velocities():
    runs = {span: run_example("salton", velocity__span=span).tables for span in (2, 10)}
    tables = {
        "average": runs[2]["average"],
        "interval_2": runs[2]["interval"],
        "interval_10": runs[10]["interval"],
    }
    printed = read_csv(DATA / "published/salton_sea_printed.csv")
    assert len(printed) == 184
    for row in printed:
        ours = column(tables[row["quantity"]], "velocity", wave=row["wave"], depth=float(row["depth"]))
        assert np.abs(ours - float(row["velocity"])).min() <= 1, row


def test_normetal_angles_from_the_reference_picks(tmp_path):
    def axis(row):
        phi, theta = np.radians([float(row["phi"]), float(row["theta"])])
        return np.array([np.cos(phi), np.sin(phi) * np.cos(theta), np.sin(phi) * np.sin(theta)])

    reference = DATA / "vsp/normetal-reference.csv"
    rows = run_new(
        tmp_path, "vsp", DATA / "vsp/normetal-3c.sgy", pick__file=str(reference), rotate__window=0.02
    ).tables["rotation"]
    assert [row["level"] for row in rows if row["flag"] == "dead" and row["phi"] is None] == [9, 19, 32]
    for ours, theirs in zip(rows, read_csv(reference), strict=True):
        if theirs["dead"] == "0":
            assert abs(axis(ours) @ axis(theirs)) >= np.cos(np.radians(0.1))
            assert ours["rectilinearity"] == pytest.approx(float(theirs["rectilinearity"]), abs=0.001)


def test_normetal_picks(tmp_path):
    lags = field.normetal_pick_lags(tmp_path)
    assert np.mean(np.abs(lags - np.median(lags)) <= 0.001) >= 0.95
    assert np.median(lags) == pytest.approx(-0.003, abs=0.001)


def test_splitting_of_the_earthquake_records(tmp_path):
    for ours, theirs in field.splitting_pairs(tmp_path):
        assert ours["null"] == (theirs["null"] == "1")
        if not ours["null"]:
            assert abs((ours["fast"] - float(theirs["fast"]) + 90) % 180 - 90) <= 6
            assert ours["delay"] == pytest.approx(float(theirs["delay"]), abs=0.15)


@pytest.mark.parametrize(
    ("name", "count", "first", "words"),
    [
        ("checkshot-boreas1.txt", 212, 486.0 / 0.3201, "4 depths are repeated"),
        ("checkshot-16-1-12.dat", 153, 568.68 / 0.3293, "721.07 m"),
    ],
)
def test_check_shots_load_as_delivered(tmp_path, name, count, first, words):
    results = run_new(tmp_path, "vsp", DATA / "vsp" / name)
    assert (len(results.tables["average"]), results.tables["average"][0]["velocity"]) == (
        count,
        pytest.approx(first),
    )
    assert words in said(results) and (column(results.tables["interval"], "velocity") > 0).all()
