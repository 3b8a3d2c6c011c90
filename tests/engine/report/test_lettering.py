"""Names in any script stay readable and distinct in reports."""

import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader

from seisdeck.engine import open_survey
from seisdeck.engine.report.lettering import draw_line, in_cells
from support import write_survey

NAMES = ("Север", "Sever", "Восток", "Νότος", "北线", "南线")


@pytest.fixture
def results(tmp_path):
    rows = [
        f"{name},1,{x},{(1 + (x / 2000) ** 2) ** 0.5:.4f}" for name in NAMES for x in range(100, 600, 100)
    ]
    (tmp_path / "p.csv").write_text("\n".join(["probe,reflection,offset,time", *rows]), "utf-8")
    return open_survey(write_survey(tmp_path, "probe", 'files = ["p.csv"]', "fit")).run()


def test_pdf_tables_print_the_names(tmp_path, results, caplog):
    results.write_report(tmp_path / "r.pdf")
    text = "\n".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages)
    assert all(f"Probe {name}: corrected values" in text for name in NAMES[:4])
    assert all(name in text or code in text for name, code in (("北", "<U+5317>"), ("南", "<U+5357>")))
    assert "??" not in text
    assert "findfont" not in caplog.text


def test_text_reports_keep_the_names_distinct(tmp_path, results):
    results.write_report(tmp_path / "r.txt")
    text = (tmp_path / "r.txt").read_text("ascii")
    assert all(
        name in text for name in ("Sever", "<U+0421><U+0435>", "Vostok", "Notos", "<U+5317>", "<U+5357>")
    )
    assert "??" not in text


def test_a_name_written_from_the_right_leaves_the_columns_in_place():
    figure = Figure()
    draw_line(figure, 0, 0, in_cells("| צפון | 12 | 34 |"), 8)
    assert [text.get_text() for text in figure.texts] == ["צפון", "|      | 12 | 34 |"]
