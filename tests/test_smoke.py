"""One pass through every library that we depend on. CI runs it on their lowest versions too."""

import json
import signal

import openpyxl
import pytest

from seisdeck.tui.cli import app, main
from support import read_csv


@pytest.fixture
def seisdeck(project, monkeypatch, capsys):
    monkeypatch.chdir(project)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(line, status=0):
        with pytest.raises(SystemExit) as ending:
            main(line.split())
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed.err if status else printed.out

    return run


def test_the_command_line_explains_itself(seisdeck):
    for command in app.registered_commands:
        name = command.name or command.callback.__name__
        text = seisdeck(f"{name} --help")
        assert f"Usage: seisdeck {name}" in text and "\\[" not in text
    assert "Missing argument" in seisdeck("run", status=2)
    assert "--output" in seisdeck("new probe a.csv", status=2)
    assert "80 or 132" in seisdeck("report . --width 7", status=2)


@pytest.mark.parametrize("name", ["picks.xlsx", "picks.csv"])
def test_a_workbook_and_a_legacy_encoding_give_the_published_velocity(seisdeck, project, name):
    rows = read_csv(project / "data/gosses_bluff_picks.csv")
    cells = [[*rows[0], "note"], *([*row.values(), "très bruité"] for row in rows)]
    (project / "picks.csv").write_text("\n".join(map(",".join, cells)), "cp1252")
    book = openpyxl.Workbook()
    for row in cells:
        book.active.append(row)
    book.save(project / "picks.xlsx")
    seisdeck(f"new probe {name} -o p.toml --set units=ft --set data.station_interval=110")
    tables = json.loads(seisdeck("run p.toml --json"))["tables"]
    assert tables["velocities"][0]["velocity"] == pytest.approx(14369.3, abs=0.05)


@pytest.mark.parametrize("survey", ["2-dipping", "7-velocity-analysis", "8-vsp", "14-masw"])
def test_each_kind_goes_to_a_report(seisdeck, survey):
    assert "PAGE 2 OF" in seisdeck(f"report {survey}.toml -o -")


def test_figures_go_to_a_pdf(seisdeck, project):
    seisdeck("report 5-multiples.toml -o out.pdf --paper LETTER")
    assert (project / "out.pdf").read_bytes().count(b"/Type /Page ") > 1


def test_written_traces_are_read_back_and_may_be_written_again(seisdeck):
    for _ in range(2):
        seisdeck("run 5-multiples.toml --traces out.su")
    assert json.loads(seisdeck("info out.su --json"))["format"] == "SU"
