"""Records of 500 over 2000 m/s at 5 m, one of which was triggered at the wrong time."""

import numpy as np
import pytest

from seisdeck.engine import open_survey
from seisdeck.engine.core.traces import Gather, Line, numbered
from seisdeck.engine.stages.picking.triggers import shifted_line
from support import column, new_survey, run_new, said, sine_wavelet
from support.files import seg2_bytes

X = 3.0 * np.arange(24)
SOURCES = {"a.dat": -1.5, "b.dat": 34.5, "c.dat": 70.5}


def true_times(source):
    distances = np.abs(X - source)
    return np.minimum(distances / 500, 10 * np.sqrt(1 / 500**2 - 1 / 2000**2) + distances / 2000)


def records(folder, late, names=SOURCES):
    """The arrivals of c.dat are `late` seconds late."""
    for name in names:
        onsets = true_times(SOURCES[name]) + late * (name == "c.dat")
        strings = ["SAMPLE_INTERVAL 0.0005", f"SOURCE_LOCATION {SOURCES[name]}"]
        (folder / name).write_bytes(
            seg2_bytes(
                sine_wavelet(0.0005 * np.arange(400) - onsets[:, None]),
                trace_strings=lambda row, strings=strings: [*strings, f"RECEIVER_LOCATION {X[row]}"],
            )
        )
    return [folder / name for name in names]


def pick_table(folder, late):
    rows = [
        f"{name},{channel + 1},{source},{X[channel]},{time + late * (name == 'c.dat')}\n"
        for name, source in SOURCES.items()
        for channel, time in enumerate(true_times(source))
    ]
    (folder / "picks.csv").write_text("file,channel,source_x,receiver_x,time\n" + "".join(rows))
    return folder / "picks.csv"


def last_shot(results):
    return column(results.tables["picks"], "time", file="c.dat")


def assert_true_model(results):
    assert column(results.tables["layers"], "velocity") == pytest.approx([500, 2000], rel=0.02)
    assert column(results.tables["depths"], "depth") == pytest.approx(5, rel=0.02)


@pytest.mark.parametrize(("late", "names"), [(0.005, ["a.dat", "c.dat"]), (0.07, SOURCES), (-0.012, SOURCES)])
def test_a_trigger_error_is_found_and_corrected(tmp_path, late, names):
    results = run_new(tmp_path, "refraction", *records(tmp_path, late, names))
    (row,) = results.tables["triggers"]
    assert (row["file"], row["source_x"], row["corrected"]) == ("c.dat", 70.5, True)
    assert row["shift"] == pytest.approx(-late, abs=3e-4)
    assert "The trigger of c.dat fired" in said(results) and "Reciprocal" not in said(results)
    assert last_shot(results)[:20] == pytest.approx(true_times(70.5)[:20], abs=4e-4)
    assert_true_model(results)


def test_correction_can_be_turned_off(tmp_path):
    results = run_new(tmp_path, "refraction", *records(tmp_path, 0.02), pick__correct_triggers=False)
    assert [row["corrected"] for row in results.tables["triggers"]] == [False]
    assert "not corrected" in said(results)
    assert last_shot(results) == pytest.approx(true_times(70.5) + 0.02, abs=3e-4)


@pytest.mark.parametrize("source", [records, lambda *given: [pick_table(*given)]])
def test_a_trigger_that_the_user_gave_stands(tmp_path, source):
    files = source(tmp_path, 0.02)
    right = run_new(tmp_path, "refraction", *files, data__triggers=[0, 0, -0.02])
    assert not right.tables["triggers"]
    assert_true_model(right)
    short = run_new(tmp_path, "refraction", *files, data__triggers=[0, 0, -0.01])
    assert column(short.tables["triggers"], "shift") == pytest.approx([-0.01], abs=3e-4)
    assert last_shot(short) == pytest.approx(true_times(70.5) + 0.01, abs=3e-4)


def test_picks_alone_are_corrected(tmp_path):
    results = run_new(tmp_path, "refraction", pick_table(tmp_path, 0.02))
    assert last_shot(results) == pytest.approx(true_times(70.5), abs=1e-4)
    assert_true_model(results)


@pytest.mark.parametrize("late_in_file", [0.0, 0.02])
def test_imported_picks_may_be_as_recorded_or_as_corrected(tmp_path, late_in_file):
    listed = str(pick_table(tmp_path, late_in_file))
    results = run_new(tmp_path, "refraction", *records(tmp_path, 0.02), pick__file=listed)
    assert last_shot(results) == pytest.approx(true_times(70.5), abs=3e-4)


def test_manual_picks_keep_their_place_on_the_waveform(tmp_path):
    survey = new_survey(tmp_path, "refraction", *records(tmp_path, 0.02))
    # Channel 5 was picked before any correction, and channel 6 under one.
    survey.with_suffix(".edits.csv").write_text(
        "action,file,channel,item,time,value\npick,c.dat,5,,0.069,\npick,c.dat,6,,0.047,-0.02\n"
    )
    assert last_shot(open_survey(survey).run())[4:6] == pytest.approx([0.049, 0.047], abs=3e-4)
    as_recorded = open_survey(survey, {"pick.correct_triggers": False}).run()
    assert last_shot(as_recorded)[4:6] == pytest.approx([0.069, 0.067])


def test_shifted_traces_carry_their_trigger_and_are_made_once():
    spikes = np.eye(2, 20, 10, dtype=np.float32)
    line = Line.of([Gather(spikes, 0.001, 0.0, numbered(2, "a", trigger=np.full(2, 0.001)))], ["a"])
    moved = shifted_line(line, np.full(2, -0.004))
    assert moved[0].samples.argmax(axis=1).tolist() == [6, 7]
    assert moved.headers["trigger"] == pytest.approx(-0.003)
    assert shifted_line(line, np.full(2, -0.004)) is moved
