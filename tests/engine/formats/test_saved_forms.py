"""Tables and survey files as people save them give the clean file's result."""

import json
import re

import numpy as np
import openpyxl
import pytest

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.formats.table_writer import table_csv
from support import EXAMPLE, column, run_new, sine_wavelet, write_survey
from support.files import write_segy


def rows_of(text):
    return [line.split(",") for line in text.splitlines()]


def aligned(text):
    return "".join("".join(cell.rjust(14) for cell in row) + "\n" for row in rows_of(text))


def in_milliseconds(text):
    heading, *rows = rows_of(text)
    timed = [name in ("time", "t0", "P", "SHr", "SHt") for name in heading]
    heading = [f"{name} (ms)" if is_time else name for name, is_time in zip(heading, timed, strict=True)]
    rows = [
        [f"{1000 * float(cell):.6g}" if is_time else cell for cell, is_time in zip(row, timed, strict=True)]
        for row in rows
    ]
    return "".join(",".join(row) + "\n" for row in [heading, *rows])


def decimal_commas(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "western code page": lambda text: ("# Relevé à Besançon\n" + text).encode("cp1252"),
    "cyrillic code page": lambda text: ("# Скважина номер один\n" + text).encode("cp1251"),
    "windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}
LAYOUTS = {
    "semicolons and decimal commas": decimal_commas,
    "tabs": lambda text: text.replace(",", "\t"),
    "aligned": aligned,
    "title rows": lambda text: "Line 7, shot in 1969\nCrew 12\n,,,\n" + text,
    "capitals": lambda text: re.sub(
        r"^[^\n]*", lambda heading: re.sub(r"\b[a-z_0]+\b", lambda word: word[0].upper(), heading[0]), text
    ),
    "milliseconds": in_milliseconds,
    "aligned milliseconds": lambda text: aligned(in_milliseconds(text)),
    "quoted": lambda text: "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows_of(text)),
}


def save(form, text, path):
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in [["Field notes"], [], *rows_of(text)]:
            book.active.append([float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell for cell in row])
        book.save(path)
    else:
        path.write_bytes(ENCODINGS[form](text) if form in ENCODINGS else LAYOUTS[form](text).encode())


def rounded(tables):
    return json.loads(json.dumps(tables), parse_float=lambda text: round(float(text), 5))


def probe_table(folder):
    data = 'files = ["table"]\nstation_interval = 110'
    return (EXAMPLE / "data/gosses_bluff_picks.csv").read_text(), write_survey(folder, "probe", data, "fit")


def vsp_table(folder):
    return (EXAMPLE / "data/salton_sea_times.csv").read_text(), write_survey(
        folder, "vsp", 'files = ["table"]', "velocity"
    )


def geometry_table(folder):
    x = 2.25 * np.arange(1, 7)
    write_segy(folder / "shot1.sgy", sine_wavelet(0.001 * np.arange(128) - x[:, None] / 500))
    text = "file,channel,source_x,receiver_x\n" + "".join(
        f"shot1.sgy,{channel},0.0,{at}\n" for channel, at in enumerate(x, 1)
    )
    return text, write_survey(folder, "refraction", 'files = ["shot1.sgy"]\ngeometry = "table"', "pick")


@pytest.mark.parametrize("form", [*ENCODINGS, *LAYOUTS, "xlsx"])
@pytest.mark.parametrize("make", [probe_table, vsp_table, geometry_table])
def test_tables(tmp_path, make, form):
    text, survey = make(tmp_path)
    (tmp_path / "table").write_text(text)
    clean = open_survey(survey).run().tables
    save(form, text, tmp_path / "table")
    found = open_survey(survey).run().tables
    assert any(clean.values())
    assert rounded(found) == rounded(clean)


@pytest.mark.parametrize("form", [*ENCODINGS, "capitals"])
def test_survey_files(project, form):
    survey = project / "1-gosses-bluff.toml"
    clean, text = open_survey(survey).run().tables, survey.read_text()
    shouted = re.sub(r'(?m)^(\w+ =|\[+\w+\]+)|"(probe|fit|ft)"', lambda word: word[0].upper(), text)
    survey.write_bytes(shouted.encode() if form == "capitals" else ENCODINGS[form](text))
    assert open_survey(survey).run().tables == clean


@pytest.mark.parametrize(
    "text",
    [
        "Measured Depth   Two Way Time\n         100.0            100\n         300.0            200\n",
        "Measured Depth Two Way Time\n100 100\n300 200\n",
        "Well  Measured Depth Two Way Time\n              (m)          (ms)\nA 1          "
        "100.0          100\nA 1          300.0          200\n",
    ],
)
def test_headings_of_several_words(tmp_path, text):
    (tmp_path / "shots.txt").write_text(text)
    settings = {"data__columns": {"depth": "Measured Depth", "P": "Two Way Time"}, "data__time_unit": "ms"}
    assert column(
        run_new(tmp_path, "vsp", tmp_path / "shots.txt", **settings).tables["average"], "velocity"
    ) == pytest.approx([2000, 3000])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,time\n1,0.5\n2,O.6\n", r"line 3, column 2 \(time\): 'O.6' is not a number"),
        ("x\ttime\n1\t1,318\n2\t1,420\n", "line 2.*could be decimal or could group thousands"),
        ("x;time\n1;1.32\n2;1,315\n3;1.4\n", "line 3.*another decimal mark"),
        ("x,time\n1,0,5\n2,0,6\n", "line 2: it has 3 cells under 2 headings"),
        ("x,time\n1,0.5\n2,\n", "line 3.*missing"),
    ],
)
def test_a_doubtful_cell_is_named(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(SeisdeckError, match=message):
        read_table(tmp_path / "t.csv", ("x", "time")).numbers(1)


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#WERT!"])
@pytest.mark.parametrize("delimiter", [",", "\t", "  "])
@pytest.mark.parametrize("line", [2, 3])
def test_a_spreadsheet_error_that_starts_a_line_is_no_comment(tmp_path, error, delimiter, line):
    lines = ["x,time", "1,0.5", "2,0.6", "3,0.7", "#NOTE! 4,0.8"]
    lines[line - 1] = f"{error},0.5"
    (tmp_path / "t.csv").write_text("\n".join(lines).replace(",", delimiter))
    with pytest.raises(SeisdeckError, match=f"line {line}, column 1"):
        read_table(tmp_path / "t.csv", ("x", "time")).numbers(0)


def test_csv_text_is_no_formula():
    table = Table(
        "", [Column("name", ""), Column("value", "")], [{"name": "=1+1\x1b", "value": -2.5}, {"name": "@x"}]
    )
    assert table_csv(table) == b"name,value\n'=1+1?,-2.5\n'@x,\n"
