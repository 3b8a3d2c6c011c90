"""Formats that are named in their refusal, and formats that are not taken for them."""

import numpy as np
import obspy
import pytest

from seisdeck.engine import SeisdeckError
from seisdeck.engine.formats.summary import summarise

NOISE = np.random.default_rng(1).normal(size=2000).astype(np.float32)
# File 12, format 8058, then day 123 of 2021 at 10:20:30.
SEGD = bytes.fromhex("0012 8058 000000000000 21 2123 102030").ljust(96, b"\0") + NOISE.tobytes()
POINTS = "".join(
    f"R{100:10.2f}{point:10.2f}  1G1{'':20}{500000.0 + point:9.1f}{4100000.0:10.1f}{99.5:6.1f}\n"
    for point in range(101, 106)
)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("form", "name"), [("MSEED", "miniSEED"), ("SAC", "SAC")])
def test_what_obspy_writes(tmp_path, form, name, order):
    trace = obspy.Trace(NOISE, {"station": "AB", "starttime": obspy.UTCDateTime(2021, 5, 3)})
    trace.write(str(tmp_path / "a.sgy"), format=form, byteorder=order)
    with pytest.raises(SeisdeckError, match=f"is {name}, .*ObsPy"):
        summarise(tmp_path / "a.sgy")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SEGD, "SEG-D.*segdread"),
        (b"   1SD2.1RECORD".ljust(128) + SEGD, "SEG-D.*segdread"),
        (POINTS.encode(), "SPS.*data.geometry"),
        (b"H00 SPS format version number    SPS 2.1;\n" + POINTS.encode(), "SPS.*data.geometry"),
    ],
    ids=["segd", "labelled segd", "bare sps", "sps"],
)
def test_what_the_standards_describe(tmp_path, content, words):
    (tmp_path / "a.dat").write_bytes(content)
    with pytest.raises(SeisdeckError, match=words):
        summarise(tmp_path / "a.dat")


@pytest.mark.parametrize("start", [b"\x55\x3a\x01\0", b"\x3a\x55\0\0", SEGD[:28], b"000001D "])
def test_su_that_starts_as_another_format_does(tmp_path, start):
    header = start.ljust(114, b"\0") + np.array([500, 1000], "<u2").tobytes()
    (tmp_path / "a.dat").write_bytes(3 * (header.ljust(240, b"\0") + NOISE[:500].astype("<f4").tobytes()))
    assert summarise(tmp_path / "a.dat")["format"] == "SU"
