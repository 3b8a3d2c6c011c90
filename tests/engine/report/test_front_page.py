"""Page 1: which answer leads, and that it fits whatever its size."""

import io
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from seisdeck.engine.core.answer import Answer
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.report.contents import Contents, contents_of
from seisdeck.engine.report.front import Front, front_of
from seisdeck.engine.report.plates import pdf_report
from seisdeck.engine.report.printer import printer_report
from seisdeck.engine.survey.results import Run, start_run
from seisdeck.engine.survey.snapshot import read_survey
from support import EXAMPLE, write_survey


def chart(title):
    return Chart(title, "x", "y", [Series("", np.arange(3.0), np.arange(3.0))])


def table(title, groups=1, rows=1, columns=2):
    names = ["cdp", *map(str, range(columns))]
    cells = [dict.fromkeys(names, 7000 + row) | {"cdp": cdp} for cdp in range(groups) for row in range(rows)]
    return Table(title, [Column(name, name.upper()) for name in names], cells, divide_by="cdp")


def brief(path):
    return printer_report([contents_of(start_run(read_survey(path)), brief=True)], 132)


@pytest.mark.parametrize(
    ("groups", "rows", "columns", "note"),
    [(200, 4, 2, "of 200 CDPs"), (1, 95, 2, "of 95 rows"), (1, 95, 14, "of 95 rows"), (3, 90, 2, "of 270")],
)
def test_the_page_never_runs_over_and_says_what_gave_way(groups, rows, columns, note):
    warnings = [Finding("warning", f"Trouble {number} " + "and more " * 12) for number in range(30)]
    tables = [table("Main", groups, rows, columns), table("Lesser", 1, 50)]
    report = [Contents("", [], Front("", tables, chart("Model"), ["RMS 1 ms."], warnings))]
    (sheet,) = PdfReader(io.BytesIO(pdf_report(report, "letter"))).pages
    texts = [printer_report(report, width) for width in (80, 132)]
    assert all(len(text.splitlines()) <= 60 and "\f" not in text for text in texts)
    for text in (*texts, sheet.extract_text()):
        assert all(words in text for words in (note, "7000", "Lesser", "Model", "RMS 1 ms.", "Trouble 0"))
        assert text.count("Trouble") + int(re.search(r"(\d+) more warnings", text)[1]) == 30


@pytest.mark.parametrize(
    ("doubts", "leads", "drawn", "cautious"),
    [
        (("", ""), "main", "second", False),
        (("poor", ""), "second", "second", False),
        (("", "poor"), "main", "main", False),
        (("poor", "poor"), "second", "second", True),
    ],
)
def test_a_model_in_doubt_never_leads_one_that_fits(doubts, leads, drawn, cautious):
    run = start_run(read_survey(EXAMPLE / "1-gosses-bluff.toml"))
    outcomes = []
    for outcome, name, doubt in zip(run.outcomes, ("main", "second"), doubts, strict=True):
        answer = Answer([table(name)], chart(name), [name], name, doubt)
        outcomes.append(replace(outcome, result=replace(outcome.result, answer=lambda made=answer: made)))
    front = front_of(Run(run.survey, outcomes))
    assert (front.tables[0].title, front.plot.title, front.fit) == (leads, drawn, ["main", "second"])
    assert front.caution.startswith("NO RELIABLE RESULT") == cautious


def test_over_a_gradient_the_tomogram_leads_and_layers_alone_are_disowned(tmp_path):
    # v = 400 + 80 z gives t = (2 / k) asinh(k x / 2 v0).
    rows = [
        f"{shot},{x},{np.arcsinh(abs(x - shot) / 10) / 40:.5f}"
        for shot in (0, 20, 40, 60, 80)
        for x in range(2, 80, 4)
    ]
    (tmp_path / "p.csv").write_text("\n".join(["source_x,receiver_x,time", *rows]))
    alone = brief(write_survey(tmp_path, "refraction", 'files = ["p.csv"]', "layers"))
    assert alone.splitlines()[3].startswith("NO RELIABLE RESULT. The ground is a smooth gradient")
    both = brief(write_survey(tmp_path, "refraction", 'files = ["p.csv"]', "layers", "tomography"))
    assert both.splitlines()[3] == "Tomogram by depth"
    assert "Layers: RMS" in both and "Tomography: RMS" in both


def test_a_survey_with_no_result_says_why(tmp_path):
    (tmp_path / "p.csv").write_text("source_x,receiver_x,time\n0,5,0.01\n0,10,0.02\n0,15,0.03")
    assert "NO RESULT. Tomography needs at least 12 picks" in brief(
        write_survey(tmp_path, "refraction", 'files = ["p.csv"]', "tomography")
    )
    picked = brief(write_survey(tmp_path, "refraction", 'files = ["p.csv"]', "pick"))
    assert picked.splitlines()[3] == "First breaks" and "There is no model" in picked
    unfitted = write_survey(
        tmp_path, "probe", f"files = ['{EXAMPLE / 'data/gosses_bluff_picks.csv'}']\nstation_interval = 110"
    )
    assert "NO RESULT. None of this survey's stages (load)" in brief(unfitted)


def test_a_wells_layers_have_the_errors_of_a_least_squares_fit(tmp_path):
    rows = [f"{z},{min(z, 500) / 2000 + max(z - 500, 0) / 4000}" for z in range(10, 1001, 10)]
    (tmp_path / "t.csv").write_text("\n".join(["depth,P", *rows]))
    path = write_survey(tmp_path, "vsp", 'files = ["t.csv"]', "velocity p_error = 0.001\nboundaries = [500]")
    layers = front_of(start_run(read_survey(path))).tables[0].rows
    assert [row["P velocity"] for row in layers] == pytest.approx([2000, 4000])
    lengths = np.array([[min(z, 500), max(z - 500, 0)] for z in range(10, 1001, 10)])
    errors = 0.001 * np.sqrt(np.diag(np.linalg.inv(lengths.T @ lengths))) * [2000**2, 4000**2]
    assert [row["P error"] for row in layers] == pytest.approx(errors, rel=1e-3)


def test_brief_does_not_replace_the_full_report(project):
    command = [sys.executable, "-m", "seisdeck.tui", "report", "1-gosses-bluff.toml", "--brief"]
    subprocess.run(command, cwd=project, check=True, capture_output=True)
    (written,) = (project / "reports").iterdir()
    assert written.name == "1-gosses-bluff-brief.txt"
    assert "PAGE 1 OF 1\n" in written.read_text() and "14369.3" in written.read_text()


def test_velocities_that_no_ground_has_are_disowned(tmp_path):
    (tmp_path / "t.csv").write_text(
        "\n".join(["depth,P", *(f"{z},{z / 40000}" for z in range(100, 2001, 100))])
    )
    path = write_survey(tmp_path, "vsp", 'files = ["t.csv"]', "velocity p_error = 0.0001")
    assert "NO RELIABLE RESULT. No ground has a layer of 40000 m/s" in brief(path)
