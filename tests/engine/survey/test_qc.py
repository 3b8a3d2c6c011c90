"""Faults are planted in records made here, so the right verdicts are known."""

import numpy as np
import pytest

from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Cursor
from seisdeck.engine.stages.quality import model
from seisdeck.engine.survey.qc import check_records, record_files
from seisdeck.engine.survey.runner import Runner
from seisdeck.engine.survey.snapshot import from_text
from support.files import seg2_bytes, write_segy

X = 3.0 * np.arange(24)
SHOTS = (-1.5, 13.5, 28.5, 43.5, 58.5, 70.5)


def samples(number, dt=0.0005, late=0.0, strength=1.0, shot=None):
    away = np.abs(X - (SHOTS[number] if shot is None else shot))[:, None]
    ages = np.maximum(dt * np.arange(round(0.4 / dt)) - late - np.minimum(away / 700, 0.015 + away / 2400), 0)
    wave = np.sin(2 * np.pi * 75 * ages) * np.exp(-ages / 0.012) / np.sqrt(away)
    return strength * wave + 0.001 * np.random.default_rng(number).normal(size=wave.shape)


def write(folder, number, traces=None, dt=0.0005, placed=True):
    def strings(row):
        return [f"SAMPLE_INTERVAL {dt}"] + [
            f"SOURCE_LOCATION {SHOTS[number]}",
            f"RECEIVER_LOCATION {X[row]}",
        ] * placed

    traces = samples(number, dt) if traces is None else traces
    (folder / f"{number + 1}.dat").write_bytes(seg2_bytes(traces, trace_strings=strings))


def write_line(folder, change=lambda traces: traces, placed=True):
    for number in range(len(SHOTS)):
        write(folder, number, change(samples(number)), placed=placed)


def judged(*targets, **settings):
    check = check_records(record_files(targets), {f"data.{key}": value for key, value in settings.items()})
    tables = check.record()["tables"]
    stations = {
        row["x"] or row["channel"]: row["verdict"] for row in tables["stations"] if row["verdict"] != "good"
    }
    return {row["file"]: row for row in tables["records"] if row["verdict"] != "good"}, stations, check


def scaled(rows, factor):
    return lambda traces: traces * np.where(np.isin(np.arange(24), rows), factor, 1)[:, None]


@pytest.mark.parametrize("placed", [True, False])
def test_a_good_line_is_not_nagged(tmp_path, placed):
    write_line(tmp_path, placed=placed)
    (tmp_path / "notes.txt").write_text("windy")
    (tmp_path / "site.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    records, stations, check = judged(tmp_path)
    assert (records, stations, len(check.tables["records"].rows)) == ({}, {}, 6)
    assert [one for one in check.findings if one.level != "info"] == []


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (scaled([7], 0), {21: "dead"}),
        (scaled([7], -1), {21: "reversed"}),
        (scaled([7, 8, 9], -1), {21: "reversed", 24: "reversed", 27: "reversed"}),
        (scaled([7], 0.1), {21: "weak"}),
        (
            lambda traces: (
                traces + scaled([7], 1e4)(1e-6 * np.random.default_rng(9).normal(size=traces.shape))
            ),
            {21: "noisy"},
        ),
    ],
)
def test_a_bad_geophone_is_blamed_and_its_shots_are_not(tmp_path, change, expected):
    write_line(tmp_path, change)
    assert judged(tmp_path)[:2] == ({}, expected)


@pytest.mark.parametrize(
    ("traces", "verdict", "words"),
    [
        (samples(2, strength=0), "reshoot", "no shot"),
        (samples(2, strength=0.15), "check", "under the line's"),
        (samples(2, late=0.02), "check", "20 ms early"),
        (samples(2, shot=52.5), "check", "seems to be by channel"),
        (samples(1), "check", "duplicate of 2.dat"),
        (samples(2).clip(-0.03, 0.03), "check", "clipped"),
        (samples(2) + 0.02 * np.sin(2 * np.pi * 50 * 0.0005 * np.arange(800)), "check", "50 Hz hum"),
        (scaled([4], 0)(samples(2)), "check", "channel 5 dead"),
        (scaled(range(12), 0)(samples(2)), "reshoot", "channels 1-12 dead"),
        (
            scaled(range(14, 24), 0.001)(samples(2) - samples(2, strength=0)) + samples(2, strength=0),
            "check",
            "lost beyond",
        ),
    ],
)
def test_a_bad_shot_is_blamed_and_the_geophones_are_not(tmp_path, traces, verdict, words):
    write_line(tmp_path)
    write(tmp_path, 2, traces)
    records, stations, _ = judged(tmp_path)
    assert (list(records), stations) == (["3.dat"], {})
    assert records["3.dat"]["verdict"] == verdict
    assert words in records["3.dat"]["reason"]


def test_bad_files_are_rows(tmp_path):
    write_line(tmp_path)
    write(tmp_path, 0, dt=0.00025)
    (tmp_path / "2.dat").write_bytes((tmp_path / "2.dat").read_bytes()[:-9000])
    (tmp_path / "3.dat").write_bytes(b"")
    (tmp_path / "5.dat").unlink()
    records, _, check = judged(tmp_path)
    assert list(records) == ["1.dat", "2.dat", "3.dat"]
    assert "0.25 ms" in records["1.dat"]["reason"]
    assert "cut short" in records["2.dat"]["reason"]
    assert records["3.dat"]["verdict"] == "reshoot"
    assert any("numbering: 5.dat" in one.message for one in check.findings)


def test_only_a_new_file_is_measured(tmp_path, monkeypatch):
    write_line(tmp_path)
    check_records(record_files([tmp_path])[:-1])
    calls, measure = [], model.measure
    monkeypatch.setattr(model, "measure", lambda *given: calls.append(1) or measure(*given))
    check_records(record_files([tmp_path]))
    assert len(calls) == 1


def loaded(folder, files, edits=(), kind="refraction"):
    survey = from_text(folder / "s.toml", f'format = 1\nkind = "{kind}"\n[data]\nfiles = ["{files}"]', edits)
    result = Runner().run(survey)[0].result
    board = next(panel for panel in result.panels if panel.name == "board")
    return result.data.line, board, {action.key: action.perform for action in board.actions}


def test_one_edit_on_the_board_mends_a_station_in_every_record(tmp_path):
    write_line(tmp_path, scaled([7], -1))
    _, board, keys = loaded(tmp_path, "[1-5].dat")
    assert "reversed in 5 of 5" in board.build(0).fill.describe(7, 2)
    change = keys["enter"](Cursor(0, 7, 3))
    assert (change.panel, change.cursor.page, change.cursor.index) == ("traces", 2, 7)
    edits = (*keys["r"](Cursor(0, 7, 3)).toggle, *keys["x"](Cursor(0, 2, 1)).toggle)
    assert edits == (Edit("reverse", item="station 21"), Edit("kill", item="station 6"))
    line, board, _ = loaded(tmp_path, "*.dat", edits)
    np.testing.assert_allclose(line[5].samples, scaled([2], 0)(samples(5)), atol=1e-6)
    assert board.build(0).fill.meanings == ["good", "killed"]


def test_edits_name_a_shot_or_a_channel_within_one_file(tmp_path):
    traces = np.concatenate([samples(number) for number in range(3)])
    write_segy(tmp_path / "all.sgy", traces, 0.0005, b9=np.repeat([5, 6, 7], 24))
    keys = loaded(tmp_path, "all.sgy", kind="reflection")[2]
    edits = (*keys["d"](Cursor(0, 0, 2)).toggle, *keys["x"](Cursor(0, 3, 1)).toggle)
    assert edits == (Edit("kill", "all.sgy", item="record 6"), Edit("kill", item="channel 4"))
    line = loaded(tmp_path, "all.sgy", edits, "reflection")[0]
    silent = [np.flatnonzero(~line[number].samples.any(axis=1)).tolist() for number in range(3)]
    assert silent == [[3], list(range(24)), [3]]


@pytest.mark.parametrize("edits", [(), (Edit("kill", item="station 21"),)])
def test_a_killed_station_is_no_longer_warned_of(tmp_path, edits):
    write_line(tmp_path, scaled([7], 0))
    text = 'format = 1\nkind = "refraction"\n[data]\nfiles = ["*.dat"]'
    outcome = Runner().run(from_text(tmp_path / "s.toml", text, edits))[0]
    list(outcome.result.data.line.stream(""))
    assert any("dead" in one.message for one in outcome.findings) == (not edits)
