"""Small surveys whose tables were once misread, or whose written headers lost their meaning."""

import shutil

import pytest
import segyio
from pypdf import PdfReader

from seisdeck.engine import open_survey
from support import DATA, column, needs_field_data, said

pytestmark = needs_field_data


def run_copy(folder, name):
    return open_survey(shutil.copytree(DATA / "inputs" / name, folder / name) / "s.toml").run()


def first_header(results, folder, scalar_byte, *places):
    """The physical values of the first written trace's fields, as segyio reads them."""
    results.write_traces(folder / "out.sgy")
    with segyio.open(folder / "out.sgy", ignore_geometry=True) as file:
        header = file.header[0]
        scalar = header[scalar_byte]
        return [header[byte] / -scalar if scalar < 0 else header[byte] * (scalar or 1) for byte in places]


def test_two_way_time_in_brackets_is_halved(tmp_path):
    results = run_copy(tmp_path, "vsp-twt-in-brackets")
    assert column(results.tables["average"], "velocity") == pytest.approx(2000)
    assert "two-way" in said(results)


def test_a_stack_keeps_its_cdp_coordinates(tmp_path):
    results = run_copy(tmp_path, "write-cdp-xy-scalar")
    assert first_header(results, tmp_path, 71, 181, 185) == pytest.approx([500001, 4100000], abs=0.01)


def test_source_depth_datum_and_water_depth_survive_new_elevations(tmp_path):
    results = run_copy(tmp_path, "write-depth-scalar")
    assert first_header(results, tmp_path, 69, 41, 49, 57, 61) == pytest.approx([100.25, 3.5, 100, 12])


def test_an_interval_of_62_5_microseconds_is_warned_of(tmp_path):
    results = run_copy(tmp_path, "write-62.5us")
    results.write_traces(tmp_path / "out.sgy")
    assert "segyio and ObsPy will round it to 62 us" in said(results)
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as file:
        assert segyio.tools.dt(file) == 62


def test_cyrillic_names_print_in_the_tables_of_the_pdf(tmp_path):
    results = run_copy(tmp_path, "cyrillic-in-pdf-tables")
    results.write_report(tmp_path / "r.pdf")
    text = "\n".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages)
    for name in ("Север", "Запад"):
        assert f"Input picks: probe {name}" in text
        assert f"Probe {name}: corrected values" in text
    assert "??" not in text
