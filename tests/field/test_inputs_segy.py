"""The SEG-Y and SU rows of the shared inputs, with the right answers that their README gives."""

import json

import pytest
from typer.testing import CliRunner

from seisdeck.engine import open_survey
from seisdeck.engine.formats.summary import summarise
from seisdeck.tui.cli import app
from support import DATA, column, needs_field_data, said

pytestmark = needs_field_data
INPUTS = DATA / "inputs"


def warnings_of(findings):
    return [finding["message"] for finding in findings if finding["level"] == "warning"]


@pytest.mark.parametrize(
    ("name", "traces", "samples", "warning"),
    [
        ("cut-short-segy/a.sgy", 23, 120, "cut short: trace 24"),
        ("cut-short-segy/a.su", 23, 120, "cut short: trace 24"),
        ("padded-segy/a.sgy", 24, 120, None),
        ("padded-segy/eof.sgy", 24, 120, None),
        ("padded-segy/a.su", 24, 120, None),
        ("su-two-lengths/a.su", 48, 120, None),
        ("rev2-count-in-extension/a.sgy", 1, 40_000, None),
        ("rev1-count-wrapped/a.sgy", 1, 70_000, None),
        ("ieee-labelled-ibm/a.sgy", 24, 120, "look like IEEE floats"),
        ("one-garbled-header/a.sgy", 24, 120, "trace 11 is garbled"),
    ],
)
def test_whole_traces_are_read(name, traces, samples, warning):
    summary = summarise(INPUTS / name)
    assert (summary["traces"], summary["samples"]) == (traces, samples)
    assert [warning in one for one in warnings_of(summary["findings"])] == [True] * bool(warning)


def test_info_takes_the_sample_format():
    path = INPUTS / "ieee-labelled-ibm/a.sgy"
    shown = CliRunner().invoke(app, ["info", str(path), "--json", "--set", "data.sample_format=ieee"])
    summary = json.loads(shown.stdout)
    assert summary["mean_abs"] == pytest.approx(0.1099, abs=5e-5) and not summary["findings"]


def test_passcal_counts_are_integers():
    summary = summarise(INPUTS / "passcal-int32/a.sgy")
    assert round(summary["mean_abs"]) == 2296 and summary["details"]["sample type"] == "32-bit integer"


def test_a_real_file_that_is_probably_ieee_is_warned_of():
    summary = summarise(DATA / "formats/segy/obspy/00001034.sgy_first_trace")
    assert summary["details"]["sample type"] == "32-bit IBM float"
    assert any("look like IEEE floats" in one for one in warnings_of(summary["findings"]))


def test_one_garbled_header_loses_one_trace():
    results = open_survey(INPUTS / "one-garbled-header/s.toml").run()
    picked = column(results.tables["picks"], "channel", file="a.sgy")
    assert set(range(1, 25)) - set(picked) == {11}
    assert sorted(set(column(results.tables["layers"], "velocity").round(-2))) == [500, 2000]
    assert not any(word in said(results) for word in ("start time", "scalar", "weighting"))
