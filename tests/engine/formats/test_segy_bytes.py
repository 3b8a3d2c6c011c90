import numpy as np
import pytest
import segyio

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.formats import segy_bytes
from seisdeck.engine.formats.detect import open_traces
from support.files import write_segy


@pytest.fixture
def small_reads(monkeypatch):
    """Reads of a few traces each, so that a small file has every kind of join."""
    monkeypatch.setattr(segy_bytes, "_PIECE_BYTES", 2000)
    monkeypatch.setattr(segy_bytes, "_BLOCK_BYTES", 7000)


@pytest.mark.usefixtures("small_reads")
@pytest.mark.parametrize(("length", "sample_format"), [(50, 5), (50, 1), (101, 3), (9000, 5)])
def test_a_file_read_in_pieces_is_what_segyio_reads(tmp_path, length, sample_format):
    samples = np.random.default_rng(length).normal(0, 900, (41, length))
    # Zeros in the first blocks, then values.
    offsets, records = 10 * np.arange(41) + 5, np.arange(41) // 30
    path = write_segy(tmp_path / "a.sgy", samples, sample_format=sample_format, b37=offsets, b9=records)
    with segyio.open(path, ignore_geometry=True) as theirs:
        expected = theirs.trace.raw[:]
    file = open_traces(path)
    assert (file.headers["offset"] == offsets).all()
    assert (file.headers["record"] == records).all()
    for rows in (np.arange(41), np.r_[30:41, 2, 5:20, 4], np.array([7])):
        read, stored = file.read(rows)
        assert (read == expected[rows]).all()
        assert (stored["segy"][:, 36:40].copy().view(">i4")[:, 0] == offsets[rows]).all()


def test_a_file_that_shrinks_after_opening_is_refused(tmp_path):
    path = write_segy(tmp_path / "a.sgy", np.random.default_rng(0).normal(size=(9, 50)))
    file = open_traces(path)
    path.write_bytes(path.read_bytes()[:-500])
    for read in (lambda: file.read(np.arange(9)), lambda: file.header_word(37)):
        with pytest.raises(SeisdeckError, match="shrunk"):
            read()
