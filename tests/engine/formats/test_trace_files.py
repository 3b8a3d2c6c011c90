import struct

import numpy as np
import pytest
import segyio

from seisdeck.engine import SeisdeckError, open_survey, read_traces
from seisdeck.engine.formats.summary import summarise
from support import said, samples_of, write_survey
from support.files import seg2_bytes, write_segy

POSITIONS = 100.0 * np.arange(6)[:, None] + np.arange(20)


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("sample_format", [1, 2, 3, 5, 6])
def test_segy_is_read_in_any_order_and_format(tmp_path, endian, sample_format):
    path = write_segy(
        tmp_path / "any.name", POSITIONS, 0.002, endian, sample_format, b109=-40, b71=-100, b81=250
    )
    (gather,) = read_traces(path)
    np.testing.assert_array_equal(gather.samples, POSITIONS)
    assert (gather.dt, gather.start, gather.headers["receiver_x"][0]) == (0.002, -0.04, 2.5)


def test_unnormalised_ibm_floats(tmp_path):
    path = write_segy(tmp_path / "ibm.sgy", np.ones((1, 2)), sample_format=1)
    path.write_bytes(path.read_bytes()[:-8] + bytes.fromhex("42010000 C276A000"))
    assert next(read_traces(path)).samples.tolist() == [[1.0, -118.625]]


@pytest.mark.parametrize("order", "<>")
def test_seg2_honours_delay_scale_and_units(tmp_path, order):
    def strings(row):
        return [
            "SAMPLE_INTERVAL 0.0005",
            "DELAY -0.01",
            "DESCALING_FACTOR 2",
            f"RECEIVER_LOCATION {10 * row}",
        ]

    (tmp_path / "shot").write_bytes(
        seg2_bytes(POSITIONS, order, ["UNITS FEET", "ACQUISITION_DATE 3 août"], strings)
    )
    (gather,) = read_traces(tmp_path / "shot")
    np.testing.assert_array_equal(gather.samples, 2 * POSITIONS)
    assert (gather.dt, gather.start) == (0.0005, -0.01)
    assert gather.headers["receiver_x"][1] == pytest.approx(3.048)


@pytest.mark.parametrize("suffix", [".sgy", ".su"])
def test_written_traces_keep_their_headers(tmp_path, suffix):
    write_segy(
        tmp_path / "in.sgy", POSITIONS, 0.004, "little", b37=np.arange(6) * 25, b71=-10, b73=12345, b157=1999
    )
    open_survey(
        write_survey(tmp_path, "reflection", 'files = ["in.sgy"]', "window start = 0.008")
    ).run().write_traces(tmp_path / f"out{suffix}")
    opened = (
        segyio.su.open(tmp_path / "out.su", ignore_geometry=True, endian="little")
        if suffix == ".su"
        else segyio.open(tmp_path / "out.sgy", ignore_geometry=True)
    )
    with opened as file:
        np.testing.assert_array_equal(file.trace.raw[:], POSITIONS[:, 2:])
        assert [file.header[2][byte] for byte in (37, 71, 73, 109, 117, 157)] == [
            50,
            -10,
            12345,
            8,
            4000,
            1999,
        ]


def test_an_interval_that_is_no_whole_microsecond_survives_segy_and_is_refused_by_su(tmp_path):
    write_segy(tmp_path / "in.sgy", POSITIONS)
    results = open_survey(write_survey(tmp_path, "reflection", 'files = ["in.sgy"]\ndt = 0.0000625')).run()
    results.write_traces(tmp_path / "out.sgy")
    assert summarise(tmp_path / "out.sgy")["dt"] == 0.0000625
    with pytest.raises(SeisdeckError, match="Write SEG-Y"):
        results.write_traces(tmp_path / "out.su")


def test_a_missing_interval_is_asked_for(tmp_path):
    path = write_segy(tmp_path / "in.sgy", POSITIONS, b117=0)
    content = bytearray(path.read_bytes())
    content[3216:3218] = b"\0\0"
    path.write_bytes(content)
    assert summarise(path)["dt"] is None
    with pytest.raises(SeisdeckError, match=r"data\.dt"):
        read_traces(path)


@pytest.mark.parametrize(
    ("keep", "cause"), [(0, "empty"), (2000, "cut short"), (3700, "trace 1: the file is cut short")]
)
def test_short_files_are_refused(tmp_path, keep, cause):
    path = write_segy(tmp_path / "in.sgy", POSITIONS)
    path.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(SeisdeckError, match=cause):
        summarise(path)


def test_a_header_that_claims_more_than_the_file_holds(tmp_path):
    content = bytearray(seg2_bytes(POSITIONS))
    struct.pack_into("<II", content, struct.unpack_from("<I", content, 32)[0] + 4, 0, 2**32 - 1)
    (tmp_path / "shot").write_bytes(content)
    found = summarise(tmp_path / "shot")
    assert found["traces"] == len(POSITIONS) - 1
    assert "trace 1 is left out" in str(found)


def test_dead_clipped_and_non_finite_traces_become_findings(tmp_path):
    samples = np.random.default_rng(1).standard_normal((6, 200))
    samples[1], samples[2, 5], samples[3] = 0, np.nan, np.clip(9 * np.sin(np.arange(200) / 5), -5, 5)
    write_segy(tmp_path / "in.sgy", samples)
    results = open_survey(
        write_survey(tmp_path, "reflection", 'files = ["in.sgy"]', "bandpass", "gain")
    ).run()
    for words in ("channel 2 is dead", "channel 3 holds NaN", "channel 4 is clipped"):
        assert words in said(results)
    assert np.isfinite(samples_of(results)).all()


def test_files_with_different_delays_are_aligned_on_the_shot(tmp_path):
    write_segy(tmp_path / "a.sgy", np.eye(1, 20, 10), b109=-5)
    write_segy(tmp_path / "b.sgy", np.eye(1, 20, 5))
    results = open_survey(write_survey(tmp_path, "reflection", 'files = ["*.sgy"]')).run()
    assert samples_of(results).argmax(axis=1).tolist() == [10, 10]
    assert "differ in start time" in said(results)
