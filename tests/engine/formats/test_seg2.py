"""SEG-2's strings, and records that are damaged."""

import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisdeck.engine import SeisdeckError, open_survey
from seisdeck.engine.formats.registry import best_claim
from support import write_survey
from support.files import seg2_bytes

SAMPLES = np.arange(1.0, 49).reshape(6, 8)


def record(own=lambda row: [], shared=(), order="<", samples=SAMPLES):
    return seg2_bytes(samples, order, ["SAMPLE_INTERVAL 0.001", *shared], own)


def read(folder, content):
    (folder / "a.dat").write_bytes(content)
    file = best_claim(folder / "a.dat").open()
    return file, file.read(np.arange(len(file)))[0] if len(file) else SAMPLES[:0]


def without_trace(content, row):
    at = struct.unpack_from("<I", content, 32 + 4 * row)[0]
    return content[:at] + b"\0" + content[at + 1 :]


@pytest.mark.parametrize(
    ("shared", "second", "usual", "odd"),
    [
        ([], ["POLARITY -1"], 1, -1),
        (["POLARITY -1"], ["POLARITY 1"], -1, 1),
        (["STACK 2"], ["STACK 8"], 1, 0.25),
        (["STACK 2"], ["STACK 8", "TRACE_TYPE UPHOLE"], 1, 1),
        (["FIXED_GAIN 24 DB"], ["FIXED_GAIN 44 DB"], 1, 0.1),
        (["FIXED_GAIN 24", "DESCALING_FACTOR 0,5"], ["FIXED_GAIN 44", "DESCALING_FACTOR 5,0E-2"], 0.5, 0.05),
    ],
)
def test_strings_that_scale_samples(tmp_path, shared, second, usual, odd):
    samples = read(tmp_path, record(lambda row: second * (row == 1), shared))[1]
    assert samples == pytest.approx(SAMPLES * np.array([usual, odd, *[usual] * 4])[:, None])


@pytest.mark.parametrize(("maker", "start"), [("Other", -0.0096), ("GEOMETRICS Geode", -0.01)])
def test_skew(tmp_path, maker, start):
    file = read(tmp_path, record(shared=["DELAY -0,01", "SKEW 0,0004", f"INSTRUMENT {maker}"]))[0]
    assert file.starts == pytest.approx([start] * 6)
    assert "SKEW" in file.findings[0].message


def test_trace_types_outrank_the_sensor(tmp_path):
    types = ["SEISMIC_DATA", "DEAD", "TEST_DATA", "TIME_BREAK", "UPHOLE", "SWEEP"]
    file = read(tmp_path, record(lambda row: [f"TRACE_TYPE {types[row]}", "RECEIVER VERTICAL_GEOPHONE"]))[0]
    assert file.headers["trace_code"].tolist() == [12, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("{},5", [0.5, np.nan, np.nan]),
        ("{},5 2,5 100", [0.5, 2.5, 100]),
        ("{}.5,2.5,100", [0.5, 2.5, 100]),
        ("{}.5 100.2", [0.5, np.nan, 100.2]),
        ("50000{} 4100000", [500000, 4100000, np.nan]),
    ],
)
def test_locations(tmp_path, text, first):
    headers = read(tmp_path, record(lambda row: ["RECEIVER_LOCATION " + text.format(row)]))[0].headers
    assert [headers[f"receiver_{axis}"][0] for axis in "xyz"] == pytest.approx(first, nan_ok=True)


@pytest.mark.parametrize(("lost", "positions"), [(0, [0, 3, 6, 9, 12]), (2, [0, 6, 9, 12])])
def test_a_lost_trace_keeps_its_place_in_a_spacing(tmp_path, lost, positions):
    content = record(lambda row: ["TRACE_TYPE TIME_BREAK"] * (row == 0))
    (tmp_path / "a.dat").write_bytes(without_trace(content, lost))
    (tmp_path / "b.dat").write_bytes(content)
    data = 'files = ["a.dat", "b.dat"]\nreceiver_spacing = 3\nsource_positions = [-3, 15]'
    gathers = open_survey(write_survey(tmp_path, "refraction", data)).run().gathers()
    assert next(iter(gathers)).headers["receiver_x"].tolist() == positions


def placed(row):
    return [f"CHANNEL_NUMBER {row + 1}", f"RECEIVER_LOCATION {2 * row}", "SOURCE_LOCATION -2", "DELAY 0"]


@pytest.mark.parametrize("order", "<>")
def test_every_cut_gives_the_whole_traces(tmp_path, order):
    content = record(placed, order=order)
    ends = np.array([*struct.unpack_from(order + "6I", content, 32)[1:], len(content)])
    for size in {*range(1, len(content), 7), *ends[:-1].tolist(), *(ends - 1).tolist()}:
        if whole := int((ends <= size).sum()):
            file, samples = read(tmp_path, content[:size])
            assert np.array_equal(samples, SAMPLES[:whole])
            assert f"cut short: {whole} of 6" in file.findings[0].message
        else:
            with pytest.raises(SeisdeckError, match=r"a\.dat"):
                read(tmp_path, content[:size])


@given(at=st.integers(0, len(record(placed)) - 1), value=st.integers(0, 255), order=st.sampled_from("<>"))
def test_a_changed_byte_gives_whole_traces_or_one_message(tmp_path_factory, at, value, order):
    content = bytearray(record(placed, order=order))
    content[at] = value
    try:
        file, samples = read(tmp_path_factory.mktemp("changed"), content)
    except SeisdeckError as error:
        assert error.file and error.cause and error.fix
        return
    assert samples.shape[1] == 8
    assert (samples != SAMPLES[file.headers["trace_number"] - 1]).sum() <= 1
    assert len(file) in (0, 6) or any(one.level == "warning" for one in file.findings)
