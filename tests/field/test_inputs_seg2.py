"""Small SEG-2 surveys with the traits of real ones. Their README gives the answers."""

import shutil

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.formats.summary import summarise
from support import DATA, column, needs_field_data, said

pytestmark = needs_field_data


def run(folder, name):
    return open_survey(shutil.copytree(DATA / "inputs" / name, folder / name) / "s.toml").run()


def warnings(results):
    return " ".join(one["message"] for one in results.findings if one["level"] == "warning")


def assert_the_ground(results):
    assert column(results.tables["layers"], "velocity") == pytest.approx([500, 2000], rel=0.03)
    assert column(results.tables["depths"], "depth") == pytest.approx(4, abs=0.2)


@pytest.mark.parametrize("name", ["polarity", "stack"])
def test_angles(tmp_path, name):
    results = run(tmp_path, f"seg2-{name}")
    first = results.tables["rotation"][0]
    assert (first["phi"], first["theta"]) == pytest.approx((56, -120), abs=1)
    assert name.upper() in said(results)


def test_a_dead_trace_that_names_its_sensor(tmp_path):
    results = run(tmp_path, "seg2-dead-with-receiver")
    channels = column(results.tables["picks"], "channel")
    assert len(channels) == 46 and 6 not in channels
    assert "dead" in said(results)


def test_locations_of_two_values(tmp_path):
    results = run(tmp_path, "seg2-two-value-location")
    assert "one value or three" in warnings(results) and "x and elevation" in warnings(results)


def test_locations_with_commas(tmp_path):
    assert_the_ground(run(tmp_path, "seg2-comma-location"))


def test_a_cut_record(tmp_path):
    results = run(tmp_path, "cut-short-seg2")
    assert_the_ground(results)
    assert "c.dat has lost traces by being cut short: 22 of 24" in warnings(results)
    assert summarise(DATA / "inputs/cut-short-seg2/c.dat")["traces"] == 22


def test_su_that_starts_as_seg2_does():
    found = summarise(DATA / "inputs/su-taken-for-seg2/a.su")
    assert (found["format"], found["traces"]) == ("SU", 24)


def test_a_lost_trace_leaves_a_spacing_in_step(tmp_path):
    folder = shutil.copytree(DATA / "inputs/cut-short-seg2", tmp_path / "line")
    content = bytearray((folder / "a.dat").read_bytes())
    content[np.frombuffer(content, "<u4", 24, 32)[4]] = 0
    (folder / "a.dat").write_bytes(content)
    settings = {"data.files": ["a.dat"], "data.receiver_spacing": 2, "data.source_positions": [-2]}
    picks = open_survey(folder / "s.toml", settings).run("pick").tables["picks"]
    assert {row["channel"]: row["receiver_x"] for row in picks} == {
        channel: 2 * (channel - 1) for channel in range(1, 25) if channel != 5
    }
