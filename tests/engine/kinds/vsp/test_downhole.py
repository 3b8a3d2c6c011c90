"""Hammer surveys from files to picks. The true times are those of straight rays."""

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.survey.overrides import parse_value
from support import DATA, column, needs_field_data, new_survey, read_csv, run_example, said, write_survey
from support.coverage import assert_honest
from support.downhole import Hole
from support.files import write_segy

SHORT = Hole(depths=tuple(range(3, 27, 3)), dt=0.0005, length=0.2)
NAMED = 'depths = [3, 6]\nblows = ["P", "S+", "S-"]\nreference_channel = 4'


def picked(folder, data, *stages):
    path = write_survey(folder, "vsp", f'files = ["*.dat"]\nsource_offset = 1.5\n{data}', *stages or ["pick"])
    return open_survey(path).run()


def misses(results, hole, wave):
    depths, times = (column(results.tables["picks"], key, wave=wave) for key in ("depth", "time"))
    return times - hole.times(wave)[[hole.depths.index(depth) for depth in depths]]


def assert_right(results, hole, waves="PS", scatter=0.0003):
    for wave in waves:
        found = misses(results, hole, wave)
        assert len(found) == len(hole.depths)
        assert abs(found.mean()) < 0.001 and np.abs(found - found.mean()).max() < scatter


@pytest.mark.parametrize(
    "blows",
    [("P", "S+", "S-"), ("P", "P", "S+", "S+", "S-", "S-"), ("S+", "S-"), ("S+", "P", "S-"), ("P", "S")],
)
def test_new_finds_the_blows_of_a_run_from_the_bottom_up(tmp_path, blows):
    hole = Hole(SHORT.depths[::-1], blows, dt=0.0005, length=0.2)
    path = new_survey(tmp_path, "vsp", hole.write(tmp_path), data__depths=[24, 21], data__source_offset=2)
    text = path.read_text()
    assert f"\nblows = {list(blows)}".replace("'", '"') in text
    assert "\nreference_channel = 4" in text and '\nmethod = "ray"' in text
    results = open_survey(path).run()
    assert_right(results, hole, {blow[0] for blow in blows})
    assert not [one for one in results.findings if one["level"] != "info" and one["stage"] != "velocity"]
    assert all(row["delta"] is None for row in results.tables["rotation"])
    turns = np.radians(column(results.tables["rotation"], "theta")[::-1]) - hole.thetas
    assert np.abs(np.angle(np.exp(1j * turns), deg=True)).max() < 4


@pytest.mark.parametrize(
    "data", ["depths = [3, 6]", "depths = [3, 6]\nrepeats = 3\nchannels = [1, 2, 3]", ""]
)
def test_blows_that_are_not_named_are_warned_of(tmp_path, data):
    SHORT.write(tmp_path)
    assert 'data.blows = ["P", "S+", "S-"]' in said(picked(tmp_path, data))


def test_a_lost_file_and_an_unreadable_one_keep_their_places(tmp_path):
    SHORT.write(tmp_path)
    (tmp_path / "12.dat").unlink()
    (tmp_path / "19.dat").write_bytes(b"\0" * 40)
    results = picked(tmp_path, NAMED)
    assert_right(results, SHORT, scatter=0.0005)
    assert "number 12: taken as lost" in said(results) and "19.dat is left out" in said(results)


def test_a_bad_shot_that_was_deleted_has_no_place(tmp_path):
    SHORT.write(tmp_path)
    for number in range(31, 14, -1):
        (tmp_path / f"{number}.dat").rename(tmp_path / f"{number + 1}.dat")
    results = picked(tmp_path, NAMED)
    assert_right(results, SHORT)
    assert "15: taken as struck again" in said(results)


def test_a_slip_in_the_pattern_is_warned_of_with_or_without_blows(tmp_path):
    SHORT.write(tmp_path)
    for number in range(20, 31):
        (tmp_path / f"{number + 1}.dat").replace(tmp_path / f"{number}.dat")
    assert "not as data.blows says in 20.dat" in said(picked(tmp_path, NAMED))
    assert "different hammer blows" in said(picked(tmp_path, "depths = [3, 6]"))


@pytest.mark.parametrize("wide", [False, True])
def test_the_crews_log(tmp_path, wide):
    SHORT.write(tmp_path)
    rows = ["Depth (m),P,Left,Right" if wide else "File,Depth (m),Blow"]
    for depth, first in zip(SHORT.depths, range(8, 32, 3), strict=True):
        long = [f"{first},{depth},vertical", f"{first + 1}.dat,,L", f"{first + 2},,R"]
        rows += [f"{depth},{first},{first + 1},{first + 2}"] if wide else long
    (tmp_path / "log.csv").write_text("\n".join(rows))
    assert_right(picked(tmp_path, 'blow_log = "log.csv"'), SHORT)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('blows = ["P", "up"]', "'up' is no name for a blow"),
        ('blows = ["P", "S+", "S-"]\ndepths = [1, 2, 3]', "need 9 records, but there are 24"),
        ('blows = ["P", "S+", "S-"]\nreference_channel = 7', "no file has it"),
    ],
)
def test_bad_settings_are_refused(tmp_path, data, words):
    SHORT.write(tmp_path)
    with pytest.raises(SeisdeckError, match=words):
        picked(tmp_path, data)


def test_a_reference_that_goes_down_the_hole_is_not_used(tmp_path):
    SHORT.write(tmp_path)
    assert "not used to correct" in said(picked(tmp_path, NAMED.replace("= 4", "= 2")))


@pytest.mark.parametrize("names", ["P,SL,SR", None])
def test_opposed_sources_in_segy_give_the_wave_s(tmp_path, names):
    hole = Hole(SHORT.depths, dt=0.0005, wander=0, reference=False)
    words = {"b41": -np.repeat(hole.depths, 9), "b29": np.tile([12, 14, 13], 24)}
    sources = np.tile(np.repeat([1, 2, 3], 3), 8)
    file = write_segy(
        tmp_path / "w.sgy", np.vstack(list(hole.records()))[:, 20:], hole.dt, b17=sources, **words
    )
    settings = {"data__sources": parse_value(names)} if names else {}
    results = open_survey(new_survey(tmp_path, "vsp", file, **settings)).run()
    assert_right(results, hole, "S")
    assert {row["wave"] for row in results.tables["picks"]} >= set((names or "S").split(","))


def test_opposed_repeats_in_segy_are_warned_of_and_a_source_named_s_is_picked(tmp_path):
    for blows in (("P", "S+", "S-"), ("P", "S")):
        hole = Hole(SHORT.depths, blows, dt=0.0005, wander=0, reference=False)
        samples = np.vstack(list(hole.records()))[:, 20:]
        words = {"b41": -np.repeat(hole.depths, 3 * len(blows)), "b29": np.resize([12, 14, 13], len(samples))}
        named = "S" in blows
        write_segy(
            tmp_path / "w.dat",
            samples,
            hole.dt,
            b17=np.resize([1, 1, 1, 2, 2, 2], len(samples)) * named,
            **words,
        )
        results = picked(tmp_path, 'sources = ["P", "S"]' * named)
        assert "different hammer blows" in said(results) or named
    assert_right(results, hole, "S")


@pytest.mark.parametrize("reference", [True, False])
def test_errors_cover_the_scatter(tmp_path, reference):
    scatter, errors = [], []
    for seed in range(3):
        hole = Hole(dt=0.0005, noise=0.1, reference=reference, seed=seed)
        hole.write(tmp_path)
        results = picked(tmp_path, 'depths = [2, 4]\nblows = ["P", "S+", "S-"]')
        for wave in "PS":
            found, own = misses(results, hole, wave), column(results.tables["picks"], "error", wave=wave)
            scatter += list(found - np.average(found, weights=own**-2))
            errors += list(own)
    assert_honest(scatter, errors, slack=0.17)


def test_the_example_gives_its_ground():
    vs30 = run_example("downhole").tables["vs30"][0]
    assert vs30["velocity"] == pytest.approx(30 / (3 / 160 + 6 / 240 + 8 / 190 + 13 / 420), rel=0.01)


@needs_field_data
def test_the_shared_survey(tmp_path):
    folder, data = DATA / "vsp/downhole", {"depths": [1, 2], "blows": "P,S+,S-", "reference_channel": 4}
    settings = {f"data__{key}": value for key, value in data.items()}
    tables = (
        open_survey(new_survey(tmp_path, "vsp", folder / "*.dat", data__source_offset=2.5, **settings))
        .run()
        .tables
    )
    for wave in "PS":
        truth = [float(row[wave]) for row in read_csv(folder / "truth.csv")]
        assert column(tables["picks"], "time", wave=wave) == pytest.approx(truth, abs=0.0002)
    assert abs(tables["vs30"][0]["velocity"] - 218.8) < min(2 * tables["vs30"][0]["error"], 0.02 * 218.8)
    assert column(tables["blocked"], "velocity", wave="S") == pytest.approx(
        [140, 200, 170, 320, 520], rel=0.1
    )


@pytest.mark.parametrize("trouble", [{"tube": 4}, {"hum": 0.5}])
def test_a_tube_wave_or_hum_hides_neither_the_pattern_nor_the_arrivals(tmp_path, trouble):
    hole = Hole(dt=0.0005, **trouble)
    results = open_survey(new_survey(tmp_path, "vsp", hole.write(tmp_path), data__depths=[2, 4])).run("pick")
    assert_right(results, hole, "S")
    early = misses(results, hole, "P")
    assert len(early) >= 9 and np.abs(early).max() < 0.001
    assert "not as data.blows says" not in said(results)
