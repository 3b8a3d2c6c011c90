import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from seisdeck.tui.cli import main
from support import read_csv
from support.files import seg2_bytes, write_segy


@pytest.fixture
def seisdeck(project, monkeypatch, capsys):
    monkeypatch.chdir(project)
    monkeypatch.delenv("SEISDECK_DEBUG")
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(line, *more):
        with pytest.raises(SystemExit) as ending:
            main([*line.split(), *more])
        return ending.value.code, *capsys.readouterr()

    return run


def test_new_then_run(seisdeck, project):
    assert (
        seisdeck("new probe data/gosses*.csv -o sub/p.toml --set units=ft --set data.station_interval=110")[0]
        == 0
    )
    status, out, _ = seisdeck("run sub/p.toml --json --set fit.deviations=1 --csv tables")
    result = json.loads(out)
    assert (status, result["units"], result["findings"]) == (0, "ft", [])
    assert result["tables"]["velocities"][0]["depth_error"] == pytest.approx(40.6 / 2, abs=0.05)
    assert float(read_csv(project / "tables/velocities.csv")[0]["velocity"]) == pytest.approx(
        14369.3, abs=0.05
    )
    assert "# max_offset = auto" in (project / "sub/p.toml").read_text()


def test_run_stops_at_a_stage_and_writes_its_traces(seisdeck):
    assert seisdeck("run 5-multiples.toml --to nmo --traces out.su")[0] == 0
    summary = json.loads(seisdeck("info out.su --json")[1])
    assert [summary[name] for name in ("format", "traces", "samples", "dt", "start")] == [
        "SU",
        96,
        700,
        0.002,
        0,
    ]


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("run none.toml", 1, "none.toml: no such file"),
        ("info none.sgy", 1, "none.sgy: no such file"),
        ("none.sgy", 1, "none.sgy: no such file"),
        ("run data/salton_sea_times.csv", 1, "not valid TOML"),
        ("new reflection data/salton_sea_times.csv -o x.toml", 1, "not a SEG-Y, SU or SEG-2 file"),
        ("new vsp data/salton_sea_times.csv -o 9-salton-sea.toml", 1, "not overwritten"),
        ("run 1-gosses-bluff.toml --set fit.deviation=1", 1, "Did you mean 'deviations'"),
        ("run 1-gosses-bluff.toml --to stack", 1, "no stage 'stack'"),
        ("run 1-gosses-bluff.toml --traces x.sgy", 1, "no traces"),
        ("report 1-gosses-bluff.toml -o data/gosses_bluff_picks.csv", 1, "is an input"),
        ("report 1-gosses-bluff.toml -o data/salton_sea_times.csv", 1, "is an input"),
        ("run 1-gosses-bluff.toml --set units", 2, "no value"),
        ("report . --width 100", 2, "80 or 132"),
        ("new sonar x -o x.toml", 2, "unknown kind"),
        ("stages bandpas", 2, "Did you mean 'bandpass'"),
        ("rnu 1-gosses-bluff.toml", 2, "No such command"),
    ],
)
def test_bad_input_gets_one_message(seisdeck, line, status, words):
    found, out, err = seisdeck(line)
    assert (found, out) == (status, "")
    assert words in err and "Traceback" not in err


def test_one_bad_survey_does_not_stop_the_others(seisdeck, project):
    for path in project.glob("*.toml"):
        if not path.name.startswith(("1-", "9-")):
            path.unlink()
    (project / "0-bad.toml").write_text('format = 1\nkind = "probe"\n[data]\nfiles = ["gone.csv"]')
    status, _, err = seisdeck("report .")
    assert status == 1 and "gone.csv: no such file" in err
    assert sorted(path.name for path in (project / "reports").iterdir()) == [
        "1-gosses-bluff.txt",
        "9-salton-sea.txt",
    ]


def test_demo_keeps_what_is_there(seisdeck, project):
    (project / "1-gosses-bluff.toml").write_text("mine")
    assert seisdeck("demo . --no-open")[0] == 0
    assert (project / "1-gosses-bluff.toml").read_text() == "mine"


def test_header_strings_cannot_drive_the_terminal(seisdeck, project):
    (project / "a.dat").write_bytes(seg2_bytes(np.ones((1, 4)), file_strings=["NOTE \x1b]0;owned\x07[red]x"]))
    out = seisdeck("info a.dat")[1]
    assert "[red]x" in out and "\x1b" not in out


def test_stage_help(seisdeck):
    assert "low = auto  [Hz]" in seisdeck("stages bandpass")[1]
    assert "velan" in seisdeck("stages")[1]


def test_nothing_slow_loads_before_the_first_frame(project):
    code = (
        "import sys, pathlib, seisdeck.tui.app as a; "
        "a.Workbench(pathlib.Path(sys.argv[1])); print(*sys.modules)"
    )
    for survey in [*project.glob("[1258]-*.toml"), *project.glob("1[24]-*.toml")]:
        loaded = subprocess.run(
            [sys.executable, "-c", code, survey], capture_output=True, text=True, env=os.environ, check=True
        ).stdout.split()
        assert not {"scipy", "numba", "matplotlib", "plotext"} & set(loaded)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("run 2-dipping.toml --traces", "out.su"),
        ("run 2-dipping.toml --traces", "out.sgy"),
        ("run 2-dipping.toml --export", "out.vs"),
        ("run 2-dipping.toml --export", "out.csv"),
        ("report 2-dipping.toml -o", "out.txt"),
    ],
)
def test_outputs_replace_their_own_but_not_data_that_no_survey_lists(seisdeck, project, command, name):
    assert [seisdeck(command, name)[0] for _ in range(2)] == [0, 0]
    if "--traces" in command:
        write_segy(project / name, np.ones((3, 50)))
    else:
        (project / name).write_text("0 100.2\n5 100.4\n10 100.1\n")
    delivered = (project / name).read_bytes()
    status, _, message = seisdeck(command, name)
    assert status == 1 and "not overwritten" in message and (project / name).read_bytes() == delivered


def test_an_export_cannot_take_the_name_of_the_edits(seisdeck, project):
    assert seisdeck("run 2-dipping.toml --export 2-dipping.edits.csv")[0] == 1
    assert not (project / "2-dipping.edits.csv").exists()
