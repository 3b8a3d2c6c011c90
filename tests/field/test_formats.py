import numpy as np
import pytest
import segyio

from seisdeck.engine import SeisdeckError, read_traces
from seisdeck.engine.formats.summary import summarise
from support import DATA, needs_field_data, read_csv

pytestmark = needs_field_data


def what_is_said(path):
    try:
        return " ".join(one["message"] for one in summarise(path)["findings"] if one["level"] == "warning")
    except SeisdeckError as error:
        return error.cause


def test_every_sample_file_is_read_rightly_or_refused():
    rows = read_csv(DATA / "formats/expected.csv")
    assert len(rows) == 64
    for row in rows:
        path = DATA / "formats" / row.pop("file")
        if not row["traces"]:
            assert "cut short" in what_is_said(path), path
            continue
        summary = summarise(path)
        for name, value in row.items():
            assert summary[name] == (pytest.approx(float(value), rel=1e-6, abs=0) if value else None), (
                path,
                name,
            )


def test_samples_and_headers_agree_with_segyio():
    path = DATA / "reflection/marine-cdp601-610.su"
    gathers = list(read_traces(path))
    with segyio.su.open(path, ignore_geometry=True, endian="big") as file:
        np.testing.assert_array_equal(
            np.concatenate([gather.samples for gather in gathers]), file.trace.raw[:]
        )
        np.testing.assert_array_equal(
            np.concatenate([gather.headers["offset"] for gather in gathers]), file.attributes(37)[:]
        )
    assert len(gathers) == 10
