import hashlib
import io

import pypdf
import pytest

from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.report.contents import Contents, Part
from seisdeck.engine.report.plates import pdf_report
from seisdeck.engine.report.printer import printer_report
from seisdeck.engine.report.writing import gather_reports
from support import EXAMPLE


@pytest.fixture(scope="module")
def reports():
    return list(gather_reports(EXAMPLE, None)[0].values())


@pytest.mark.parametrize("width", [80, 132])
def test_pages_are_ascii_numbered_and_within_their_size(reports, width):
    pages = printer_report(reports, width).encode("ascii").decode().split("\f")
    for number, page in enumerate(pages, 1):
        lines = page.splitlines()
        assert lines[0].endswith(f"PAGE {number} OF {len(pages)}")
        assert len(lines) <= 60 and max(map(len, lines)) <= width


@pytest.mark.parametrize("width", [80, 132])
def test_the_probe_report_holds_what_a_geophysicist_would_file(reports, width):
    text = printer_report(reports[:1], width)
    digest = hashlib.sha256((EXAMPLE / "data/gosses_bluff_picks.csv").read_bytes()).hexdigest()
    for words in (
        digest,
        "SEISDECK 0.",
        "station_interval=110 ft",
        "2 standard deviations",
        "(ft/s)",
        "14369.3",
        "24359.2",
        "18831.9",
        "Reflection 6: t0 2.99 s, 19 points",
        "t^2 against x^2",
        "Interval velocity against depth",
    ):
        assert words in text


def test_the_same_input_gives_the_same_bytes_anywhere(reports, project):
    # The first, and those that draw random numbers or share their work between threads.
    numbers = 1, 4, 12, 14
    paths = [next(project.glob(f"{number}-*.toml")) for number in numbers]
    again = [gather_reports(path, None)[0][path] for path in paths]
    assert printer_report(again, 132) == printer_report([reports[number - 1] for number in numbers], 132)
    assert pdf_report(again[:1], "a4") == pdf_report(reports[:1], "a4")


def test_a_wide_long_table_loses_no_cell_and_repeats_its_headings():
    rows = [{str(column): 1000 * row + column for column in range(30)} for row in range(100, 220)]
    table = Table("Wide", [Column(str(column), f"c{column}") for column in range(30)], rows)
    pages = printer_report([Contents("", [Part("", [table])])], 80).split("\f")
    assert all(" c0 " in page for page in pages)
    assert {str(value) for row in rows for value in row.values()} <= set("".join(pages).split())


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_plates(reports, paper, width):
    pages = pypdf.PdfReader(io.BytesIO(pdf_report(reports[:1], paper))).pages
    assert round(float(pages[0].mediabox.width)) == width
    assert all(words in pages[0].extract_text() for words in ("14369.3", "Average velocity against time"))
    assert any("Depth against time" in page.extract_text() for page in pages[1:])
    assert "sha256" in pages[-1].extract_text()


@pytest.mark.parametrize("width", [80, 132])
def test_every_example_leads_with_a_table_and_ends_with_checksums(reports, width):
    for report in reports:
        brief = printer_report([Contents(report.title, [], report.front)], width)
        assert "\f" not in brief and len(brief.splitlines()) <= 60
        assert report.front.tables[0].title in brief and "+=====" in brief.replace("+====+", "+=====")
        assert "RESULT" not in brief and "sha256" not in brief
        whole = printer_report([report], width)
        assert whole.split("\f")[0].splitlines()[1:] == brief.splitlines()[1:]
        assert "sha256" in "".join(whole.splitlines()[-2:])
